// What it costs to keep a call's arguments as they were.
import { spy } from 'megaspy';
import sinon from 'sinon';
import { heap, printRatio, race } from './measure.js';

class Order {
  constructor(id) {
    this.id = id;
    this.items = ['tea', 'milk'];
  }
}

const calling = (makeSpy, value) => () => {
  const send = makeSpy(() => {});
  return {
    run(count) {
      for (let i = 0; i < count; i++) send(value);
    },
    stop: () => sinon.restore(),
  };
};

function bytesPerCall(value, count) {
  const used = () => heap() + process.memoryUsage().arrayBuffers;
  const { run } = calling(spy, value)();
  const before = used();
  run(count);
  const bytes = (used() - before) / count;
  // Or the record would be collected before it is weighed.
  run(1);
  return Math.max(bytes, 0) / 1024;
}

const LARGE = {
  'an array of instances': (size) => Array.from({ length: size }, (_, id) => new Order(id)),
  'a chain of instances': (size) =>
    Array.from({ length: size }).reduce((next) => Object.assign(new Order(0), { next }), null),
  'a buffer': (size) => Buffer.alloc(size * 128),
};

export async function callArguments() {
  const plain = { ...new Order(1) };
  const small = await race(
    {
      plain: calling(spy, plain),
      instance: calling(spy, new Order(1)),
      sinon: calling(sinon.spy, plain),
    },
    20_000,
  );
  printRatio('A call with a plain argument, against sinon', small.plain, small.sinon, 'µs');
  printRatio('With an instance, against the plain argument', small.instance, small.plain, 'µs');

  for (const [name, make] of Object.entries(LARGE)) {
    const [atLimit, huge] = [make(900), make(900_000)];
    const times = await race({ atLimit: calling(spy, atLimit), huge: calling(spy, huge) }, 100, 3);
    const [few, many] = [atLimit, huge].map((value) => bytesPerCall(value, 100));
    printRatio(`Time for ${name}, at 1,000× the size`, times.huge, times.atLimit, 'µs');
    printRatio(`Memory for ${name}, likewise`, many, few, 'KB');
  }
}
