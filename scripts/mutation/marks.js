// A setup file that writes between the hits of the probes where each test begins and ends.
import { appendFileSync } from 'node:fs';
import { afterEach, beforeEach } from 'vitest';
import { LOG } from '../probed-copy.js';

const namesOf = (task) => (task ? [...namesOf(task.suite), task.name] : []);

function mark(names, hasFailed = false) {
  appendFileSync(LOG, `${JSON.stringify({ names, hasFailed, time: Date.now() })}\n`);
}

// What ran before a test began is its suite's.
beforeEach(({ task }) => mark(namesOf(task.suite)));
afterEach(({ task }) => mark(namesOf(task), task.result.state === 'fail'));
