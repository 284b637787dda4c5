// Kernels on which a careless translation would differ from JavaScript.
import { compiled } from "../../src/compute/host.ts";
import type { int } from "../../src/physics/integers.ts";

const SCRATCH = new Float64Array(4);
const BYTES = new Uint8Array(1);

export function division(first: int, end: int, x: number): number {
  return first / end + (end >> 1) * x;
}

export function widening(first: int, end: int, x: number): number {
  let sum = 0;
  let before = 0;
  for (let i = first; i < end; i++) {
    before = sum;
    sum += x / 3;
  }
  return before * end;
}

export function largeNumerals(first: int, end: int, x: number): number {
  const written = 3_000_000_000;
  const folded = 100_000 * 100_000;
  return first * written + end * folded + x;
}

export function truth(first: int, end: int, x: number): number {
  return (x || end) + (first && 0.5) + (x ? 10 : 20) + (!x || first > end ? 100 : 200);
}

export function extremes(first: int, end: int, x: number): number {
  return Math.min(end, x, 2.5) + Math.max(first, x) * Math.sign(x) + Math.sqrt(Math.abs(x)) ** 2;
}

export function order(first: int, end: int, x: number): number {
  let i = 0;
  SCRATCH[i++] = x;
  SCRATCH[i++] = i;
  SCRATCH[--i] += SCRATCH[i + 1] = end;
  BYTES[0] = 250 + end;
  return SCRATCH[0] + 10 * SCRATCH[1] + 100 * SCRATCH[2] + BYTES[0] + first;
}

export function scopes(first: int, end: int, x: number): number {
  let sum = x;
  for (let i = first; i < end; i++) {
    const x = i * i;
    if (x === 4) continue;
    if (x > 30) break;
    sum += x;
  }
  return sum * x;
}

interface Curve {
  readonly kind: "line" | "square";
  at(x: number): number;
}

class Line implements Curve {
  readonly kind = "line";
  constructor(private readonly slope: number) {}
  at(x: number): number {
    return this.slope * x;
  }
}

class Square implements Curve {
  readonly kind = "square";
  last = 0;
  at(x: number): number {
    return (this.last = x * x);
  }
}

const LINE = new Line(3);
const SQUARE = new Square();

function valueOn(curve: Curve, x: number, shift: number = 1): number {
  return curve.at(x + shift);
}

export function dispatch(first: int, end: int, x: number): number {
  return valueOn(LINE, x) + valueOn(SQUARE, x, end) + SQUARE.last * first;
}

export function strings(first: int, end: int, x: number): number {
  const name = first > 0 ? "some" : "";
  return (name ? x : end) + (name === "some" ? 1 : 2);
}

compiled({ division, widening, largeNumerals, truth, extremes, order, scopes, dispatch, strings });
