/** Gives the project's own code its step counters, after every compiler has had its turn. */
import { createHash } from 'node:crypto';
import { parse, type Options, type Program } from 'acorn';
import type { Experiment } from '../protocol/plan.js';
import { STEPPER, type Site } from '../protocol/steps.js';
import { originsIn } from './origins.js';
import { StepWriter } from './steps.js';

export interface Instrumented {
  code: string;
  sites: Record<string, Site>;
}

const OPTIONS: Options = {
  ecmaVersion: 'latest',
  locations: true,
  preserveParens: true,
  allowReturnOutsideFunction: true,
};

function parsed(code: string): Program | undefined {
  for (const sourceType of ['module', 'script'] as const) {
    try {
      return parse(code, { ...OPTIONS, sourceType });
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Gives nothing for code that has to stay as it is; a search then ends at the line that calls it. */
export function withSteps(
  code: string,
  file: string,
  map: unknown,
  experiment: Experiment,
): Instrumented | undefined {
  const program = code.includes(`${STEPPER}.enter(`) ? undefined : parsed(code);
  if (!program) return undefined;
  const key = createHash('sha1').update(file).update(code).digest('hex').slice(0, 10);
  const writer = new StepWriter(code, key, originsIn(code, file, map), experiment);
  writer.write(program);
  const written = writer.edits.toString();
  // A fault of ours must not look like one of the project's.
  return parsed(written) && { code: written, sites: writer.sites };
}
