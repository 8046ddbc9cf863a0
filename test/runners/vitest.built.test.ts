import { vitestCases } from './vitest-cases.js';

vitestCases();
