/** `megaspy why`. */
import { plural } from '../../runtime/text.js';
import { UsageError } from '../runs/errors.js';
import { Lab } from '../runs/lab.js';
import { Investigation } from '../search/investigation.js';
import { lastOutput } from '../search/victims.js';
import { jsonOf, type Answer } from './answer.js';
import type { WhyOptions } from './options.js';
import { Progress } from './progress.js';
import { replayCommand } from './replay.js';
import { Report } from './report.js';

/** The exit code, and what holds for the whole search. */
function conclude(
  { first, findings, stop }: Investigation,
  options: WhyOptions,
  signal: AbortSignal,
): [number, string[]] {
  if (stop) {
    const isFirst = !first || first.ending.wasKilled;
    if (isFirst && findings.length === 0 && !signal.aborted)
      throw new UsageError(
        'The budget ended before the command did. Give a larger --budget, or a command that runs fewer tests.',
      );
    const more = signal.aborted ? '' : ' Give a larger --budget, or choose one test with --test.';
    const known =
      findings.length > 0 ? 'this is what was known by then' : 'nothing had failed by then';
    return [findings.length > 0 ? 1 : 0, [`${stop.message}; ${known}.${more}`]];
  }
  if (findings.length > 0 || !first) return [1, []];
  if (first.ending.status !== 0 && first.failed.length === 0 && options.test === undefined) {
    const what = first.ending.wasKilled
      ? 'did not end, and was stopped'
      : `exited with ${first.ending.status}`;
    return [1, [`No test failed, but the command ${what}.${lastOutput(first)}`]];
  }
  const passed =
    options.test === undefined
      ? `The ${plural(first.tests.length, 'test')}`
      : 'The tests of that name';
  const hasTried = options.seed !== undefined || options.repeat !== undefined;
  return [
    0,
    [
      `${passed} passed.${hasTried ? '' : ' To look further, try --shuffle for other orders, or --repeat 20 for a flaky test.'}`,
    ],
  ];
}

export async function why(options: WhyOptions, signal: AbortSignal): Promise<number> {
  const { command, budget, seed } = options;
  const start = performance.now();
  const progress = new Progress(process.stderr);
  const lab = new Lab({
    command: command.words,
    budget,
    signal,
    onRun: (run, purpose) => progress.show(run, purpose),
  });
  const investigation = new Investigation(lab, options);
  try {
    await investigation.run();
  } finally {
    progress.end();
    lab.close();
  }

  const [status, notes] = conclude(investigation, options, signal);
  const answer: Answer = {
    root: lab.root,
    runs: lab.runs,
    seconds: (performance.now() - start) / 1000,
    seed,
    findings: investigation.findings,
    notes,
    commandOf: ({ reproduce }) => replayCommand(reproduce, options, lab.root),
  };
  const hasColour = process.stdout.isTTY && process.stdout.hasColors();
  console.log(
    options.json ? JSON.stringify(jsonOf(answer), null, 2) : new Report(answer, hasColour).text,
  );
  return status;
}
