/**
 * V8 forgets a class's hidden shape, and the optimised code that relies on it, once no instance is
 * alive; and between two tests none is. Keeping one of each makes a call without a stack three
 * times faster after a garbage collection.
 */
import { Tracker } from '../changes/tracker.js';
import { fileLifetime } from '../lifetime/lifetime.js';
import { Entry, Layer, Log, Subject } from '../record/log.js';
import { Snapshot } from '../values/copy.js';
import { MockDouble } from './mock/mock-double.js';
import { InstanceShape } from './mock/shape.js';
import { SpyDouble } from './spy/spy-double.js';

const samples: unknown[] = [];
const sampleSubject = (): Subject => new Subject(new Log({}), 'sample');

export function keepShapes(): void {
  const subject = sampleSubject();
  const layer = new Layer(subject.log, fileLifetime());
  samples.push(
    layer.options,
    new Entry('get', subject, undefined, layer),
    new Snapshot(),
    new SpyDouble(subject, { sample: 0 }, undefined),
    new MockDouble({ subject: sampleSubject(), shape: new InstanceShape({}), rules: {} }),
  );
  subject.log.tracker = new Tracker(subject, {}, { deep: undefined, inPlace: false });
}
