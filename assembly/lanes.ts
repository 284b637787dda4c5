// What the translated kernels call: the functions of src/flux/lanes.ts, two doubles at a time, and a thread's own memory.
// An array is its bare address, with no bounds check.

/** Where this thread's scratch objects go. */
declare const scratch: i32;
declare const scratchBytes: i32;

let allocated: i32 = 0;

function allocate(bytes: i32): i32 {
  const address = scratch + allocated;
  allocated += (bytes + 7) & ~7;
  if (allocated > scratchBytes) unreachable();
  return address;
}

@inline
function square(value: f64): f64 {
  return value * value;
}

/** The scalar conversion converts back, and branches, to see whether the value fits. */
@inline
function truncated(value: f64): i32 {
  return i32x4.extract_lane(i32x4.trunc_sat_f64x2_s_zero(f64x2.splat(value)), 0);
}

@inline
function clamped(value: f64, most: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.pmax(f64x2.splat(0), f64x2.splat(value)), f64x2.splat(most)), 0);
}

@inline
function total(first: v128, second: v128): f64 {
  const sums = f64x2.add(first, second);
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
}

function addScaled(first: i32, end: i32, y: i32, factor: f64, x: i32): void {
  const factors = f64x2.splat(factor);
  let i = first;
  for (; i + 4 <= end; i += 4) {
    v128.store(y + 8 * i, f64x2.add(v128.load(y + 8 * i), f64x2.mul(factors, v128.load(x + 8 * i))));
    v128.store(y + 8 * i, f64x2.add(v128.load(y + 8 * i, 16), f64x2.mul(factors, v128.load(x + 8 * i, 16))), 16);
  }
  for (; i < end; i++) store<f64>(y + 8 * i, load<f64>(y + 8 * i) + factor * load<f64>(x + 8 * i));
}

function addRow(values: i32, to: i32, factor: f64, from: i32, length: i32): void {
  addScaled(0, length, values + 8 * to, factor, values + 8 * from);
}

function dot(first: i32, end: i32, x: i32, y: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i = first;
  for (; i + 4 <= end; i += 4) {
    low = f64x2.add(low, f64x2.mul(v128.load(x + 8 * i), v128.load(y + 8 * i)));
    high = f64x2.add(high, f64x2.mul(v128.load(x + 8 * i, 16), v128.load(y + 8 * i, 16)));
  }
  let sum = total(low, high);
  for (; i < end; i++) sum += load<f64>(x + 8 * i) * load<f64>(y + 8 * i);
  return sum;
}

function norm(first: i32, end: i32, x: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i = first;
  for (; i + 4 <= end; i += 4) {
    low = f64x2.add(low, f64x2.abs(v128.load(x + 8 * i)));
    high = f64x2.add(high, f64x2.abs(v128.load(x + 8 * i, 16)));
  }
  let sum = total(low, high);
  for (; i < end; i++) sum += abs(load<f64>(x + 8 * i));
  return sum;
}
