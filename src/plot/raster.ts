import type { Range } from "./axis.ts";
import type { Polygons } from "./polygons.ts";

/** A rectangle of a plane, divided into pixels. */
export interface Viewport {
  /** The axes across the picture and up it. */
  readonly axes: readonly [number, number];
  readonly across: Range;
  readonly up: Range;
  readonly width: number;
  readonly height: number;
}

/** Per pixel, in rows from the top, the polygon that covers its centre, or −1. */
export function rasterize({ start, corners }: Polygons, { axes, across, up, width, height }: Viewport): Int32Array {
  const pixels = new Int32Array(width * height).fill(-1);
  const [u, v] = axes;
  const [left, top] = [across[0], up[1]];
  const xScale = width / (across[1] - left);
  const yScale = height / (top - up[0]);
  for (let polygon = 0; polygon + 1 < start.length; polygon++) {
    const first = start[polygon];
    const end = start[polygon + 1];
    let highest = Infinity;
    let lowest = -Infinity;
    for (let k = first; k < end; k++) {
      const y = (top - corners[3 * k + v]) * yScale;
      if (y < highest) highest = y;
      if (y > lowest) lowest = y;
    }
    for (let row = Math.max(0, Math.ceil(highest - 0.5)); row < height && row + 0.5 <= lowest; row++) {
      let from = Infinity;
      let to = -Infinity;
      for (let k = first, before = end - 1; k < end; before = k++) {
        const y0 = (top - corners[3 * before + v]) * yScale - (row + 0.5);
        const y1 = (top - corners[3 * k + v]) * yScale - (row + 0.5);
        if (y0 * y1 > 0 || y0 === y1) continue;
        const x0 = corners[3 * before + u] - left;
        const x = (x0 + ((corners[3 * k + u] - left - x0) * y0) / (y0 - y1)) * xScale;
        if (x < from) from = x;
        if (x > to) to = x;
      }
      // A hair of overlap, so that rounding leaves no pixel between two neighbours.
      const last = Math.min(width - 1, Math.floor(to - 0.5 + 1e-6));
      for (let column = Math.max(0, Math.ceil(from - 0.5 - 1e-6)); column <= last; column++)
        pixels[row * width + column] = polygon;
    }
  }
  return pixels;
}
