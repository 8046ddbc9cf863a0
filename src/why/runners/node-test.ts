/** `node:test`: which part a process plays. It may start the files, be one of them, or be both. */
import { existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { plan, refuse, send } from '../probe/channel.js';
import { selection } from '../probe/probe.js';
import { placeOfFile } from '../protocol/places.js';
import { meetRoot, type NodeTest } from './node-test-internals.js';
import { Loading } from './node-test-loading.js';
import { follow } from './node-test-outcomes.js';
import { chooseFiles, restartWithChosenFiles } from './node-test-runner.js';
import { arrange } from './node-test-tree.js';

export function controlNodeTest(script: string): void {
  if (process.env.NODE_TEST_CONTEXT) controlFile(script, true);
  else if (process.execArgv.includes('--test')) controlRunner();
  else if (script && !/[/\\]node_modules[/\\]/.test(script)) controlScript(script);
}

function controlRunner(): void {
  send({ type: 'runner', name: 'node:test' });
  if (process.execArgv.includes('--watch'))
    refuse('The command watches for edits. Take --watch out of it.');
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  if (!/--(experimental-)?test-isolation[= ]none/.test(flags)) return meetRoot(chooseFiles);

  restartWithChosenFiles();
  const loading = new Loading();
  loading.begin();
  meetRoot((root) => {
    loading.watch(root);
    takePart(root, loading);
  });
}

/** Any script of the project may turn out to declare tests, or to call `run()`. */
function controlScript(script: string): void {
  const file = fileNamed(script);
  controlFile(file, selection.files.includes(placeOfFile(plan.root, file)));
}

/** `node test` may mean `test.js` or `test/index.js`. */
function fileNamed(script: string): string {
  if (existsSync(script) && statSync(script).isFile()) return script;
  try {
    return createRequire(import.meta.url).resolve(script);
  } catch {
    return script;
  }
}

function controlFile(file: string, hasTests: boolean): void {
  const loading = new Loading(file);
  if (hasTests) loading.begin();
  meetRoot((root) => {
    if (!hasTests) chooseFiles(root);
    takePart(root, loading);
  });
}

function takePart(root: NodeTest, loading: Loading): void {
  follow(root, loading, arrange(root, loading));
}
