/**
 * Workers and the checker talk through files in a folder that only their run knows. A worker must wait
 * with no event loop, and that takes neither a thread nor a port.
 */
import type { TypeAnswer, TypeQuestion } from '../questions.js';

export type Request = { warm: string } | { question: TypeQuestion };
export type Response = { answer?: TypeAnswer } | { error: string };

export const FOLDER_VARIABLE = 'MEGASPY_CHECKER';
/** The checker writes this file all the time, with its process id. */
export const HEARTBEAT = 'alive';
export const BEAT_MS = 200;
/** How long the checker may be silent, and how long one request may take. */
export const SILENCE_MS = 10_000;
export const PATIENCE_MS = { warm: 180_000, question: 30_000 };
