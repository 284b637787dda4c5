// Flexible conjugate gradients under a W-cycle, as a list of operations on the rows of one level each. A dispatch takes
// one of them, or one workgroup takes several in turn. Once the solve has converged, all are empty.
#include grid
#include resident/fixed
#include resident/levels

struct Parameters {
  firstOperation: u32,
  endOperation: u32,
}

struct Progress {
  isDone: u32,
  iterations: u32,
  // Σ|b − A·x| as it is, as it was at first, and as it is wanted, in m³/s.
  residual: f32,
  initial: f32,
  tolerance: f32,
  slack: f32,
  // What each thread of an operation has added up, and the total of that.
  total: vec4f,
  sums: array<vec4f>,
}

struct Operation {
  kind: u32,
  firstRow: u32,
  endRow: u32,
  // Those that share the rows.
  threads: u32,
  overcorrection: f32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> operations: array<Operation>;
@group(0) @binding(2) var<storage, read> pattern: array<u32>;
@group(0) @binding(3) var<storage, read_write> values: array<f32>;
@group(0) @binding(4) var<storage, read_write> progress: Progress;
@group(0) @binding(5) var<storage, read_write> solution: array<Fixed>;

#include resident/cycle

fn take(kind: u32, operation: Operation, thread: u32) {
  if (progress.isDone != 0u || thread >= operation.threads) { return; }
  var sum = vec4f();
  for (var row = operation.firstRow + thread; row < operation.endRow; row += operation.threads) {
    sum += operate(kind, row, operation, progress.total);
  }
  if (kind >= PROJECT) { progress.sums[thread] = sum; }
}

#if TOTALS
var<workgroup> byLane: array<vec4f, WORKGROUP>;

// The solve may stop at up to `slack` times the tolerance once the residual is a small part of the first, as
// `slackTolerance` has it. Below the rounding of that first residual there is nothing to gain.
fn judge(residual: f32, isFirst: bool) {
  if (isFirst) {
    let slackened = min(progress.slack * progress.tolerance, SLACK_SHARE * residual);
    progress.tolerance = max(max(progress.tolerance, slackened), 0x1p-24f * residual);
    progress.initial = residual;
  } else {
    progress.iterations++;
  }
  progress.residual = residual;
  progress.isDone = u32(!(residual > progress.tolerance));
}

fn total(operation: Operation, lane: u32) {
  const BRANCHES = 16u;
  var sum = vec4f();
  for (var k = lane; k < operation.threads; k += WORKGROUP) { sum += progress.sums[k]; }
  byLane[lane] = sum;
  workgroupBarrier();
  if (lane < BRANCHES) {
    for (var k = lane + BRANCHES; k < WORKGROUP; k += BRANCHES) { sum += byLane[k]; }
    byLane[lane] = sum;
  }
  workgroupBarrier();
  if (lane == 0u && progress.isDone == 0u) {
    for (var k = 1u; k < BRANCHES; k++) { sum += byLane[k]; }
    progress.total = sum;
    if (operation.kind > TOTAL) { judge(sum.x, operation.kind == JUDGE_FIRST); }
  }
}
#endif

@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
  locateParts();
#if FUSED
  for (var k = parameters.firstOperation; k < parameters.endOperation; k++) {
    take(operations[k].kind, operations[k], thread.lane);
    storageBarrier();
  }
#elif TOTALS
  total(operations[parameters.firstOperation], thread.lane);
#else
  take(OPERATION, operations[parameters.firstOperation], threadIndex(thread));
#endif
}
