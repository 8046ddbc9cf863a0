// What the four reporters share: a line in the log for each outcome.
const { appendFileSync } = require('node:fs');
const { inspect } = require('node:util');

const FRAME = /\n\s+at .*/g;

/** The whole text, but of the stack only where it starts: the frames below are the runner's and ours. */
function errorText(error) {
  const isError = typeof error?.message === 'string';
  const stack = String(isError ? error.stack : error);
  const place = stack.match(FRAME)?.[0].match(/f\d+\.test\.js:\d+:\d+/)?.[0];
  const words = (text) => text.replace(FRAME, '').trim();
  if (isError) return JSON.stringify([error.message, words(stack), place]);
  return JSON.stringify([typeof error === 'string' ? words(error) : inspect(error), place]);
}

exports.report = function report(title, outcome, errors = []) {
  const entry = { title, outcome, errors: errors.map(errorText) };
  appendFileSync(process.env.OUTCOME_LOG, `${JSON.stringify(entry)}\n`);
};
