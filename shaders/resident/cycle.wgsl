// The operations of the multigrid on one row. A level solves A·x = RIGHT, and a cycle leaves its result in CYCLED. On a
// level that is visited twice, FIRST_RESULT keeps that of the first visit. The smoother is that of shaders/sparse.wgsl.

// Not stored: one sweep from zero, and the result of two with the coarse correction added.
const SCALED_RIGHT = VECTOR_COUNT;
const CORRECTED = VECTOR_COUNT + 1u;

fn stored(vector: u32, row: u32) -> f32 {
  return values[vectorAt(vector, row)];
}

fn store(vector: u32, row: u32, value: f32) {
  values[vectorAt(vector, row)] = value;
}

// A row that is left to the smoother has NONE.
fn aggregateOf(row: u32) -> u32 {
  return pattern[parts.aggregates + row];
}

fn memberStart(row: u32) -> u32 {
  return parts.members + pattern[parts.memberStarts + row];
}

// The factor on the coarse correction that is being added.
var<private> overcorrection: f32;

fn element(vector: u32, row: u32) -> f32 {
  if (vector == SCALED_RIGHT) { return FIRST_DAMPING * stored(RECIPROCAL, row) * stored(RIGHT, row); }
  if (vector != CORRECTED) { return stored(vector, row); }
  let coarse = aggregateOf(row);
  if (coarse == NONE) { return stored(CYCLED, row); }
  return stored(CYCLED, row) + overcorrection * (stored(FIRST_RESULT, coarse) + stored(CYCLED, coarse));
}

// (A·x)_i = rowSum_i·x_i + Σ weight_ij·(x_i − x_j)
fn product(vector: u32, row: u32) -> f32 {
  let own = element(vector, row);
  var sum = stored(ROW_SUM, row) * own;
  let end = endEntry(row);
  for (var entry = firstEntry(row); entry < end; entry += SLICE) { sum += values[entry] * (own - element(vector, columnOf(entry))); }
  return sum;
}

fn relaxed(vector: u32, row: u32, damping: f32) -> f32 {
  return element(vector, row) + damping * stored(RECIPROCAL, row) * (stored(RIGHT, row) - product(vector, row));
}

fn restrictResidual(row: u32) {
  var sum = 0.0;
  for (var k = memberStart(row); k < memberStart(row + 1u); k++) { sum += stored(RIGHT, pattern[k]) - product(CYCLED, pattern[k]); }
  store(RIGHT, row, sum);
}

// Pᵀ·A·P
fn sumCoarseRow(row: u32) {
  clearRow(row);
  var rowSum = 0.0;
  for (var k = memberStart(row); k < memberStart(row + 1u); k++) {
    let member = pattern[k];
    rowSum += stored(ROW_SUM, member);
    for (var entry = firstEntry(member); entry < endEntry(member); entry += SLICE) {
      let column = aggregateOf(columnOf(entry));
      if (column == NONE) { rowSum += values[entry]; } else if (column != row) { values[entryOf(row, column)] += values[entry]; }
    }
  }
  store(ROW_SUM, row, rowSum);
}

fn invertDiagonal(row: u32) {
  var diagonal = stored(ROW_SUM, row);
  for (var entry = firstEntry(row); entry < endEntry(row); entry += SLICE) { diagonal += values[entry]; }
  store(RECIPROCAL, row, ratio(1.0, diagonal));
}

// The inverse of the coarsest matrix follows the vectors.
fn solveExactly(row: u32, level: Operation) {
  var sum = 0.0;
  let inverse = vectorAt(VECTOR_COUNT, COARSEST * (row - level.firstRow));
  for (var j = level.firstRow; j < level.endRow; j++) { sum += values[inverse + j - level.firstRow] * stored(RIGHT, j); }
  store(CYCLED, row, sum);
}

// Anything smaller may be flushed to zero.
fn ratio(numerator: f32, denominator: f32) -> f32 {
  return select(0.0, numerator / denominator, denominator >= 0x1p-126f);
}

// The first twelve bits. Products of such numbers are exact.
fn shortened(value: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(value) & 0xfffff000u);
}

// The solution moves by exactly the multiple of the direction that the residual does, so they never drift apart.
fn advance(row: u32, sums: vec4f) -> f32 {
  let length = shortened(ratio(sums.y, sums.x));
  let p = stored(DIRECTION, row);
  let moved = plus(toFixed(PASCAL * length * shortened(p)), toFixed(PASCAL * length * (p - shortened(p))));
  solution[row] = plus(solution[row], moved);
  store(RIGHT, row, stored(RIGHT, row) - length * stored(IMAGE, row));
  return abs(stored(RIGHT, row));
}

// Returns the row's terms of the operation's sums. Only the first five are ever fused.
fn operate(kind: u32, row: u32, level: Operation, sums: vec4f) -> vec4f {
  switch (kind) {
    case PRESMOOTH: { store(CYCLED, row, relaxed(SCALED_RIGHT, row, SECOND_DAMPING)); }
    case RESTRICT: { restrictResidual(row); }
    case SOLVE_EXACTLY: { solveExactly(row, level); }
    case PROLONG: {
      overcorrection = level.overcorrection;
      store(SCRATCH, row, relaxed(CORRECTED, row, FIRST_DAMPING));
    }
    case POSTSMOOTH: { store(CYCLED, row, relaxed(SCRATCH, row, SECOND_DAMPING)); }
#if OPERATION
    case REVISIT: {
      store(FIRST_RESULT, row, stored(CYCLED, row));
      store(RIGHT, row, stored(RIGHT, row) - product(CYCLED, row));
    }
    case SUM_COARSE: { sumCoarseRow(row); invertDiagonal(row); }
    case BEGIN: {
      invertDiagonal(row);
      solution[row] = Fixed();
      store(DIRECTION, row, 0.0);
      store(IMAGE, row, 0.0);
      return vec4f(abs(stored(RIGHT, row)));
    }
    case PROJECT: { return vec4f(stored(CYCLED, row), stored(DIRECTION, row), 0.0, 0.0) * stored(IMAGE, row); }
    case TURN: { store(DIRECTION, row, stored(CYCLED, row) - ratio(sums.x, sums.y) * stored(DIRECTION, row)); }
    case MULTIPLY: {
      store(IMAGE, row, product(DIRECTION, row));
      return vec4f(stored(IMAGE, row), stored(RIGHT, row), 0.0, 0.0) * stored(DIRECTION, row);
    }
    case ADVANCE: { return vec4f(advance(row, sums)); }
#endif
    default: {}
  }
  return vec4f();
}
