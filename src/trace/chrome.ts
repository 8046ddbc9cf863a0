/** Chrome's Trace Event format, which Perfetto and `chrome://tracing` open. */
import { actionText, pathText, resultText, siteText } from '../events/text.js';
import type { History } from '../record/history.js';
import { now } from '../runtime/builtins.js';
import type { ChromeTrace } from './types.js';

export function chromeTrace({ entries, dropped }: History): ChromeTrace {
  const origin = entries[0]?.time ?? 0;
  const end = now();
  const microseconds = (ms: number): number => Math.round(ms * 1e6) / 1e3;
  // One thread, since all of it ran on one: calls then nest as they did.
  const thread = { pid: 1, tid: 1 };
  const timed: ({ ts: number } & Record<string, unknown>)[] = [];

  for (const entry of entries) {
    const ts = microseconds(entry.time - origin);
    const common = { name: pathText(entry), cat: entry.kind, ...thread };
    const args = { event: actionText(entry), result: resultText(entry), site: siteText(entry) };
    const dur = microseconds(entry.duration ?? end - entry.time);
    if (!entry.isCall) {
      timed.push({ ...common, ph: 'i', s: 't', ts, args });
    } else if (!entry.extras?.promise) {
      timed.push({ ...common, ph: 'X', ts, dur, args });
    } else {
      // Complete events on one thread must nest, and async calls overlap.
      const id = `0x${entry.seq.toString(16)}`;
      timed.push({ ...common, ph: 'b', id, ts, args }, { ...common, ph: 'e', id, ts: ts + dur });
    }
  }

  const label = dropped > 0 ? `test (${dropped} events not kept)` : 'test';
  const metadata = [
    { name: 'process_name', ph: 'M', ...thread, ts: 0, args: { name: 'megaspy' } },
    { name: 'thread_name', ph: 'M', ...thread, ts: 0, args: { name: label } },
  ];
  return { traceEvents: [...metadata, ...timed.sort((a, b) => a.ts - b.ts)] };
}
