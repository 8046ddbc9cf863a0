import { patch } from 'megaspy';
import sinon from 'sinon';
import { describe, expect, test, vi } from 'vitest';

const vitest = (owner) => vi.spyOn(owner, 'get').mockReturnValue('theirs');

describe.each([
  ['mockRestore()', vitest, (fake) => fake.mockRestore()],
  ['the end of a `using` block', vitest, (fake) => fake[Symbol.dispose]()],
  ["sinon's restore()", (owner) => sinon.stub(owner, 'get'), (fake) => fake.restore()],
  ["a sinon sandbox's restore()", (owner) => sinon.stub(owner, 'get'), () => sinon.restore()],
])('%s', (_, makeFake, restore) => {
  const get = () => 'real';

  test('leaves a patch over the fake in force, and the real one beneath', () => {
    const owner = { get };
    const fake = makeFake(owner);
    const ours = patch.object(owner, 'get', 'ours');
    restore(fake);
    expect(owner.get()).toBe('ours');
    ours.stop();
    expect(owner.get).toBe(get);
  });

  test('does not bring back a patch that ended under the fake', () => {
    const owner = { get };
    const ours = patch.assign(owner, { get: () => 'ours' });
    const fake = makeFake(owner);
    ours.stop();
    restore(fake);
    expect(owner.get).toBe(get);
  });
});
