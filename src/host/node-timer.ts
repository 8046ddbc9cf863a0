const { notify, waitAsync } = Atomics as typeof Atomics & {
  waitAsync(cell: Int32Array, index: number, value: number, ms: number): { value: unknown };
};

/**
 * Fake timers replace the globals and the exports of `node:timers`, perhaps before megaspy loads.
 * They cannot reach the engine's own timeout of a wait on shared memory.
 */
export function startTimer(ms: number, ring: () => void): () => void {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  // That wait does not keep the process alive, but a port with a listener does.
  const { port1: port } = new (process.getBuiltinModule('node:worker_threads').MessageChannel)();
  port.on('message', () => {});
  let isRunning = true;
  const stop = (): void => {
    isRunning = false;
    notify(cell, 0);
    port.close();
  };
  void Promise.resolve(waitAsync(cell, 0, 0, ms).value).then(() => {
    if (!isRunning) return;
    stop();
    ring();
  });
  return stop;
}
