// Node's `webgpu` package polls a busy device at every turn of the event loop. Left to spin, that takes a core, and its
// garbage stops the thread for tens of milliseconds at a time. Browsers do not poll.
const setImmediate = globalThis.process?.getBuiltinModule?.("node:timers").setImmediate;

/** Empirical: a sleep is this share of the wait so far, which it can prolong by no more. */
const SHARE = 0.02;

/** Empirical: the longest sleep, in ms, as it also delays signals and messages. */
const LONGEST = 10;

/** Spaces the polls until `work` has settled, and returns it. */
export function spacingPolls<Value>(work: Promise<Value>): Promise<Value> {
  if (!setImmediate) return work;
  const neverSet = new Int32Array(new SharedArrayBuffer(4));
  const start = performance.now();
  let isSettled = false;
  const sleep = (): void => {
    if (isSettled) return;
    Atomics.wait(neverSet, 0, 0, Math.min(LONGEST, SHARE * (performance.now() - start)));
    setImmediate(sleep);
  };
  setImmediate(sleep);
  return work.finally(() => (isSettled = true));
}
