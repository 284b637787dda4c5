// The `webgpu` package polls a busy device at every turn of the event loop. Left to spin, that takes a core, and its
// garbage stops the thread for tens of milliseconds at a time.

/** Empirical: a sleep is this share of the wait so far, which it can prolong by no more. */
const SHARE = 0.02;

/** Empirical: the longest sleep, in ms, as it also delays signals and messages. */
const LONGEST = 10;

/** Spaces the polls until `work` has settled, and returns it. */
export function spacingPolls<Value>(work: Promise<Value>): Promise<Value> {
  const neverSet = new Int32Array(new SharedArrayBuffer(4));
  const start = performance.now();
  let next = setImmediate(function sleep(): void {
    Atomics.wait(neverSet, 0, 0, Math.min(LONGEST, SHARE * (performance.now() - start)));
    next = setImmediate(sleep);
  });
  return work.finally(() => clearImmediate(next));
}
