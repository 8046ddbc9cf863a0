import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { transform } from '../../src/transform/index.js';

const { parse } = createRequire(import.meta.url)('cjs-module-lexer');

test.each([
  `module.exports = require('./a');`,
  `module.exports = { ...require('./a'), ...require('pkg'), b };`,
  `const { a, b } = require('pkg'); module.exports = { a, b, c: a };`,
  `var _a = _interopRequireWildcard(require('pkg')); exports.own = 1;`,
  `__exportStar(require('pkg'), exports); exports.own = 1;`,
  `var _a = require('pkg'); Object.defineProperty(exports, 'a', { enumerable: true, get: function () { return _a.a; } });`,
  `var _a = require('./a'); Object.keys(_a).forEach(function (key) { if (key === 'default' || key === '__esModule') return; exports[key] = _a[key]; });`,
])('cjs-module-lexer finds the same exports in %s', (code) => {
  const options = { id: 'a.js', format: 'commonjs', anonymousName: 'default', ownLine: true };
  const before = parse(code);
  expect([...before.exports, ...before.reexports]).not.toEqual([]);
  const after = parse(transform(code, options).toString());
  expect([after.exports.sort(), after.reexports]).toEqual([
    before.exports.sort(),
    before.reexports,
  ]);
});
