/** Takes each test that failed to its verdict. */
import { fileOf, type Place } from '../protocol/places.js';
import { Stopped } from '../runs/errors.js';
import type { Lab } from '../runs/lab.js';
import { isFailure, type Run } from '../runs/run.js';
import { lookForPasses } from './broken.js';
import { nameOf, type Finding, type Victim, type Wishes } from './findings.js';
import { explainUnsteady } from './flaky.js';
import { LineSearch } from './line.js';
import { noteOutlasting, passesAfresh } from './outlasting.js';
import { isLeftToChance } from './parting.js';
import { Question, Unsteady } from './question.js';
import { shareCause } from './sharing.js';
import { findTests } from './tests.js';
import { Victims } from './victims.js';

/** A search spends spare runs on checking itself, up to about this many in all. */
const RUNS_PER_SEARCH = 36;
/** How often both sides are run again, where chance could have made a test look guilty. */
const CONFIRMATIONS = 3;

export class Investigation {
  /** Why it ended early. */
  stop: Stopped | undefined;
  private readonly victims: Victims;
  private readonly settled = new Set<Victim>();
  private readonly knownCauses = new Map<string, Place[]>();

  constructor(
    private readonly lab: Lab,
    private readonly wishes: Wishes,
  ) {
    this.victims = new Victims(lab, wishes);
  }

  get first(): Run | undefined {
    return this.victims.first;
  }

  get findings(): Finding[] {
    return this.victims.all.map(({ finding }) => finding);
  }

  private get open(): Victim[] {
    return this.victims.all.filter(
      (victim) => !this.settled.has(victim) && victim.finding.verdict === 'unexplained',
    );
  }

  async run(): Promise<void> {
    try {
      await this.victims.gather();
      await this.explainOpen();
      await this.reopenThoseThatPass();
      await this.explainOpen();
      for (const victim of this.victims.all)
        if (victim.finding.verdict === 'broken') noteOutlasting(this.lab, victim);
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      this.stop = error;
    }
  }

  /** Each search may settle others too. */
  private async explainOpen(): Promise<void> {
    for (let [victim] = this.open; victim; [victim] = this.open) {
      await this.explain(victim);
      this.settled.add(victim);
    }
  }

  private async explain(victim: Victim): Promise<void> {
    const { lab } = this;
    const { finding, failedIn, passedIn } = victim;
    const { place } = finding.test;
    const lastRun = lab.runs + RUNS_PER_SEARCH;
    const alone = [fileOf(place), place];
    lab.purpose = `${nameOf(finding.test)}, alone`;
    let outcome = (await lab.once({ only: alone })).outcomeOf(place);
    if (isFailure(outcome) && (await passesAfresh(lab, place, alone))) outcome = 'passed';

    if (outcome === 'passed') {
      await this.search(victim, new Question(lab, place, failedIn, finding.failure), lastRun);
    } else if (isFailure(outcome)) {
      Object.assign(finding, { failure: outcome, reproduce: { only: alone } });
      if (!passedIn) {
        finding.verdict = 'broken';
        return;
      }
      await this.search(victim, new Question(lab, place, passedIn, undefined), lastRun);
    } else {
      finding.notes.push(
        'It cannot be run alone: it is skipped, or its file declares other tests each time.',
      );
    }
    noteOutlasting(lab, victim);
    lab.hidden = [];
  }

  private async reopenThoseThatPass(): Promise<void> {
    const broken = this.victims.all.filter(({ finding }) => finding.verdict === 'broken');
    if (!this.first || broken.length === 0) return;
    await lookForPasses(this.lab, broken, this.first, this.wishes.repeat);
    for (const victim of broken.filter(({ passedIn }) => passedIn)) {
      victim.finding.verdict = 'unexplained';
      this.settled.delete(victim);
    }
  }

  private async search(victim: Victim, question: Question, lastRun: number): Promise<void> {
    const { finding } = victim;
    try {
      await this.blame(victim, question, lastRun);
    } catch (error) {
      if (!(error instanceof Unsteady)) throw error;
      const suspects = question.firstSuspects ?? finding.suspects;
      Object.assign(finding, { verdict: 'unexplained', causes: [], suspects });
      await explainUnsteady(victim, question, error.only, this.wishes.repeat);
    }
  }

  private async blame(victim: Victim, question: Question, lastRun: number): Promise<void> {
    const { lab, wishes } = this;
    const { finding } = victim;
    const isPolluted = question.seenIn === victim.failedIn;
    lab.purpose = `which test ${isPolluted ? 'breaks' : 'helps'} ${nameOf(finding.test)}`;
    const units = await findTests(question, [...this.knownCauses.values()], (suspects) => {
      finding.suspects = suspects;
    });
    if (!units) throw new Unsteady(question.listOf(question.order));

    const only = question.listOf(units);
    const trace = await question.trace({ only });
    const hasChance = !trace || wishes.repeat !== undefined || isLeftToChance(trace, question.test);
    if (hasChance) await question.confirm(units, CONFIRMATIONS);
    finding.verdict = isPolluted ? 'polluted' : 'dependent';
    finding.causes = units.map((unit) => ({ unit, proved: false, changes: [] }));
    finding.suspects = [];
    if (isPolluted) finding.reproduce = { only };

    const searches = finding.causes.map((cause) => ({
      cause,
      search: new LineSearch(question, cause, only, lastRun),
    }));
    if (!trace)
      finding.notes.push(
        'No line was found: the effect does not show while steps are counted, so it may hang on timing.',
      );
    for (const { cause, search } of searches) {
      lab.purpose = `which line of ${nameOf(cause.unit)}`;
      if (trace) await search.run(trace, wishes.omit);
      cause.isSearched = true;
    }
    const steps = searches.flatMap(({ search }) => search.provedAt ?? []);
    if (!hasChance && steps.length < units.length) await question.confirm(units, 2);

    const places = units.map(({ place }) => place);
    this.knownCauses.set(places.join('\0'), places);
    lab.purpose = 'the same cause, for the other failures';
    const others = this.open.filter((other) => other !== victim);
    const isAlike = steps.length === units.length || finding.causes.every(({ proved }) => !proved);
    if (isAlike) await shareCause(lab, finding, steps, others);
  }
}
