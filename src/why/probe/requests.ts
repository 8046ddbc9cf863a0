/** A server is mostly started in a hook, but what it does for a request is the doing of the step that sent it. */
import { subscribe } from 'node:diagnostics_channel';
import type { ServerResponse } from 'node:http';
import { CutShort, type Step, type Stepper } from './stepper.js';
import { wrapMethod } from './wrapping.js';

interface Message {
  server: object;
  request: { method: string; path?: string; url?: string };
}

function keyOf(message: unknown): string {
  const { method, path, url } = (message as Message).request;
  return `${method} ${url ?? path}`;
}

const guarded = new WeakSet<object>();

/** A throw into Node's parser would spoil a connection that the next test uses, and look like the leak. */
function keepCutsInside(server: object): void {
  if (guarded.has(server)) return;
  guarded.add(server);
  wrapMethod(server, 'emit', (emit, args) => {
    try {
      return emit(...args);
    } catch (error) {
      if (!(error instanceof CutShort) || args[0] !== 'request') throw error;
      const response = args[2] as ServerResponse;
      if (!response.headersSent) response.statusCode = 500;
      response.end();
      return true;
    }
  });
}

export function followRequests(stepper: Stepper): void {
  let sent: { key: string; step: Step }[] = [];

  function onSent(message: unknown): void {
    const step = stepper.current;
    if (!step) return;
    // Those that went to another process never arrive.
    sent = sent.filter((each) => each.step.activity === step.activity);
    sent.push({ key: keyOf(message), step });
  }

  subscribe('undici:request:create', onSent);
  subscribe('http.client.request.start', onSent);
  subscribe('http.server.request.start', (message) => {
    const key = keyOf(message);
    const found = sent.find((each) => each.key === key);
    sent = sent.filter((each) => each !== found);
    if (!found) return;
    keepCutsInside((message as Message).server);
    stepper.goOnBelow(found.step);
  });
}
