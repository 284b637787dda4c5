// The matrices of all levels of the multigrid, as src/resident/levels.ts lays them out. Rows are numbered on from level
// to level. `values` has the entries' weights in slices, and then the vectors. `pattern` starts with where its parts are.

struct Parts {
  rows: u32,
  vectors: u32,
  columns: u32,
  aggregates: u32,
  memberStarts: u32,
  members: u32,
}

const SLICES = 6u;

var<private> parts: Parts;

fn locateParts() {
  parts = Parts(pattern[0], pattern[1], pattern[2], pattern[3], pattern[4], pattern[5]);
}

fn vectorAt(vector: u32, row: u32) -> u32 {
  return parts.vectors + vector * parts.rows + row;
}

fn firstEntry(row: u32) -> u32 {
  return pattern[SLICES + row / SLICE] + row % SLICE;
}

fn endEntry(row: u32) -> u32 {
  return pattern[SLICES + row / SLICE + 1u];
}

// Padding points at the row itself, with no weight.
fn columnOf(entry: u32) -> u32 {
  return pattern[parts.columns + entry];
}

fn entryOf(row: u32, column: u32) -> u32 {
  var entry = firstEntry(row);
  while (columnOf(entry) != column && entry + SLICE < endEntry(row)) { entry += SLICE; }
  return entry;
}

fn clearRow(row: u32) {
  for (var entry = firstEntry(row); entry < endEntry(row); entry += SLICE) { values[entry] = 0.0; }
}
