const { report } = require('./report.cjs');

module.exports = class {
  onTestRunEnd(files, unhandled, reason) {
    for (const file of files) {
      report(file.relativeModuleId, file.state(), file.errors());
      for (const suite of file.children.allSuites()) {
        report(suite.fullName, suite.state(), suite.errors());
      }
      for (const test of file.children.allTests()) {
        const { state, errors } = test.result();
        report(test.fullName, `${state}, retries: ${test.diagnostic()?.retryCount}`, errors);
      }
    }
    report('the run', reason, unhandled);
  }
};
