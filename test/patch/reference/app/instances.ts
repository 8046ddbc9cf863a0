// Instances that a module makes while it loads, in each place that can hold one.
import { promisify } from 'node:util';

export class Client {
  #secret = 'real';
  region = 'north';
  send(to = '') {
    void to;
    return this.#secret;
  }
  async close() {}
  get(done: (error: null, value: string) => void) {
    done(null, 'real');
  }
  get secret() {
    return this.#secret;
  }
  get lazy() {
    return () => this.#secret;
  }
}
export class Storage extends Client {}
export class Queue extends Client {}
export class Retrying extends Storage {
  override send() {
    return `again ${super.send()}`;
  }
  extra() {
    return 'real';
  }
}

const hidden = new Storage();
const frozen = Object.freeze(new Storage());
const table = { clients: [new Storage()] };
const enclosed = (() => {
  const client = new (class extends Storage {
    override send() {
      return 'real';
    }
  })();
  return () => client.send();
})();
const bound = hidden.send.bind(hidden);
export const get = promisify(hidden.get).bind(hidden);
export const sendAll = () => [
  hidden.send(),
  frozen.send(),
  table.clients[0].send(),
  enclosed(),
  bound(),
];

export class Widget {
  static #made = 0;
  static make() {
    void this.#made;
    return new Widget('made');
  }
  static async open() {
    return new Widget('opened');
  }
  name: string;
  click = () => this.name;
  constructor(name: string) {
    this.name = name;
    this.drag = this.drag.bind(this);
  }
  drag() {
    return this.name;
  }
}
export class Button extends Widget {
  override click = () => 'button';
}

export function enclose(name: string) {
  const widget = new Widget(name);
  return () => [widget.click(), widget.drag()];
}
