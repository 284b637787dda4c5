// coarse = Pᵀ·fine
#include grid

struct Parameters {
  size: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read_write> coarse: array<f32>;
@group(0) @binding(2) var<storage, read> fine: array<f32>;
@group(0) @binding(3) var<storage, read> start: array<u32>;
@group(0) @binding(4) var<storage, read> members: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
  let aggregate = threadIndex(thread);
  if (aggregate >= parameters.size) { return; }
  var sum = 0.0;
  for (var k = start[aggregate]; k < start[aggregate + 1u]; k++) { sum += fine[members[k]]; }
  coarse[aggregate] = sum;
}
