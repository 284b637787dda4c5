// The matrices of all levels of the multigrid, as src/resident/levels.ts lays them out. Rows are numbered on from level
// to level. `values` has the entries' weights in slices, and then the vectors. `pattern` starts with where its parts are.

const ROWS_AT = 0u;
const VECTORS_AT = 1u;
const COLUMNS_AT = 2u;
const AGGREGATES_AT = 3u;
const MEMBER_STARTS_AT = 4u;
const MEMBERS_AT = 5u;
const SLICES = 6u;

fn vectorAt(vector: u32, row: u32) -> u32 {
  return pattern[VECTORS_AT] + vector * pattern[ROWS_AT] + row;
}

fn firstEntry(row: u32) -> u32 {
  return pattern[SLICES + row / SLICE] + row % SLICE;
}

fn endEntry(row: u32) -> u32 {
  return pattern[SLICES + row / SLICE + 1u];
}

// Padding points at the row itself, with no weight.
fn columnOf(entry: u32) -> u32 {
  return pattern[pattern[COLUMNS_AT] + entry];
}

fn entryOf(row: u32, column: u32) -> u32 {
  var entry = firstEntry(row);
  while (columnOf(entry) != column && entry + SLICE < endEntry(row)) { entry += SLICE; }
  return entry;
}

fn clearRow(row: u32) {
  for (var entry = firstEntry(row); entry < endEntry(row); entry += SLICE) { values[entry] = 0.0; }
}
