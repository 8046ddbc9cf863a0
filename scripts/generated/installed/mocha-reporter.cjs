const { report } = require('./report.cjs');

module.exports = class {
  constructor(runner) {
    const events = [];
    for (const name of ['suite', 'suite end', 'pass', 'fail', 'pending', 'retry']) {
      runner.on(name, (subject, error) => {
        if (!subject.root) events.push([subject.fullTitle(), name, error ? [error] : []]);
      });
    }
    runner.on('end', () => events.push(['the run', 'ended']));
    // Mocha's own reporters print errors last, so what is added to one later counts too.
    process.on('exit', () => events.forEach((event) => report(...event)));
  }
};
