import { patch } from 'megaspy';
import { expect, test } from 'vitest';
import { fc } from '../../properties/settings.js';

const key = fc.constantFrom('data', 'fixed', 'hidden', 'accessor', 'inherited', 'absent', 'last');

function makeOwner() {
  const untouchable = () => expect.unreachable('An accessor ran');
  return Object.create(
    { inherited: 0 },
    {
      fixed: { value: 0, writable: true },
      data: { value: 0, writable: true, enumerable: true, configurable: true },
      hidden: { value: 0, configurable: true },
      accessor: { get: untouchable, set: untouchable, enumerable: true, configurable: true },
      last: { value: 0, writable: true, enumerable: true, configurable: true },
    },
  );
}

test('the newest active patch is in force, and any order of stopping ends with the original descriptors', () => {
  const step = fc.record({
    act: fc.constantFrom('object', 'assign', 'remove', 'stop', 'stop', 'start'),
    key,
    pick: fc.nat(),
  });
  fc.assert(
    fc.property(
      fc.array(step, { maxLength: 25, size: 'max' }),
      fc.array(fc.nat()),
      (steps, order) => {
        const owner = makeOwner();
        const before = Object.entries(Object.getOwnPropertyDescriptors(owner));
        const all = [];
        let active = [];
        steps.forEach(({ act, key, pick }, i) => {
          const chosen = all[pick % all.length];
          if (act === 'stop' || act === 'start') {
            if (chosen?.handle.active === (act === 'stop')) {
              active =
                act === 'stop' ? active.filter((each) => each !== chosen) : [...active, chosen];
            }
            chosen?.handle[act]();
          } else if (act !== 'remove' || (Object.hasOwn(owner, key) && key !== 'fixed')) {
            const value = act === 'remove' ? undefined : i + 1;
            const handle = {
              object: () => patch.object(owner, key, value, { create: true }),
              assign: () => patch.assign(owner, { [key]: value }),
              remove: () => patch.remove(owner, key),
            }[act]();
            all.push({ handle, key, value });
            active.push(all.at(-1));
          }
          for (const { key } of active) {
            expect(Object.getOwnPropertyDescriptor(owner, key)?.value).toBe(
              active.findLast((each) => each.key === key).value,
            );
          }
        });
        for (const n of order) all[n % all.length]?.handle.stop();
        patch.stopAll();
        expect(Object.entries(Object.getOwnPropertyDescriptors(owner))).toEqual(before);
      },
    ),
  );
});
