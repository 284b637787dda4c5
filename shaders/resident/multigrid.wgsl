// Flexible conjugate gradients under a K-cycle, as a list of operations on the rows of one level each.
// A dispatch takes one of them, or one workgroup takes several in turn. Once the solve has converged, all are empty.
#include grid
#include resident/fixed
#include resident/levels

struct Parameters {
  firstOperation: u32,
  endOperation: u32,
}

// What the host reads, and the sums of the workgroups: two lists, so that one can be read while the other is written.
struct Progress {
  isDone: u32,
  iterations: u32,
  // Σ|b − A·x| as it is, as it was at first, and as it is wanted, in m³/s.
  residual: f32,
  initial: f32,
  tolerance: f32,
  slack: f32,
  sums: array<vec4f, 2u * MOST_GROUPS>,
}

struct Operation {
  kind: u32,
  firstRow: u32,
  endRow: u32,
  // The workgroups of the operation whose sums it reads.
  groups: u32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var<storage, read> operations: array<Operation>;
@group(0) @binding(2) var<storage, read> pattern: array<u32>;
@group(0) @binding(3) var<storage, read_write> values: array<f32>;
@group(0) @binding(4) var<storage, read_write> progress: Progress;
@group(0) @binding(5) var<storage, read_write> solution: array<Fixed>;

#include resident/cycle

var<workgroup> byLane: array<vec4f, WORKGROUP>;

// Every lane gets the sum over all lanes.
fn summed(term: vec4f, lane: u32) -> vec4f {
  const BRANCHES = 16u;
  byLane[lane] = term;
  workgroupBarrier();
  var sum = vec4f();
  if (lane < BRANCHES) {
    for (var k = lane; k < WORKGROUP; k += BRANCHES) { sum += byLane[k]; }
    byLane[lane] = sum;
  }
  workgroupBarrier();
  sum = vec4f();
  for (var k = 0u; k < BRANCHES; k++) { sum += byLane[k]; }
  workgroupBarrier();
  return sum;
}

fn sumsOf(list: u32, groups: u32, lane: u32) -> vec4f {
  var sum = vec4f();
  for (var group = lane; group < groups; group += WORKGROUP) { sum += progress.sums[list * MOST_GROUPS + group]; }
  return summed(sum, lane);
}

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

// The kind of operation, which is known when it is compiled unless one workgroup takes several.
fn kindOf(operation: Operation) -> u32 {
#if OPERATION
  return OPERATION;
#else
  return operation.kind;
#endif
}

@compute @workgroup_size(WORKGROUP)
fn main(thread: Thread) {
  let isDone = progress.isDone != 0u;
  for (var k = parameters.firstOperation; k < parameters.endOperation; k++) {
    let operation = operations[k];
    let kind = kindOf(operation);
    var sums = vec4f();
    if (kind >= ADVANCE) { sums = sumsOf(u32(kind >= JUDGE_FIRST), operation.groups, thread.lane); }
    if (kind >= JUDGE_FIRST) {
      if (thread.lane == 0u && !isDone) { judge(sums.x, kind == JUDGE_FIRST); }
      continue;
    }
    var terms = vec4f();
    let end = select(operation.endRow, 0u, isDone);
    for (var row = operation.firstRow + threadIndex(thread); row < end; row += thread.groups.x * WORKGROUP) {
      terms += operate(kind, row, operation, sums);
    }
    if (kind >= MEASURE && kind <= ADVANCE) {
      let sum = summed(terms, thread.lane);
      let list = u32(kind >= BEGIN);
      if (thread.lane == 0u) { progress.sums[list * MOST_GROUPS + thread.group.x] = sum; }
    }
#if OPERATION
#else
    storageBarrier();
#endif
  }
}
