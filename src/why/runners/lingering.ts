/** Mocha and `node:test` wait for whatever a test left open, and a run may skip the line that closes it. */
const { setTimeout, clearTimeout } = globalThis;
const exit = process.exit.bind(process);

/** How long a process may go on after its last test. */
const LINGER = 2000;
/** For the runner's summary to be printed. */
const LAST_WORDS = 200;

/** Gives a function that calls it off. `isLoaded` settles when no more tests can be declared. */
export function exitIfLingering(isLoaded?: () => Promise<unknown>): () => void {
  let isOff = false;
  const timer = setTimeout(() => {
    Promise.resolve(isLoaded?.()).then(leave, leave);
  }, LINGER).unref();

  function leave(): void {
    if (isOff) return;
    process.emit('beforeExit', 0);
    setTimeout(() => exit(), LAST_WORDS).unref();
  }

  return () => {
    isOff = true;
    clearTimeout(timer);
  };
}
