/**
 * V8 forgets a class's hidden shape, and the optimised code that relies on it, once no instance is
 * alive; and between two tests none is. Keeping one of each makes a call without a stack three
 * times faster after a garbage collection.
 */
import { Tracker } from '../changes/tracker.js';
import { fileLifetime } from '../lifetime/lifetime.js';
import { Entry, Layer, Log, Subject } from '../record/log.js';
import { Snapshot } from '../values/copy.js';
import { shared } from '../runtime/state.js';
import { SpyDouble } from './spy/spy-double.js';

const subject = new Subject(new Log({}), 'sample');
const layer = new Layer(subject.log, fileLifetime());

shared.samples.push([
  layer.options,
  new Entry('get', subject, undefined, layer),
  new Snapshot(),
  new SpyDouble(subject, { sample: 0 }, undefined),
  (subject.log.tracker = new Tracker(subject, {}, { deep: undefined, inPlace: false })),
]);
