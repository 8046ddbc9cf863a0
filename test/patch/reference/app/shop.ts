import fs, { readFileSync } from 'node:fs';
import * as fsNamespace from 'node:fs';
import os, { EOL } from 'node:os';
import { distance } from 'fastest-levenshtein';
import { LRUCache } from 'lru-cache';
import picomatch from 'picomatch';
import { greet } from './greeting.js';
import { basename, hostname, levy, NEWLINE, RETRIES, taxes } from './outer-barrel.js';
import anonymous, { Ledger, ledger } from './tax.js';
import timeout from './timeout.js';

export const viaBarrels = () => [levy(100), taxes.tax(100), RETRIES];
export const viaDefaults = () => [anonymous(), timeout];
export const useLedgers = () => [new Ledger().add(), ledger.add()];
export const readEveryWay = async (path: string) => [
  readFileSync(path, 'utf8'),
  fs.readFileSync(path, 'utf8'),
  fsNamespace.readFileSync(path, 'utf8'),
  (await import('node:fs')).readFileSync(path, 'utf8'),
];
export const readLater = (path: string) => fs.promises.readFile(path, 'utf8');
export const builtInsViaBarrels = () => [basename('/a/b'), hostname()];
export const lineEnds = () => [EOL, os.EOL, NEWLINE];
export const usePackages = () => [
  distance('a', 'b'),
  picomatch('a')('a'),
  picomatch.isMatch('a', 'a'),
];
export const makeCache = () => new LRUCache({ max: 1 });
export const download = async () => (await fetch('data:,real')).text();
export const greeting = () => greet();
