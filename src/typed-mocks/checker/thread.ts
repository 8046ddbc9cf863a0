/** The checker's thread, which may block for as long as the compiler does. */
import { parentPort, workerData } from 'node:worker_threads';
import type { TypeAnswer } from '../questions.js';
import { loadCompiler, type Program } from './compiler.js';
import { answerQuestion } from './describe.js';
import { Programs } from './programs.js';
import type { Request, Response } from './protocol.js';

const compiler = await loadCompiler(workerData as string);
const programs = new Programs(compiler);
const answers = new WeakMap<Program, Map<string, TypeAnswer>>();

function respond(request: Request): Response {
  if ('warm' in request) {
    programs.refresh();
    programs.programOf(request.warm).checker.getStringType();
    return {};
  }
  const { question } = request;
  const program = programs.programOf(question.origin.file);
  const known = answers.get(program) ?? new Map<string, TypeAnswer>();
  const key = JSON.stringify(question);
  if (!known.has(key))
    answers.set(program, known.set(key, answerQuestion({ compiler, program }, question)));
  return { answer: known.get(key) };
}

parentPort?.on('message', (request: Request) => {
  try {
    parentPort?.postMessage(respond(request));
  } catch (error) {
    parentPort?.postMessage({ error: (error as Error).message });
  }
});
