/** Which test file a process of `node:test` is loading. */
import { pathToFileURL } from 'node:url';
import { plan, send } from '../probe/channel.js';
import { instrumenter, probe, selection } from '../probe/probe.js';
import { placeOfFile, type Place } from '../protocol/places.js';
import { countsSteps } from '../protocol/plan.js';
import type { NodeTest } from './node-test-internals.js';
import { withItsPlace } from './syntax-errors.js';

export class Loading {
  path = '';
  place: Place = '';
  hasRunTests = false;
  private hasBegun = false;

  /** `script` is the process's only file, if it has just one. */
  constructor(private readonly script?: string) {}

  /** The process has turned out to be one that runs tests. */
  begin(): void {
    if (this.hasBegun) return;
    this.hasBegun = true;
    if (this.script && !selection.has(placeOfFile(plan.root, this.script))) process.exit(0);
    send({ type: 'runner', name: 'node:test' });
    probe().enterRealm(globalThis);
    if (countsSteps(plan)) instrumenter().hookNode();
    process.on('uncaughtExceptionMonitor', (error) => {
      if (!this.hasRunTests) this.fail(this.place, error);
    });
    process.on('exit', () => probe().flush());
    if (this.script) this.load(this.script);
  }

  /** Where files share a process, the runner tells its root which is next. */
  watch(root: NodeTest): void {
    let { entryFile } = root;
    Object.defineProperty(root, 'entryFile', {
      configurable: true,
      get: () => entryFile,
      set: (file: string | null) => {
        entryFile = file;
        if (file) this.load(file);
      },
    });
  }

  fail(place: Place, error: unknown): void {
    if (!probe().isCut(error)) probe().loadFailed(place, withItsPlace(error));
  }

  /** An ES module may declare more tests after an `await` at its top. */
  async ended(): Promise<void> {
    const isModule = !Reflect.get(process, 'mainModule');
    if (this.script && isModule) await import(pathToFileURL(this.script).href);
  }

  private load(path: string): void {
    this.path = path;
    this.place = probe().loading(path);
  }
}
