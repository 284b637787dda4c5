// One tile of y = A·x, of the residual y = b − A·x, or of the Jacobi sweep y = x + ω·(b − A·x)/d.
#include grid

struct Parameters {
  firstRow: u32,
  rows: u32,
  damping: f32,
  earlierDamping: f32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
// Where each slice starts, and then the entries' columns.
@group(0) @binding(1) var<storage, read> pattern: array<u32>;
// The rows' sums, and then the entries' weights.
@group(0) @binding(2) var<storage, read> values: array<f32>;
@group(0) @binding(3) var<storage, read_write> y: array<f32>;
@group(0) @binding(4) var<storage, read> x: array<f32>;
#if RESIDUAL
@group(0) @binding(5) var<storage, read> b: array<f32>;
#elif RELAX
@group(0) @binding(5) var<storage, read> b: array<f32>;
@group(0) @binding(6) var<storage, read> reciprocal: array<f32>;
#endif

fn unknown(i: u32) -> f32 {
#if FROM_ZERO
  // x is bound to b. A sweep from zero only scales it, and so needs no dispatch of its own.
  return parameters.earlierDamping * reciprocal[i] * x[i];
#else
  return x[i];
#endif
}

// (A·x)_i = rowSum_i·x_i + Σ weight_ij·(x_i − x_j)
fn rowProduct(row: u32, own: f32) -> f32 {
  let firstColumn = (parameters.rows + SLICE - 1u) / SLICE + 1u;
  let end = pattern[row / SLICE + 1u];
  var sum = values[row] * own;
  for (var k = pattern[row / SLICE] + row % SLICE; k < end; k += SLICE) {
    sum += values[parameters.rows + k] * (own - unknown(pattern[firstColumn + k]));
  }
  return sum;
}

@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
  let row = threadIndex(thread);
  if (row >= parameters.rows) { return; }
  let i = parameters.firstRow + row;
  let own = unknown(i);
  let product = rowProduct(row, own);
#if RESIDUAL
  y[i] = b[i] - product;
#elif RELAX
  y[i] = own + parameters.damping * reciprocal[i] * (b[i] - product);
#else
  y[i] = product;
#endif
}
