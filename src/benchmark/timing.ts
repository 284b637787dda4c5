/** Runs some work `count` times, and waits for it to end. */
export type Repeated = (count: number) => Promise<unknown>;

export async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/**
 * Repeats per second. The time of a single repeat is taken off, so that uploads and the readback do not count, and
 * the repeats are raised until the rest takes `seconds` and outweighs what was taken off.
 */
export async function repeatRate(repeat: Repeated, seconds: number): Promise<number> {
  await repeat(1);
  const fixed = await secondsOf(() => repeat(1));
  const wanted = Math.max(seconds, fixed);
  for (let count = 4; ;) {
    const extra = (await secondsOf(() => repeat(count + 1))) - fixed;
    if (extra >= wanted) return count / extra;
    count = Math.ceil(count * Math.min(8, (1.5 * wanted) / Math.max(extra, 1e-6)));
  }
}
