/** From a guilty test to its guilty line, with the proof. */
import type { Change } from '../protocol/events.js';
import type { Place } from '../protocol/places.js';
import type { Experiment } from '../protocol/plan.js';
import type { Step, Trace } from '../runs/trace.js';
import { Cuts } from './cuts.js';
import type { Cause, Line } from './findings.js';
import type { Question } from './question.js';

/** How many lines are left out together. */
const MOST_OMITTED = 4;

export function lineOf(step: Step | undefined): Line | undefined {
  return step?.site && { file: step.site.file, line: step.site.line };
}

/** A flag that was never set is put back as `false`, or a user as `null`. */
function isTakenBack({ before, after }: Change): boolean {
  return [before, after].every((side) => /^(undefined|null|false)$/.test(side));
}

function isStatement({ site }: Step): boolean {
  return site?.kind === 'statement';
}

/** The statements whose calls lead to a step. */
function callersOf({ lineage }: Step): Step[] {
  return lineage.filter((step, i) => lineage[i - 1]?.site?.kind === 'call' && isStatement(step));
}

/** An exception after the step, in its function or a caller, and the statement that would have come next. */
function skippedAfter(step: Step, { sites }: Trace): Cause['skipped'] {
  for (const each of step.lineage.filter(isStatement)) {
    const last = each.parent?.children.findLast(isStatement);
    const [thrownAt, next] = [lineOf(last), sites[last?.site?.next ?? '']];
    const hasThrown = (outer: Step | undefined): boolean =>
      outer !== undefined && (outer.threw || hasThrown(outer.children.findLast(isStatement)));
    if (thrownAt && next && hasThrown(last))
      return { thrownAt, line: { file: next.file, line: next.line } };
  }
  return undefined;
}

export class LineSearch {
  /** Where the cause was proved, if it was proved by cuts alone. */
  provedAt: Step | undefined;
  /** Whether any run has spoken for the line. Where every cut spoils the run, the search just ends at the first. */
  private isLead = false;

  constructor(
    private readonly question: Question,
    private readonly cause: Cause,
    private readonly only: Place[],
    private readonly lastRun: number,
  ) {}

  async run(trace: Trace, omits: boolean): Promise<void> {
    const step = await this.locate(trace, { only: this.only });
    if (this.cause.proved) this.provedAt = step;
    if (omits && step) await this.leaveOut(step);
    if (!this.cause.proved && !this.isLead)
      Object.assign(this.cause, {
        site: undefined,
        callers: [],
        isLate: false,
        skipped: undefined,
      });
  }

  /** Fills in the cause, and gives its step. */
  private async locate(trace: Trace, experiment: Experiment): Promise<Step | undefined> {
    const cuts = new Cuts(this.question, experiment, this.lastRun);
    const innermost = await cuts.find(trace, this.cause.unit.place);
    const statements = innermost?.lineage.filter(isStatement) ?? [];
    const [first] = statements;
    if (!first) return undefined;
    this.describe(first, trace);
    for (const step of statements) {
      // What comes before the step is to blame, or what comes after it: both lie in the statement around it.
      if ((await cuts.answer(step, 'before', 'run')) !== 'none') continue;
      this.isLead = true;
      if ((await cuts.answer(step, 'after', 'run')) !== 'effect') continue;
      this.describe(step, trace);
      const { made, left } = (await this.question.lab.run({ ...experiment, watch: step.address }))
        .changes;
      const isPassing = made.length > 0 && left.every(isTakenBack);
      Object.assign(this.cause, { changes: isPassing ? [] : left, isPassing, proved: !isPassing });
      return step;
    }
    return first;
  }

  private describe(step: Step, trace: Trace): void {
    const { lineage, activity } = step;
    Object.assign(this.cause, {
      within: { kind: activity.kind, owner: activity.owner, begins: lineOf(lineage.at(-2)) },
      site: lineOf(step),
      callers: callersOf(step).flatMap((caller) => lineOf(caller) ?? []),
      isLate: lineage.some(({ isLate }) => isLate),
      skipped: skippedAfter(step, trace),
      proved: false,
      isPassing: false,
      changes: [],
    });
  }

  /** Where the effect outlives the line, the line hid another, which is looked for with the first left out. */
  private async leaveOut(first: Step): Promise<void> {
    const { question, cause, only } = this;
    const byCuts = { ...cause };
    const ends = async (steps: Step[]): Promise<boolean> => {
      const omit = steps.map(({ address }) => address);
      return question.answerIn(await question.lab.once({ only, omit })) === 'none';
    };
    const omitted: Step[] = [];
    let step: Step | undefined = first;
    while (step?.site?.canOmit && omitted.length < MOST_OMITTED) {
      if (await ends([...omitted, step])) {
        const others = (await ends([step])) ? [] : omitted;
        Object.assign(cause, {
          proved: true,
          isPassing: false,
          omittedWith: others.flatMap((each) => lineOf(each) ?? []),
        });
        if (step !== first) this.provedAt = undefined;
        return;
      }
      omitted.push(step);
      const experiment = { only, omit: omitted.map(({ address }) => address) };
      const trace = await question.trace(experiment);
      step = trace && (await this.locate(trace, experiment));
    }
    Object.assign(cause, byCuts);
  }
}
