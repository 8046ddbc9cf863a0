import { inspectCustom, timeOrigin, type Key } from '../runtime/builtins.js';
import { quietly } from '../runtime/quiet.js';
import { framesOf } from '../stack/capture.js';
import { frameText } from '../stack/frame-text.js';
import type { Frame } from '../stack/frame.js';
import { siteOf, viaOf } from '../stack/packages.js';
import { handedOut } from '../values/copy.js';
import type { EventBase, Outcome, SpyEvent } from '../record/events.js';
import type { Entry } from '../record/log.js';

/** An entry as users see it. Its stack is parsed on first use. */
class EventView implements EventBase {
  readonly #entry: Entry;
  readonly kind: SpyEvent['kind'];
  readonly path: string;
  readonly key: Key | undefined;
  readonly seq: number;
  readonly parent: number | undefined;
  readonly time: number;

  /** Own, so that they spread and compare; getters, because a call may settle later. */
  static readonly #settling: PropertyDescriptorMap & ThisType<EventView> = {
    outcome: {
      enumerable: true,
      get(this: EventView) {
        return outcomeOf(this.#entry);
      },
    },
    duration: {
      enumerable: true,
      get(this: EventView) {
        return this.#entry.duration;
      },
    },
  };

  constructor(entry: Entry) {
    this.#entry = entry;
    this.kind = entry.kind;
    this.path = entry.path;
    this.key = entry.key;
    this.seq = entry.seq;
    this.parent = entry.parent;
    this.time = timeOrigin + entry.time;
    const fields = this as Record<string, unknown>;
    if (entry.isCall) {
      fields.args = entry.extras?.hasLookAlikes ? handedOut(entry.args) : [...entry.args];
      entry.subject.hasShownCalls = true;
      fields.thisArg = entry.receiver;
      if (entry.status === 'running') {
        Object.defineProperties(this, EventView.#settling);
      } else {
        fields.outcome = outcomeOf(entry);
        fields.duration = entry.duration;
      }
    } else if (entry.kind === 'get' || entry.kind === 'set' || entry.kind === 'define') {
      fields.value = entry.extras?.hasLookAlikes ? handedOut([entry.value])[0] : entry.value;
      if (entry.failed) fields.error = entry.result;
    }
  }

  get stack(): readonly Frame[] {
    return framesOf(this.#entry.stack);
  }

  get site(): Frame | undefined {
    return quietly(() => siteOf(this.#entry.stack));
  }

  get via(): string | undefined {
    return quietly(() => viaOf(this.#entry.stack));
  }

  formatStack(): string[] {
    return quietly(() => this.stack.map((frame) => `at ${frameText(frame)}`));
  }

  printStack(): void {
    console.log(this.formatStack().join('\n') || '(no stack was kept)');
  }

  [inspectCustom](): object {
    return { ...this, site: this.site };
  }
}

function outcomeOf({ status: kind, result }: Entry): Outcome {
  if (kind === 'running') return { kind };
  return kind === 'threw' || kind === 'rejected'
    ? { kind, error: result }
    : { kind, value: result };
}

export function eventOf(entry: Entry): SpyEvent {
  // A getter or setter that is still running has yet to give its value or error.
  if (!entry.isCall && entry.status === 'running') return new EventView(entry) as SpyEvent;
  return (entry.more.event ??= new EventView(entry) as SpyEvent);
}
