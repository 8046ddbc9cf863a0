/** One program for each tsconfig, rooted at the files that use megaspy and those that declare globals. */
import { readFileSync, statSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { host } from '../../host/index.js';
import type { Compiler, Config, Program } from './compiler.js';
import { nearestConfig, noConfig } from './requirements.js';

interface Loaded {
  program: Program;
  /** When each of the user's files was last written. */
  stamps: Map<string, number | undefined>;
}

const stampOf = (file: string): number | undefined =>
  statSync(file, { throwIfNoEntry: false })?.mtimeMs;
const textOf = (file: string): string =>
  stampOf(file) === undefined ? '' : readFileSync(file, 'utf8');
const USES_MEGASPY = /['"]megaspy['"]/;
const DECLARES = /^\s*declare\s+(global|module)\b/m;

export class Programs {
  private readonly configs = new Map<
    string,
    { config: Config; files: Set<string>; stamp: number | undefined }
  >();
  private readonly loaded = new Map<string, Loaded>();
  private readonly extraRoots = new Set<string>();

  constructor(private readonly compiler: Compiler) {}

  /** Drops each program that an edit has outdated, as happens in watch mode. */
  refresh(): void {
    const isConfigEdited = [...this.configs].some(([path, { stamp }]) => stampOf(path) !== stamp);
    for (const [path, { program, stamps }] of this.loaded) {
      if (!isConfigEdited && [...stamps].every(([file, stamp]) => stampOf(file) === stamp))
        continue;
      program.dispose();
      this.loaded.delete(path);
      this.configs.clear();
    }
  }

  programOf(file: string): Program {
    const path = this.configOf(file);
    const known = this.loaded.get(path);
    if (known && (known.stamps.has(file) || this.extraRoots.has(file))) return known.program;
    known?.program.dispose();
    this.extraRoots.add(file);
    const { config } = this.read(path);
    const isOwn = (each: string): boolean =>
      nearestConfig(dirname(each)) !== undefined && this.configOf(each) === path;
    // Tests are often left out of a tsconfig, so they are looked for.
    const tests = host.files
      .scripts(dirname(path))
      .filter((each) => /\.[cm]?[jt]sx?$/.test(each) && USES_MEGASPY.test(textOf(each)));
    const ambient = config.fileNames.filter(
      (each) => /\.d\.[cm]?ts$/.test(each) || DECLARES.test(textOf(each)),
    );
    const fileNames = [
      ...new Set([...ambient, ...[...tests, ...this.extraRoots].filter(isOwn).sort()]),
    ];
    const program = this.compiler.createProgram({ ...config, fileNames });
    const own = program
      .fileNames()
      .filter((each) => !each.includes('/node_modules/') && !each.startsWith('bundled:'));
    this.loaded.set(path, {
      program,
      stamps: new Map(own.map((each) => [normalize(each), stampOf(each)])),
    });
    return program;
  }

  private read(path: string): { config: Config; files: Set<string> } {
    const known = this.configs.get(path);
    if (known) return known;
    const config = this.compiler.readConfig(path);
    const read = { config, files: new Set(config.fileNames.map(normalize)), stamp: stampOf(path) };
    this.configs.set(path, read);
    return read;
  }

  /** The nearest tsconfig, or the project among its references that has the file, or failing that its neighbours. */
  private configOf(file: string): string {
    const nearest = nearestConfig(dirname(file));
    if (!nearest) throw noConfig(dirname(file));
    const all = new Set([nearest]);
    for (const path of all) {
      if (this.read(path).files.has(file)) return path;
      for (const { path: other } of this.read(path).config.projectReferences ?? []) {
        const full = normalize(other.endsWith('.json') ? other : join(other, 'tsconfig.json'));
        if (stampOf(full) !== undefined) all.add(full);
      }
    }
    const hasFiles = (path: string, folder: string): boolean =>
      [...this.read(path).files].some((each) => each.startsWith(folder));
    return (
      [...all].find((path) => hasFiles(path, dirname(file))) ??
      [...all].find((path) => hasFiles(path, dirname(nearest))) ??
      nearest
    );
  }
}
