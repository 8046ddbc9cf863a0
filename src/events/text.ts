import type { Entry } from '../record/log.js';
import { liveValue } from '../values/origin.js';
import { printable, truncate } from '../runtime/text.js';
import { positionText } from '../stack/frame-text.js';
import { siteOf, viaOf } from '../stack/packages.js';
import { argumentsText, valueText } from '../values/print.js';

export function durationText(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(2)}s`;
  return `${ms.toFixed(ms >= 1 ? 1 : 2)}ms`;
}

export function pathText(owner: { path: string }): string {
  return printable(truncate(owner.path, 200));
}

export function callText(callee: { path: string }, args: readonly unknown[], size = 160): string {
  return `${pathText(callee)}(${argumentsText(args, { size })})`;
}

/** What was done, as code: `Cart.add('tea')`, `Cart.discount = 0.1`. */
export function actionText(entry: Entry, size = 160): string {
  if (entry.isCall) return callText(entry, entry.args, size);
  const writes = entry.kind === 'set' || entry.kind === 'define';
  return writes ? `${pathText(entry)} = ${valueText(entry.value, { size })}` : pathText(entry);
}

/** What came of it: `['tea']`, `resolved 3`, `threw Error('no')`. Empty where there is nothing to say. */
export function resultText(entry: Entry, size = 160): string {
  const text = outcomeText(entry, size);
  return entry.extras?.fromType ? `${text || 'undefined'} (default of its type)` : text;
}

function outcomeText(entry: Entry, size: number): string {
  const result = (): string => valueText(entry.result, { size });
  if (entry.failed || entry.status === 'resolved') return `${entry.status} ${result()}`;
  if (entry.kind === 'get') return valueText(entry.value, { size });
  if (entry.status === 'running') return entry.isCall ? 'running' : '';
  if (entry.kind === 'has') return result();
  if (!entry.isCall || entry.result === undefined) return '';
  return liveValue(entry.result) === entry.receiver ? 'this' : result();
}

export function siteText(entry: Pick<Entry, 'stack'>): string {
  const via = viaOf(entry.stack);
  return positionText(siteOf(entry.stack)) + (via ? ` via ${via}` : '');
}
