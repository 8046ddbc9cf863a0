import { jestCases } from './jest-cases.js';
import { jestCircusCases } from './jest-circus-cases.js';
import { jestConfigCases } from './jest-config-cases.js';
import { jestMemoryCases } from './jest-memory-cases.js';

jestCases();
jestConfigCases();
jestCircusCases();
jestMemoryCases();
