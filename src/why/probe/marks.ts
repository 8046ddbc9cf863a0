/** The steps at which a run is to act, as a tree that is followed beside the steps themselves. */
import type { Experiment } from '../protocol/plan.js';
import type { Address } from '../protocol/steps.js';

export class Mark {
  cut: 'before' | 'after' | undefined;
  omits = false;
  watches = false;
  private readonly below = new Map<string, Mark>();
  private readonly turns = new Map<string, number>();

  static of({ cut, omit = [], watch }: Experiment): Mark {
    const top = new Mark();
    if (cut) top.at(cut.step).cut = cut.side;
    for (const step of omit) top.at(step).omits = true;
    if (watch) top.at(watch).watches = true;
    return top;
  }

  /** Counts a step that begins just below this one, and gives its mark. */
  next(site: string): Mark | undefined {
    const turn = this.turns.get(site) ?? 0;
    this.turns.set(site, turn + 1);
    return this.below.get(`${turn} ${site}`);
  }

  private at(address: Address): Mark {
    return address.reduce<Mark>(({ below }, [site, turn]) => {
      const mark = below.get(`${turn} ${site}`) ?? new Mark();
      below.set(`${turn} ${site}`, mark);
      return mark;
    }, this);
  }
}
