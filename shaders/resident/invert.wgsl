// Inverts the coarsest matrix in one workgroup, a row to a lane, by Gauss and Jordan's elimination. Each pivot is found
// from its row's sum, as Grassmann, Taksar and Heyman do, so that nothing is ever subtracted.
#include resident/levels

struct Parameters {
  firstRow: u32,
  size: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> pattern: array<u32>;
@group(0) @binding(2) var<storage, read_write> values: array<f32>;

// A row has the inverse in the columns that are done, the weights in the others, and then its sum.
var<workgroup> pivotRow: array<f32, COARSEST + 1u>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(local_invocation_index) i: u32) {
  locateParts();
  let size = parameters.size;
  var own: array<f32, COARSEST + 1u>;
  if (i < size) {
    let row = parameters.firstRow + i;
    for (var entry = firstEntry(row); entry < endEntry(row); entry += SLICE) { own[columnOf(entry) - parameters.firstRow] += values[entry]; }
    own[size] = values[vectorAt(ROW_SUM, row)];
  }
  for (var p = 0u; p < size; p++) {
    if (i == p) {
      var pivot = 0.0;
      for (var j = p + 1u; j <= size; j++) { pivot += own[j]; }
      own[p] = 1.0;
      // A vanishing pivot marks a free constant, which the result leaves at zero.
      let reciprocal = select(0.0, 1.0 / pivot, pivot >= 0x1p-126f);
      for (var j = 0u; j <= size; j++) { own[j] *= reciprocal; }
      pivotRow = own;
    }
    workgroupBarrier();
    if (i != p) {
      let factor = own[p];
      own[p] = 0.0;
      for (var j = 0u; j <= size; j++) { own[j] += factor * pivotRow[j]; }
    }
    workgroupBarrier();
  }
  for (var j = 0u; j < size && i < size; j++) { values[vectorAt(VECTOR_COUNT, COARSEST * i) + j] = own[j]; }
}
