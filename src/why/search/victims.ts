/** Runs the command, and looks for tests that fail: as it is, repeated, shuffled, or alone. */
import { printable } from '../../runtime/text.js';
import { fileOf } from '../protocol/places.js';
import { UsageError } from '../runs/errors.js';
import type { Lab } from '../runs/lab.js';
import { isFailure, listOf, type Run, type Unit } from '../runs/run.js';
import { nameOf, type Victim, type Wishes } from './findings.js';
import { shuffled } from './shuffle.js';

/** Each is an order and its reverse, so of any two tests, each comes first once. */
const SHUFFLES = 3;
const OUTPUT_LINES = 15;

export function lastOutput({ output }: Run): string {
  // A stack would push out the error's own lines.
  const lines = output
    .replace(/\n {4}at .*/g, '')
    .trim()
    .split('\n')
    .slice(-OUTPUT_LINES);
  return (
    output.trim() && ` It printed:\n\n${lines.map((line) => `  ${printable(line)}`).join('\n')}`
  );
}

function mustHaveTests(first: Run, wanted: Unit[], name: string | undefined): void {
  const [unloaded] = first.unloaded;
  if (first.all('runner').length === 0) {
    const what = first.ending.wasKilled
      ? 'was silent for too long, and was ended before it'
      : 'ended before it';
    throw new UsageError(
      `The command ${what} started a runner that megaspy knows: Vitest, Jest, Mocha or node --test. ` +
        `Give a command that starts one after --.${lastOutput(first)}`,
    );
  }
  if (unloaded && isFailure(unloaded.outcome) && (name === undefined || wanted.length === 0)) {
    const { name: kind, message } = unloaded.outcome;
    const lines = `${kind}: ${message}`.trim().split('\n').slice(0, OUTPUT_LINES);
    throw new UsageError(
      `${printable(unloaded.file)} does not compile or load. Mend that first.\n\n` +
        lines.map((line) => `  ${printable(line)}`).join('\n'),
    );
  }
  if (first.tests.length === 0)
    throw new UsageError(
      `The command ran no tests. Check its paths and filters.${lastOutput(first)}`,
    );
  if (wanted.length === 0)
    throw new UsageError(
      `No test that ran has "${printable(name ?? '')}" in its name. Give --test a part of a name, as text.`,
    );
}

/** A whole name wins over a part of one. Runners print a name's parts with ›, > or a space between them. */
function named(tests: Unit[], text: string | undefined): Unit[] {
  if (text === undefined) return tests;
  const namesOf = ({ titles }: Unit): string[] =>
    [' › ', ' > ', ' '].map((joint) => titles.join(joint));
  const exact = tests.filter((test) => [...namesOf(test), test.titles.at(-1)].includes(text));
  return exact.length > 0
    ? exact
    : tests.filter((test) => namesOf(test).some((name) => name.includes(text)));
}

export class Victims {
  readonly all: Victim[] = [];
  private readonly seen: Run[] = [];
  private wanted: Unit[] = [];

  constructor(
    private readonly lab: Lab,
    private readonly wishes: Wishes,
  ) {}

  /** The run of the command as it is. */
  get first(): Run | undefined {
    return this.seen[0];
  }

  async gather(): Promise<void> {
    const { lab, wishes } = this;
    lab.purpose = 'the whole command';
    const first = await lab.attempt({});
    this.wanted = named(first.tests, wishes.test);
    if (first.ending.wasKilled && lab.stop) {
      // The test that was running has not failed.
      this.wanted = this.wanted.filter(({ end }) => end < Infinity);
      this.take(first);
      throw lab.stop;
    }
    mustHaveTests(first, this.wanted, wishes.test);
    this.take(first);
    if (wishes.seed !== undefined) await this.shuffle(first, wishes.seed);
    if (wishes.test !== undefined) await this.runAlone();
    if (wishes.seed === undefined) await this.repeat(first);
  }

  /** Gives whether it showed a new failure. */
  private take(run: Run): boolean {
    const known = new Set(this.all.map(({ finding }) => finding.test.place));
    this.seen.push(run);
    const wanted = new Set(this.wanted.map(({ place }) => place));
    for (const { place, file, titles, outcome } of run.tests) {
      if (!isFailure(outcome) || !wanted.has(place) || known.has(place)) continue;
      const order = run.before(place);
      const reproduce = { only: listOf(order, order, place) };
      this.all.push({
        finding: {
          test: { place, file, titles },
          failure: outcome,
          verdict: 'unexplained',
          causes: [],
          suspects: [],
          notes: [],
          reproduce,
        },
        failedIn: run,
        passedIn: undefined,
      });
    }
    for (const victim of this.all)
      victim.passedIn ??= this.seen.find(
        (each) => each.outcomeOf(victim.finding.test.place) === 'passed',
      );
    return this.all.length > known.size;
  }

  private async shuffle(first: Run, seed: number): Promise<void> {
    const tests = first.tests.map(({ place }) => place);
    for (let round = 0; round < (this.wishes.repeat ?? SHUFFLES); round++) {
      this.lab.purpose = `shuffled, with the seed ${seed}`;
      const only = shuffled(tests, seed, round);
      const found = this.take(await this.lab.run({ only }));
      if (this.take(await this.lab.run({ only: only.toReversed() })) || found) return;
    }
  }

  /** A test that was asked about and passes may rely on another. */
  private async runAlone(): Promise<void> {
    for (const test of this.all.length === 0 ? this.wanted : []) {
      this.lab.purpose = `${nameOf(test)}, alone`;
      this.take(await this.lab.run({ only: [fileOf(test.place), test.place] }));
    }
  }

  private async repeat(first: Run): Promise<void> {
    const { test, repeat = 0 } = this.wishes;
    const files = new Set(this.wanted.map(({ place }) => fileOf(place)));
    const only = first.tests.map(({ place }) => place).filter((place) => files.has(fileOf(place)));
    this.lab.purpose = 'again, until a test fails';
    for (let i = 1; i < repeat && this.all.length === 0; i++)
      this.take(await this.lab.run(test === undefined ? {} : { only }));
  }
}
