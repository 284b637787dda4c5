// Adds the host's terms to `values`. No two have one place.
#include grid

struct Parameters {
  count: u32,
}

struct Term {
  place: u32,
  value: f32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> terms: array<Term>;
@group(0) @binding(2) var<storage, read_write> values: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
  let k = threadIndex(thread);
  if (k < parameters.count) { values[terms[k].place] += terms[k].value; }
}
