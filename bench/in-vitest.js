// Run by Vitest, since `vi.mockObject` works nowhere else. So megaspy's setup file is active too.
import { mock } from 'megaspy';
import sinon from 'sinon';
import { test, vi } from 'vitest';
import { mock as extendedMock } from 'vitest-mock-extended';
import { printRatio, race } from './measure.js';
import { withoutStacks } from './recording.js';

const methods = Array.from({ length: 100 }, (_, i) => `method${i}(n) { return n + ${i}; }`);
const Large = new Function(`return class Large { ${methods.join('\n')} }`)();

const mocking = (make, stop) => () => ({
  run(count) {
    for (let i = 0; i < count; i++) make().method50(i);
  },
  stop,
});

test('calls without stacks', async () => {
  const bare = await withoutStacks(vi.spyOn);
  printRatio('stackDepth: 0 inside Vitest, against vi.spyOn', bare.ours, bare.vitest, 'µs');
});

test('mocks', async () => {
  const times = await race(
    {
      ours: mocking(() => mock(Large)),
      vitest: mocking(() => vi.mockObject(new Large())),
      sinon: mocking(() => sinon.createStubInstance(Large), sinon.restore),
    },
    100,
    7,
  );
  const light = await race(
    { ours: mocking(() => mock(Large)), extended: mocking(() => extendedMock()) },
    1000,
  );
  const work = 'Mock 100 methods, call one';
  printRatio(`${work}, against vi.mockObject`, times.ours, times.vitest, 'µs');
  printRatio(`${work}, against sinon`, times.ours, times.sinon, 'µs');
  printRatio(`${work}, against mock-extended`, light.ours, light.extended, 'µs');
});
