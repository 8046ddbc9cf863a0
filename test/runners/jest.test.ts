import { jestCases } from './jest-cases.js';
import { jestConfigCases } from './jest-config-cases.js';

jestCases();
jestConfigCases();
