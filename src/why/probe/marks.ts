/** The steps at which a run is to act, as a tree that is followed beside the steps themselves. */
import type { Experiment } from '../protocol/plan.js';
import type { Address } from '../protocol/steps.js';

export class Mark {
  cut: 'before' | 'after' | undefined;
  omits = false;
  watches = false;
  /** Not maps, on whose methods a test may be spying. Each key has a space, so none is inherited. */
  private readonly below: Record<string, Mark> = {};
  private readonly turns: Record<string, number> = {};

  static of({ cut, omit = [], watch }: Experiment): Mark {
    const top = new Mark();
    if (cut) top.at(cut.step).cut = cut.side;
    for (const step of omit) top.at(step).omits = true;
    if (watch) top.at(watch).watches = true;
    return top;
  }

  /** Counts a step that begins just below this one, and gives its mark. */
  next(site: string): Mark | undefined {
    const turn = this.turns[` ${site}`] ?? 0;
    this.turns[` ${site}`] = turn + 1;
    return this.below[`${turn} ${site}`];
  }

  private at(address: Address): Mark {
    return address.reduce<Mark>(
      ({ below }, [site, turn]) => (below[`${turn} ${site}`] ??= new Mark()),
      this,
    );
  }
}
