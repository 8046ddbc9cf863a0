// Run by Vitest, in a project that `suites.js` generates.
import { patch } from 'megaspy';
import { test } from 'vitest';
import './app/all.js';
import { LIMIT, run } from './app/m1999.js';
import { median, milliseconds, printRow } from './measure.js';

function report(work, body) {
  const [first, ...later] = Array.from({ length: 21 }, () => milliseconds(body));
  printRow(work, `${median(later).toFixed(1)} ms  (the first ${first.toFixed(0)} ms)`, '');
}

test('patching', async () => {
  report('Patch a function among 2,000 modules', () => patch(run).stop());
  report('Patch a constant among 2,000 modules', () => patch(LIMIT, 0).stop());
  await import('./app/table.js');
  report('The function, beside a table of a million rows', () => patch(run).stop());
});
