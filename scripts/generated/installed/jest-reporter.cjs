const { basename } = require('node:path');
const { report } = require('./report.cjs');

module.exports = class {
  onTestResult({ path }, { testResults, testExecError, skipped }) {
    report(basename(path), skipped ? 'skipped' : 'ran', testExecError ? [testExecError] : []);
    for (const { fullName, status, invocations, failureMessages } of testResults) {
      report(fullName, `${status}, tries: ${invocations}`, failureMessages);
    }
  }
};
