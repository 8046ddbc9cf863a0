// Packs the package, and fetches each Node, once for all the consumer tests.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cleanEnv, ROOT, writeFiles } from '../../scripts/scratch.js';

const npm = (args, cwd) =>
  execFileSync('npm', args, { cwd, env: cleanEnv(), encoding: 'utf8', stdio: 'pipe' });

export default function setUp({ provide }) {
  const home = mkdtempSync(join(tmpdir(), 'megaspy-consumer-'));
  const tarball = join(
    home,
    /megaspy-\S+\.tgz/.exec(npm(['pack', '--pack-destination', home], ROOT))[0],
  );
  // Node 22 and later then compile each runner once, for all its starts.
  process.env.NODE_COMPILE_CACHE = join(home, 'compile-cache');
  const nodes = {};
  // 24.11.0 is the last whose two kinds of module hook do not mix.
  for (const major of [20, 22, 24, '24.11.0']) {
    const folder = join(home, `node${major}`);
    writeFiles(folder, { 'package.json': '{}' });
    // The package that `node` on npm fetches in its install script.
    const name = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-' : ''}${process.platform}-${process.arch}`;
    npm(['install', '--no-audit', `${name}@${major}`], folder);
    nodes[major] = join(folder, 'node_modules', name, 'bin/node');
  }
  provide('installed', { home, tarball, nodes });
  return () => rmSync(home, { recursive: true, force: true });
}
