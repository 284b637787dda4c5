// One tile of y = A·x for a matrix of 2 × 2 blocks, or of the block Jacobi sweep y = x + ω·D⁻¹·(b − A·x).
#include grid

struct Parameters {
  firstRow: u32,
  rows: u32,
  damping: f32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
// As in sparse.wgsl, with a block by rows in place of each number.
@group(0) @binding(1) var<storage, read> pattern: array<u32>;
@group(0) @binding(2) var<storage, read> values: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> y: array<vec2f>;
#if FROM_FIRST
// Only the first unknown of each row is given, and the second is 0.
@group(0) @binding(4) var<storage, read> x: array<f32>;
#else
@group(0) @binding(4) var<storage, read> x: array<vec2f>;
#endif
#if RELAX
@group(0) @binding(5) var<storage, read> b: array<vec2f>;
@group(0) @binding(6) var<storage, read> inverses: array<vec4f>;
#endif

fn unknowns(i: u32) -> vec2f {
#if FROM_FIRST
  return vec2f(x[i], 0.0);
#else
  return x[i];
#endif
}

fn times(block: vec4f, pair: vec2f) -> vec2f {
  return vec2f(dot(block.xy, pair), dot(block.zw, pair));
}

@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
  let row = threadIndex(thread);
  if (row >= parameters.rows) { return; }
  let i = parameters.firstRow + row;
  let own = unknowns(i);
  let firstColumn = (parameters.rows + SLICE - 1u) / SLICE + 1u;
  var product = times(values[row], own);
  for (var k = pattern[row / SLICE] + row % SLICE; k < pattern[row / SLICE + 1u]; k += SLICE) {
    product += times(values[parameters.rows + k], own - unknowns(pattern[firstColumn + k]));
  }
#if RELAX
  y[i] = own + parameters.damping * times(inverses[i], b[i] - product);
#else
  y[i] = product;
#endif
}
