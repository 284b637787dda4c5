// The `webgpu` package polls a busy device at every turn of the event loop. Left to spin, that takes a core, and its
// garbage stops the thread for tens of milliseconds at a time.

/** A chosen bound: a sleep is this share of the wait so far, and so prolongs it by about as much at most. */
const SHARE = 0.02;

/** A chosen bound: the longest sleep, in ms. It delays signals, which a run heeds ten times a second. */
const LONGEST = 10;

const neverSet = new Int32Array(new SharedArrayBuffer(4));

/** Spaces the polls until `work` has settled, and returns it. */
export function spacingPolls<Value>(work: Promise<Value>): Promise<Value> {
  const start = performance.now();
  let next = setImmediate(function sleep(): void {
    Atomics.wait(neverSet, 0, 0, Math.min(LONGEST, SHARE * (performance.now() - start)));
    next = setImmediate(sleep);
  });
  return work.finally(() => clearImmediate(next));
}
