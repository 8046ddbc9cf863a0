/** Events made to order, with times and stacks that a real run would not repeat. */
import { Entry, Log, Subject } from '../../src/record/log.js';
import { stackOf } from './stacks.js';

let seq = 0;

export const subject = (name = 'it'): Subject => new Subject(new Log({}), name);

/** `at` has its frames, as for `stackOf`. A call is one of the method `key`. */
export function entry(owner: Subject, kind: any, key: any, fields: any = {}): Entry {
  const { at = [], ...rest } = fields;
  const isCall = kind === 'call' || kind === 'new';
  const made = new Entry(kind, isCall && key ? owner.member(key) : owner, key, owner.log.layer);
  const usual = { seq: ++seq, time: 0, status: 'returned', stack: stackOf(...at) };
  return Object.assign(made, usual, isCall ? { value: [], duration: 0 } : { value: 0 }, rest);
}
