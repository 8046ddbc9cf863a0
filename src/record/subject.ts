import type { Key } from '../runtime/builtins.js';
import type { Entry } from './entry.js';
import type { Log } from './log.js';

/**
 * What events are about: a double, one of its members, or what a mock's call returned.
 * The subjects of one double form a tree and share one log.
 */
export class Subject {
  /** The newest read that handed this subject out and that no call has taken over. */
  openRead: Entry | undefined = undefined;
  /** The newest read that handed it out at all, which `Mega(s.add)` takes back. */
  lastRead: Entry | undefined = undefined;
  /** False until its first stub, so that most calls skip the search for one. */
  stubbed = false;
  /** How many of its calls the runner has numbered, in the history of this id. */
  numbered = 0;
  numberedIn = 0;

  constructor(
    readonly log: Log,
    /** The double's name; for a subject with a parent and no key, how it came from the parent. */
    private readonly label: string,
    readonly parent: Subject | undefined = undefined,
    readonly key: Key | undefined = undefined,
  ) {}

  member(key: Key): Subject {
    return new Subject(this.log, '', this, key);
  }

  product(how: 'call' | 'new'): Subject {
    return new Subject(this.log, how, this);
  }

  get path(): string {
    if (!this.parent) return this.label;
    if (this.key !== undefined) return memberPath(this.parent.path, this.key);
    return `${this.label === 'new' ? 'new ' : ''}${this.parent.path}()`;
  }

  get root(): Subject {
    return this.parent?.root ?? this;
  }

  contains(other: Subject): boolean {
    if (other.log !== this.log) return false;
    let subject: Subject | undefined = other;
    while (subject && subject !== this) subject = subject.parent;
    return subject !== undefined;
  }

  /** The key of this subject that an event went through: `db`, for a read of `db.host`. */
  keyTouchedBy(entry: Entry): Key | undefined {
    if (entry.subject === this) return entry.isCall ? undefined : entry.key;
    let subject: Subject | undefined = entry.subject;
    while (subject && subject.parent !== this) subject = subject.parent;
    return subject?.key;
  }
}

export function memberPath(owner: string, key: Key): string {
  if (typeof key === 'symbol') {
    const { description = '' } = key;
    return `${owner}[${description.startsWith('Symbol.') ? description : key.toString()}]`;
  }
  if (/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(key)) return `${owner}.${key}`;
  return `${owner}[${/^\d+$/.test(key) ? key : JSON.stringify(key)}]`;
}
