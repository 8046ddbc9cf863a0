import { Mega, patch } from 'megaspy';
import { expect, test } from 'vitest';

class Client {
  send(n: number) {
    return `real ${n}`;
  }
}
class Storage extends Client {}
const storage = new Storage();

test('an inherited method is replaced for the class alone, and comes back', () => {
  const handle = patch.instances(Storage);
  Mega(handle.instance.send).returns('fake');
  expect([storage.send(1), new Client().send(2)]).toEqual(['fake', 'real 2']);
  expect(Mega(handle.instance.send).calledOnceWith(1)).toBe(true);
  handle.stop();
  expect(Reflect.ownKeys(Storage.prototype)).toEqual(['constructor']);
});
