/** Tells when a run hangs: it has been silent for much longer than any run that went well. */
import { statSync } from 'node:fs';

const LEAST_PATIENCE = 10_000;
const SLOWER_BY = 5;

export class Watchdog {
  /** The longest silence of a run that ended by itself. */
  private longest: number | undefined;

  /** `atFirst` is how long a run may be silent while nothing is known. */
  constructor(private readonly atFirst: number) {}

  /** `signs` are the files that grow while the run is alive. */
  follow(signs: string[]): { hangs(): boolean; ended(): void } {
    const patience =
      this.longest === undefined
        ? Math.max(LEAST_PATIENCE, this.atFirst)
        : LEAST_PATIENCE + SLOWER_BY * this.longest;
    let [size, since, longest] = [0, performance.now(), 0];
    return {
      hangs() {
        const now = signs.reduce(
          (sum, file) => sum + (statSync(file, { throwIfNoEntry: false })?.size ?? 0),
          0,
        );
        const silence = performance.now() - since;
        if (now === size) return silence > patience;
        [size, since, longest] = [now, performance.now(), Math.max(longest, silence)];
        return false;
      },
      ended: () => {
        this.longest = Math.max(this.longest ?? 0, longest);
      },
    };
  }
}
