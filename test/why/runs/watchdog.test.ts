import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Watchdog } from '../../../src/why/runs/watchdog.js';

test('a run hangs when it is silent for much longer than the runs before it were', () => {
  const folder = mkdtempSync(join(tmpdir(), 'megaspy-watchdog-'));
  vi.useFakeTimers();
  onTestFinished(() => {
    vi.useRealTimers();
    rmSync(folder, { recursive: true });
  });
  const hangsAfter = (run, time) => {
    vi.advanceTimersByTime(time);
    return run.hangs();
  };
  const watchdog = new Watchdog(60_000);
  const first = watchdog.follow([join(folder, 'events')]);
  vi.advanceTimersByTime(2000);
  appendFileSync(join(folder, 'events'), 'a sign of life');
  expect([0, 59_000, 2000].map((time) => hangsAfter(first, time))).toEqual([false, false, true]);
  first.ended();

  const second = watchdog.follow([join(folder, 'none')]);
  expect([19_000, 2000].map((time) => hangsAfter(second, time))).toEqual([false, true]);
});
