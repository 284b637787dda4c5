// y = 0, y = every STRIDE-th entry of x, or y += sign·numerator/denominator·x.
#include grid

struct Parameters {
  size: u32,
  sign: i32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read_write> y: array<f32>;
#if COPY
@group(0) @binding(2) var<storage, read> x: array<f32>;
#elif ADD_SCALED
@group(0) @binding(2) var<storage, read> x: array<f32>;
@group(0) @binding(3) var<storage, read> numerator: f32;
@group(0) @binding(4) var<storage, read> denominator: f32;

// Anything smaller may be flushed to zero.
const SMALLEST_NORMAL = 0x1p-126f;
#endif

@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
  let i = threadIndex(thread);
  if (i >= parameters.size) { return; }
#if COPY
  y[i] = x[STRIDE * i];
#elif ADD_SCALED
  if (abs(denominator) < SMALLEST_NORMAL) { return; }
  y[i] += f32(parameters.sign) * (numerator / denominator) * x[i];
#else
  y[i] = 0.0;
#endif
}
