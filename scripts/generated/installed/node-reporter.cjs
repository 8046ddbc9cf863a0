const { report } = require('./report.cjs');

function take({ type, data }) {
  if (type === 'test:stdout' || type === 'test:stderr') process.stdout.write(data.message);
  if (type === 'test:diagnostic' && !data.message.startsWith('duration_ms')) {
    report('the run', data.message);
  }
  if (type !== 'test:pass' && type !== 'test:fail') return;
  const { error } = data.details;
  const place = `${data.file?.match(/[^/\\]*$/)[0]}:${data.line}:${data.column}`;
  const marks = [data.skip && 'skip', data.todo && 'todo', error?.failureType, place];
  const errors = error ? [error.message, error.cause] : [];
  report(data.name, [type, ...marks.filter(Boolean)].join(', '), errors);
}

module.exports = async function* (events) {
  for await (const event of events) take(event);
  yield '';
};
