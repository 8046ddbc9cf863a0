import { typeSource } from '../runtime/type-questions.js';

// Only a file that imports megaspy waits for the compiler.
typeSource.isWanted = true;
typeSource.warm?.();
