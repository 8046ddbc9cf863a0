/** Which changes are the likeliest to break a test. All of it is a guess, so it orders and never drops. */
import { stepsTo, type Step } from '../changes/diff.js';
import type { FoundChange } from '../changes/found.js';
import { host } from '../host/index.js';
import { valueOf } from '../patch/modules/bindings.js';
import { fileOfModule, loadedModules } from '../patch/modules/module-registry.js';
import { unwrapSpy } from '../record/doubles.js';
import { isObject } from '../runtime/objects.js';
import { contentsOf, MISSING } from '../values/contents.js';
import { isContainer } from '../values/table.js';
import { isSettingsName } from './package-state.js';
import { mayBeScratch, rootIn, shownNameIn } from './shared-state.js';

/** What is known of a failing test. */
export interface Clues {
  readonly failure: string;
  /** Its title and its source. */
  readonly text: string;
  /** The words of that text, and of the module-level functions that they lead to. */
  readonly reached: ReadonlySet<string>;
}

const MOST_CALLS_DEEP = 4;
const MOST_SOURCE = 5000;

const wordsIn = (text: string): string[] => text.match(/[\w$]+/g) ?? [];

export function cluesOf(title: string, failure: string): Clues {
  const text = `${title}\n${sourceOfTest(title)}`;
  const functions = new Map<string, unknown[]>();
  for (const module of loadedModules())
    module.names.forEach((name, index) => {
      const value = unwrapSpy(valueOf({ module, index }));
      if (typeof value === 'function') functions.set(name, [...(functions.get(name) ?? []), value]);
    });
  const reached = new Set(wordsIn(text));
  let latest = [...reached];
  for (let depth = 0; depth < MOST_CALLS_DEEP; depth++)
    latest = latest
      .flatMap((word) => functions.get(word) ?? [])
      .flatMap((each) => wordsIn(Function.prototype.toString.call(each)))
      .filter((word) => !reached.has(word) && reached.add(word));
  return { failure, text, reached };
}

/** From its title to the next test. Not every runner tells where a test is, and a computed title is not found. */
function sourceOfTest(title: string): string {
  let best = { name: '', source: '' };
  for (const { id } of loadedModules().filter((module) => module.isTest)) {
    const [, ...pieces] = (host.files.read(fileOfModule(id)) ?? '').split(
      /\b(?:test|it)(?:\.\w+)*\(\s*(?=['"`])/,
    );
    for (const source of pieces) {
      const name = source.slice(1, source.indexOf(source.charAt(0), 1));
      if (name.length > best.name.length && title.endsWith(name)) best = { name, source };
    }
  }
  return best.source.slice(0, MOST_SOURCE);
}

/** As a whole word. A single character is in any text by chance. */
function mentions(text: string, value: unknown): boolean {
  if (typeof value !== 'string' && typeof value !== 'number') return false;
  const word = String(value).slice(0, 200);
  if (word.length < 2) return false;
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1))
    if (!/\w/.test(text.charAt(at - 1) + text.charAt(at + word.length))) return true;
  return false;
}

function partsOf(value: unknown): readonly unknown[] {
  return isObject(value) && isContainer(value) ? contentsOf(value).values.slice(0, 20) : [value];
}

function evidence({ step, before, after }: FoundChange, { failure, text, reached }: Clues): number {
  const keys = stepsTo(step).map(({ key }) => key);
  // Every test reaches `process.env` and the globals, so there the variable's name counts.
  const isReached = reached.has(String(keys[0]));
  const isKeyNamed = keys.slice(1).some((key) => mentions(text, key) || mentions(failure, key));
  const isValueShown = [...partsOf(after), before].some((value) => mentions(failure, value));
  return (isReached ? 3 : 0) + (isKeyNamed ? 2 : 0) + (isValueShown ? 4 : 0);
}

function weight(change: FoundChange, clues: Clues | undefined): number {
  const { step } = change;
  const isSetting =
    rootIn(step).path === 'process.env' || stepsTo(step).some(({ key }) => isSettingsName(key));
  const looks = (mayBeScratch(change) ? 0 : 1) + (isSetting || isOverwrite(step) ? 1 : 0);
  return looks + (clues ? evidence(change, clues) : 0);
}

const isOverwrite = ({ before }: Step): boolean => before !== MISSING && before !== undefined;

/**
 * Likeliest first, and of equals the latest test's. Each further change under one name counts for less,
 * so that one busy table does not take every row.
 */
export function likeliestFirst(changes: readonly FoundChange[], clues?: Clues): FoundChange[] {
  const turns = new Map(changes.map(({ test }, turn) => [test, turn]));
  const ranked = changes.map((change) => ({
    change,
    weight: weight(change, clues),
    turn: turns.get(change.test) ?? 0,
  }));
  const sort = (): unknown => ranked.sort((a, b) => b.weight - a.weight || b.turn - a.turn);
  sort();
  const counts = new Map<string, number>();
  for (const each of ranked) {
    const name = shownNameIn(each.change.step);
    const count = counts.get(name) ?? 0;
    counts.set(name, count + 1);
    each.weight -= count;
  }
  sort();
  return ranked.map(({ change }) => change);
}
