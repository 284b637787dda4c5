// y = A·x for a small square matrix, stored by rows.
#include grid

struct Parameters {
  size: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read_write> y: array<f32>;
@group(0) @binding(2) var<storage, read> x: array<f32>;
@group(0) @binding(3) var<storage, read> entries: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
  let i = threadIndex(thread);
  if (i >= parameters.size) { return; }
  var sum = 0.0;
  for (var j = 0u; j < parameters.size; j++) { sum += entries[i * parameters.size + j] * x[j]; }
  y[i] = sum;
}
