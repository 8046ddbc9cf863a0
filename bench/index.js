// `npm run bench` runs all of these; `npm run bench -- speed memory` runs some.
import { availableParallelism } from 'node:os';
import { callArguments } from './arguments.js';
import { growth } from './growth.js';
import { jestHeap } from './jest-heap.js';
import { mocha, nodeTest } from './node-runners.js';
import { creating, firstCalls, memory, scaling, speed } from './recording.js';
import { hotLoop, importing, jest, leaks, mocks, patching, tinyFiles, zod } from './suites.js';
import { types } from './types.js';
import { why } from './why.js';

const PARTS = {
  speed,
  firstCalls,
  callArguments,
  creating,
  memory,
  scaling,
  growth,
  mocks,
  patching,
  importing,
  hotLoop,
  tinyFiles,
  zod,
  leaks,
  jest,
  jestHeap,
  mocha,
  nodeTest,
  types,
  why,
};
const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !Object.hasOwn(PARTS, name));
if (unknown)
  throw new Error(
    `No benchmark is called ${unknown}. Choose from ${Object.keys(PARTS).join(', ')}.`,
  );

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores\n`);
for (const name of wanted.length > 0 ? wanted : Object.keys(PARTS)) await PARTS[name]();
