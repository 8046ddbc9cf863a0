import type TS from 'typescript';
import type { Compiler, Program } from './compiler.js';

export interface Context {
  compiler: Compiler;
  program: Program;
}

export interface Reached {
  type: TS.Type;
  /** The syntax that it was declared with, nearest first. */
  syntax: TS.Node[];
  /** The object whose member it is, or whose member gave it. */
  owner?: TS.Type | undefined;
  isOptional?: boolean;
}
