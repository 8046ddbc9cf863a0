// What generated tests call. Each call adds a line to the log, with the patches in force there.
const { appendFileSync } = require('node:fs');

const PAUSES = {
  microtask: (resume) => resume(),
  immediate: (resume) => setImmediate(resume),
  timer: (resume) => setTimeout(resume, 1),
};

const visits = new Map();

exports.enter = function enter(step, seen, testName) {
  const test = testName?.match(/f\d+t\d+/g).at(-1);
  // Counted for each test apart, as which of two concurrent tests reaches a hook first is a race.
  const key = test ? `${step}@${test}` : step;
  const count = (visits.get(key) ?? 0) + 1;
  visits.set(key, count);
  const token = `${key}#${count}`;
  function note(moment, refusal) {
    const entry = { step, test, moment, token, refusal, seen: seen() };
    appendFileSync(process.env.STEP_LOG, `${JSON.stringify(entry)}\n`);
  }
  note('starts');
  return {
    token,
    isFirst: count === 1,
    patches(makePatch) {
      try {
        makePatch();
        note('patches');
      } catch (error) {
        note('patches', error.message);
      }
    },
    async pause(kind) {
      await new Promise(PAUSES[kind]);
      note('resumes');
    },
    hang(limit) {
      // The timer of node:test's limit keeps no process alive. This one starts later, and outlasts it.
      setTimeout(() => setTimeout(() => {}, limit * 2));
      return new Promise(() => {});
    },
  };
};
