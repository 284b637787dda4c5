// What every pass of the resident step starts with. `fields` holds all its arrays, at the offsets of
// src/resident/layout.ts. A pass defines `visit`, which takes one volume unless it says otherwise.
#include grid
#include sum
#include tile
#include resident/fixed

// Offsets in `fields`, and then numbers. Each pass says what it makes of them.
struct Parameters {
  threads: u32,
  present: u32,
  next: u32,
  potential: u32,
  pressedAt: u32,
  saturation: u32,
  flux: u32,
  otherFlux: u32,
  nextFlux: u32,
  endSwell: u32,
  endShare: u32,
  source: u32,
  output: u32,
  isFirst: u32,
  sums: u32,
  record: u32,
  cap: u32,
  duration: f32,
  reach: f32,
  kept: f32,
  fewest: f32,
  least: f32,
  most: f32,
  scale: f32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read_write> fields: array<u32>;
@group(0) @binding(2) var<storage, read_write> tile: array<u32>;

// A saturation below this is rounding.
const TRACE = 1e-7;

// What a few operations leave of a number, as a share of it.
const ROUNDING = 0x1p-21f;

// Far below any rate or conductance, and a safe divisor.
const TINY = 0x1p-100f;

fn real(at: u32) -> f32 {
  return bitcast<f32>(fields[at]);
}

fn setReal(at: u32, value: f32) {
  fields[at] = bitcast<u32>(value);
}

fn pairOf(start: u32, i: u32) -> vec2u {
  return vec2u(fields[start + 2u * i], fields[start + 2u * i + 1u]);
}

fn setPair(start: u32, i: u32, value: vec2u) {
  fields[start + 2u * i] = value.x;
  fields[start + 2u * i + 1u] = value.y;
}

fn sumOf(start: u32, i: u32) -> Sum {
  let words = pairOf(start, i);
  return Sum(bitcast<i32>(words.x), bitcast<f32>(words.y));
}

fn setSum(start: u32, i: u32, sum: Sum) {
  setPair(start, i, vec2u(bitcast<u32>(sum.whole), bitcast<u32>(sum.rest)));
}

// A saturation or a share, from 0 to 1.
fn plainOf(start: u32, i: u32) -> f32 {
  return f32(sumOf(start, i).whole) / UNITS;
}

fn sumChange(after: Sum, before: Sum) -> f32 {
  return (f32(after.whole - before.whole) + (after.rest - before.rest)) / UNITS;
}

fn setWord(at: u32, plane: u32, value: u32) {
  tile[at + plane * SLICE] = value;
}

fn setNumber(at: u32, plane: u32, value: f32) {
  setWord(at, plane, bitcast<u32>(value));
}

// A connection, as one of its volumes meets it.
struct Link {
  at: u32,
  c: u32,
  a: u32,
  b: u32,
  other: u32,
  // 0 if that volume is side a.
  side: u32,
  // The sign of a flux into that volume.
  inward: f32,
}

fn isLink(i: u32, at: u32) -> bool {
  return at < endOf(i) && word(at, NEIGHBOUR) != NONE;
}

fn linkAt(i: u32, at: u32) -> Link {
  let j = word(at, NEIGHBOUR);
  let side = word(at, CLASS_AND_SIDE) >> 16u;
  let isA = side == 0u;
  return Link(at, word(at, CONNECTION), select(j, i, isA), select(i, j, isA), j, side, select(1.0, -1.0, isA));
}

// A pass over connections takes each from one volume. The host has those to ghosts in the pressure equation.
fn leads(link: Link) -> bool {
  return link.side == 0u || link.other >= COUNT;
}

fn leadsInterior(link: Link) -> bool {
  return link.side == 0u && link.other < COUNT;
}

// A volume's place on the rim, or NONE.
fn rimPlace(i: u32) -> u32 {
  return word(headOf(i), PORT);
}

// x_a − x_b, in Pa.
fn dropOver(link: Link, potential: u32) -> f32 {
  return inPascals(minus(pairOf(potential, link.a), pairOf(potential, link.b)));
}

// The total flux of a connection's line at a drop, in m³/s.
fn onLine(c: u32, drop: f32) -> f32 {
  return real(LINE_FLUX + c) + real(LINE_CONDUCTANCE + c) * (drop - real(LINE_DROP + c));
}

// u + (u − u_old)·reach
fn carriedFlux(c: u32) -> f32 {
  let now = real(parameters.flux + c);
  return now + parameters.reach * (now - real(parameters.otherFlux + c));
}

#if SURVEY
#include resident/survey
#else
@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
  let i = threadIndex(thread);
  if (i < parameters.threads) { visit(i); }
}
#endif
