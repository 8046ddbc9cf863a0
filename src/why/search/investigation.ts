/** Takes each test that failed to its verdict. */
import { plural } from '../../runtime/text.js';
import { fileOf, type Place } from '../protocol/places.js';
import { Stopped } from '../runs/errors.js';
import type { Lab } from '../runs/lab.js';
import { isFailure, type Run } from '../runs/run.js';
import { lookForPasses } from './broken.js';
import { nameOf, type Finding, type Victim, type Wishes } from './findings.js';
import { sample } from './flaky.js';
import { LineSearch } from './line.js';
import { noteOutlasting, oldFilesOf } from './outlasting.js';
import { isLeftToChance } from './parting.js';
import { Question, Unsteady } from './question.js';
import { shareCause } from './sharing.js';
import { findTests } from './tests.js';
import { Victims } from './victims.js';

/** The runs that one search aims to stay within. */
const RUNS_PER_SEARCH = 40;
/** How often both sides are run again, where chance could have made a test look guilty. */
const CONFIRMATIONS = 3;
const TRIES = 12;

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
      const failAlone: Victim[] = [];
      for (let [victim] = this.open; victim; [victim] = this.open) {
        if (!(await this.explain(victim))) failAlone.push(victim);
        this.settled.add(victim);
      }
      await this.explainAlone(failAlone);
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      this.stop = error;
    }
  }

  /** Gives false for a test that fails alone and has not been seen to pass. */
  private async explain(victim: Victim): Promise<boolean> {
    const { lab } = this;
    const { finding, failedIn, passedIn } = victim;
    const { place } = finding.test;
    const lastRun = lab.runs + RUNS_PER_SEARCH;
    const alone = [fileOf(place), place];
    lab.purpose = `${nameOf(finding.test)}, alone`;
    lab.hidden = [];
    let outcome = (await lab.once({ only: alone })).outcomeOf(place);
    if (isFailure(outcome) && oldFilesOf(lab, victim).length > 0 && !passedIn) {
      lab.hidden = oldFilesOf(lab, victim);
      if ((await lab.once({ only: alone })).outcomeOf(place) === 'passed') outcome = 'passed';
      else lab.hidden = [];
    }

    if (outcome === 'passed') {
      await this.search(victim, new Question(lab, place, failedIn, finding.failure), lastRun);
    } else if (isFailure(outcome)) {
      Object.assign(finding, { failure: outcome, reproduce: { only: alone } });
      if (!passedIn) {
        finding.verdict = 'broken';
        return false;
      }
      await this.search(victim, new Question(lab, place, passedIn, undefined), lastRun);
    } else {
      finding.notes.push(
        'It cannot be run alone: it is skipped, or its file declares other tests each time.',
      );
    }
    noteOutlasting(lab, victim);
    lab.hidden = [];
    return true;
  }

  private async explainAlone(victims: Victim[]): Promise<void> {
    if (!this.first || victims.length === 0) return;
    await lookForPasses(this.lab, victims, this.first, this.wishes.repeat);
    for (const victim of victims) if (victim.passedIn) victim.finding.verdict = 'unexplained';
    for (const victim of victims) {
      if (victim.passedIn) await this.explain(victim);
      else noteOutlasting(this.lab, victim);
    }
  }

  private async search(victim: Victim, question: Question, lastRun: number): Promise<void> {
    const { finding } = victim;
    try {
      await this.blame(victim, question, lastRun);
    } catch (error) {
      if (!(error instanceof Unsteady)) throw error;
      Object.assign(finding, { verdict: 'unexplained', causes: [] });
      await this.explainUnsteady(victim, question, error.only);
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
    }
    const steps = searches.flatMap(({ search }) => search.provedAt ?? []);
    if (!hasChance && steps.length < units.length) await question.confirm(units, 2);

    const places = units.map(({ place }) => place);
    this.knownCauses.set(places.join('\0'), places);
    lab.purpose = 'the same cause, for the other failures';
    const others = this.open.filter((other) => other !== victim);
    const isAlike = steps.length === units.length || finding.causes.every(({ proved }) => !proved);
    if (isPolluted && isAlike) await shareCause(lab, finding, steps, others);
  }

  /** `only` has given both answers, or not the one that the whole command gave. */
  private async explainUnsteady(
    { finding }: Victim,
    question: Question,
    only: Place[],
  ): Promise<void> {
    const { lab, wishes } = this;
    const tries = Math.max(TRIES, 2 * (wishes.repeat ?? 0));
    const alone = question.listOf([]);
    lab.purpose = `where the runs of ${nameOf(finding.test)} part`;
    const byItself = await sample(lab, finding, alone, tries);
    if (byItself === 'both') return;
    const wasAlone =
      (await lab.once({ only: alone })).outcomeOf(question.test) === 'passed' ? 'passed' : 'failed';
    if (byItself === 'failed' && question.seenIn.outcomeOf(question.test) !== 'passed') {
      finding.notes.push(
        'It passed alone at first, and has failed alone every time since other tests ran. They leave something that outlasts a run, as in a database. Clear that, and have the suspects clean up.',
      );
      return;
    }
    const isAlone = only.length === alone.length;
    if (!isAlone && (await sample(lab, finding, only, wishes.repeat ?? 3)) === 'both') return;
    finding.notes.push(
      `It ${byItself} alone ${plural(tries, 'time')} in a row${byItself === wasAlone ? '' : ', though not before'}, and ` +
        `${byItself === 'passed' ? 'the failure' : 'the pass'} did not come back after the same tests. ` +
        'It may be rare (try --repeat 100), or need files that run side by side.',
    );
  }
}
