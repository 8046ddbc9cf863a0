import EventEmitter from 'node:events';
import { readFile } from 'node:fs/promises';
import { cwd, platform } from 'node:process';

let kept: typeof import('node:querystring') | undefined;

export const where = () => [cwd(), process.cwd(), platform, process.platform];
export const readByName = (path: string) => readFile(path, 'utf8');
export const escape = async (text: string) =>
  (kept ??= await import('node:querystring')).escape(text);
export const emitterIsItself = () => new EventEmitter().constructor === EventEmitter;
