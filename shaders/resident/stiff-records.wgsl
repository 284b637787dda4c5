// Starts the records of shaders/stiff.wgsl at `output` if `isFirst`, and else takes their contents over. It visits them.
#include resident/cells

fn visit(k: u32) {
  let i = fields[VISITING_ORDER + k];
  let record = parameters.output + STIFF_HEADER + STIFF_SUMS * k;
  if (parameters.isFirst == 0u) {
    sums[i] = Sum(sums[record + 1u].whole, 0.0);
    return;
  }
  let stiffness = max(real(RATE + i), real(STEEPEST + i)) * parameters.duration / f32(1u << parameters.cap);
  sums[record] = Sum(i32(i), stiffness);
  sums[record + 1u] = sums[i];
  sums[record + 3u] = Sum(0, stiffness);
}
