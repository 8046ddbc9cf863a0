/** Makes the runs that a search asks for, within the budget, and remembers them. */
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { SentEvent } from '../protocol/events.js';
import { EVENTS_FILE, PLAN_FILE, type Experiment, type Plan } from '../protocol/plan.js';
import { Command } from './command.js';
import { Disk } from './disk.js';
import { Stopped, UsageError } from './errors.js';
import { readLines } from './lines.js';
import { Run } from './run.js';
import { Trace } from './trace.js';
import { Watchdog } from './watchdog.js';

export interface Settings {
  command: readonly string[];
  /** In milliseconds. */
  budget: number;
  signal: AbortSignal;
  onRun?(number: number, purpose: string): void;
  /** Let the command print. */
  isShown?: boolean;
}

const OUTPUT_KEPT = 4000;

export class Lab {
  readonly root = process.cwd();
  readonly disk: Disk;
  runs = 0;
  /** What the next runs are for. */
  purpose = '';
  hidden: string[] = [];
  private readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'megaspy-why-')));
  private readonly command: Command;
  private readonly watchdog: Watchdog;
  private readonly deadline: number;
  private readonly known = new Map<string, Run[]>();

  constructor(private readonly settings: Settings) {
    this.disk = new Disk(join(this.folder, 'kept'));
    this.command = new Command(settings.command, this.root, this.folder);
    this.watchdog = new Watchdog(settings.budget / 10);
    this.deadline = performance.now() + settings.budget;
  }

  /** Why no more runs can be made. */
  get stop(): Stopped | undefined {
    if (this.settings.signal.aborted) return new Stopped('It was stopped');
    return performance.now() > this.deadline ? new Stopped('The budget ended') : undefined;
  }

  /** Runs an experiment, unless it has been run. */
  async once(experiment: Experiment): Promise<Run> {
    return this.runsOf(experiment).at(-1) ?? this.run(experiment);
  }

  runsOf(experiment: Experiment): Run[] {
    return this.known.get(this.keyOf(experiment)) ?? [];
  }

  async run(experiment: Experiment): Promise<Run> {
    const run = await this.attempt(experiment);
    if (run.ending.wasKilled && this.stop) throw this.stop;
    // A trace can be large, and is asked for once.
    if (!experiment.trace)
      this.known.set(this.keyOf(experiment), [...this.runsOf(experiment), run]);
    return run;
  }

  /** Gives a run that was stopped halfway, too. */
  async attempt(experiment: Experiment): Promise<Run> {
    if (this.stop) throw this.stop;
    const { settings } = this;
    const folder = join(this.folder, `run-${++this.runs}`);
    settings.onRun?.(this.runs, this.purpose);
    const { root, hidden, disk, command } = this;
    const plan: Plan = { ...experiment, root, hidden, kept: disk.kept, added: command.added };
    mkdirSync(folder);
    writeFileSync(join(folder, PLAN_FILE), JSON.stringify(plan));

    const [events, output] = [join(folder, EVENTS_FILE), join(folder, 'output')];
    const watch = this.watchdog.follow([events]);
    const isOver = (): boolean => Boolean(this.stop) || watch.hangs();
    const ending = await command.run(folder, settings.isShown ? undefined : output, isOver);
    watch.ended();
    const printed = settings.isShown ? '' : readFileSync(output).subarray(-OUTPUT_KEPT).toString();
    const trace = experiment.trace && new Trace(folder);
    const run = new Run(
      readLines<SentEvent>(events),
      ending,
      stripVTControlCharacters(printed),
      trace,
    );
    rmSync(folder, { recursive: true, force: true });

    if (!settings.isShown) disk.after(run, ending.wasKilled || experiment.cut !== undefined);
    const [refusal] = run.all('refused');
    if (refusal) throw new UsageError(refusal.reason);
    return run;
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private keyOf(experiment: Experiment): string {
    return JSON.stringify([experiment, this.hidden]);
  }
}
