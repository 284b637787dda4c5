import { LARGEST_UPDATE } from "../implicit.ts";

const REGROWTH = 1.3;

/**
 * Limits Newton's updates of saturation, volume by volume. α is flat at both ends, so a volume with little storage, as in
 * a fracture, can swing between them for ever. Its limit then shrinks, as in a bisection.
 */
export class Chop {
  private readonly limit: Float64Array;
  private readonly last: Float64Array;

  constructor(size: number) {
    this.limit = new Float64Array(size);
    this.last = new Float64Array(size);
  }

  reset(): void {
    this.limit.fill(LARGEST_UPDATE);
    this.last.fill(0);
  }

  limited(volume: number, update: number): number {
    const [last, limit] = [this.last[volume], this.limit[volume]];
    const swings = update * last < 0 && 2 * Math.abs(update) > Math.abs(last);
    const next = swings ? Math.max(Math.abs(last), limit / 4) / 2 : Math.min(LARGEST_UPDATE, REGROWTH * limit);
    this.limit[volume] = next;
    return Math.max(-next, Math.min(next, update));
  }

  /** Notes the change that was made. */
  moved(volume: number, change: number): void {
    this.last[volume] = change;
  }
}
