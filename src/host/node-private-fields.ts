/**
 * Reads `#private` fields. Listing them through the inspector takes half a millisecond, and formats
 * the stack of each error that it meets. But a console may write `object.#name` outside the class, at
 * its top level only. So a loop waits there, in a context whose promises can be run on demand.
 */
import type { Context } from 'node:vm';
import type { Field } from './interface.js';
import { visit, type Visit } from './node-inspector.js';

const { createContext, Script } = process.getBuiltinModule('node:vm');

/** Where one loop is handed an object, and leaves its fields. */
interface Desk {
  wake?: (isWanted: true) => void;
  object?: object;
  values?: unknown[];
}

interface Console {
  readonly context: Context;
  readonly id: number;
  readonly runPromises: () => void;
}

const NAME = 'megaspy';
const desks: Record<string, Desk | undefined> = Object.create(null) as typeof desks;
let opened: Console | undefined;

function openConsole(look: Visit): Console {
  const context = createContext({ desks }, { name: NAME, microtaskMode: 'afterEvaluate' });
  let id = 0;
  look.session.on('Runtime.executionContextCreated', ({ params }) => {
    // Another copy of megaspy may have an older one.
    if (params.context.name === NAME) id = Math.max(id, params.context.id);
  });
  look.post('Runtime.enable', {});
  const nothing = new Script('');
  return { context, id, runPromises: () => nothing.runInContext(context) as undefined };
}

function startLoop(key: string, names: readonly string[]): Desk {
  const started: Desk = {};
  desks[key] = started;
  const desk = `desks[${JSON.stringify(key)}]`;
  const expression = `while (await new Promise((wake) => { ${desk}.wake = wake; }))
    ${desk}.values = [${names.map((name) => `${desk}.object.${name}`).join()}];`;
  visit(undefined, (look) => {
    opened ??= openConsole(look);
    const params = { expression, contextId: opened.id, replMode: true, silent: true };
    look.session.post('Runtime.evaluate', params);
  });
  return started;
}

/** Gives nothing where the object lacks one of the names or has it twice, which ends the loop. */
function readQuickly(object: object, names: readonly string[]): Field[] | undefined {
  const key = names.join();
  const desk = desks[key] ?? startLoop(key, names);
  if (!desk.wake) return undefined;
  desk.object = object;
  desk.wake(true);
  opened?.runPromises();
  const { values } = desk;
  desk.object = desk.values = undefined;
  if (!values) desks[key] = undefined;
  return values && names.map((name, i) => [name, values[i]]);
}

function readSlowly(object: object, names: readonly string[]): Field[] | undefined {
  return visit(object, (look) => {
    const all = look.members().privateProperties ?? [];
    const fields = all.filter(({ name, value }) => value && names.includes(name));
    const values = look.valuesOf(fields);
    return fields.map(({ name }, i): Field => [name, values[i]]);
  });
}

export function privateFields(object: object, names: readonly string[]): Field[] | undefined {
  const hasTwins = names.some((name, i) => names.indexOf(name) < i);
  return (hasTwins ? undefined : readQuickly(object, names)) ?? readSlowly(object, names);
}
