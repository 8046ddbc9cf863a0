/** Finds the instances of a class in the heap, through the engine's own inspector. It opens no port. */
import type { Runtime, Session } from 'node:inspector';
import { withSession } from './node-inspector.js';

const BOX = '__megaspyInstances';

/** A session in the same thread answers before `post` returns. */
function post<Answer>(session: Session, method: string, params?: object): Answer | undefined {
  let answer: Answer | undefined;
  session.post(method, params, (_, result) => (answer = result as Answer));
  return answer;
}

/** The engine lists only the objects of one context, and a runner may give each test file its own. */
function query(session: Session): void {
  const contexts: number[] = [];
  session.on('Runtime.executionContextCreated', ({ params }) => contexts.push(params.context.id));
  post(session, 'Runtime.enable');
  for (const contextId of contexts) {
    const idOf = (expression: string): string | undefined =>
      post<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression, contextId })
        ?.result.objectId;
    const box = idOf(`globalThis.${BOX}`);
    if (!box) continue;
    const found = post<Runtime.QueryObjectsReturnType>(session, 'Runtime.queryObjects', {
      prototypeObjectId: idOf(`${BOX}.prototype`),
    });
    post(session, 'Runtime.callFunctionOn', {
      objectId: box,
      functionDeclaration: 'function (found) { this.found.push(found); }',
      arguments: [{ objectId: found?.objects.objectId }],
    });
  }
}

export function instancesOf(prototype: object): object[] | undefined {
  const box = { prototype, found: [] as object[][] };
  return withSession(globalThis, BOX, box, (session) => {
    query(session);
    return box.found[0] && box.found.flat();
  });
}
