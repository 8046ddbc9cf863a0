import { jestCases } from './jest-cases.js';

jestCases();
