// A volume's row of a tile, as src/backend/webgpu/link-tiles.ts lays it out: its own planes, and then its links.

const LINK_STRIDE = LINK_PLANES * SLICE;

fn headOf(row: u32) -> u32 {
  return tile[row / SLICE] + row % SLICE;
}

fn firstLink(head: u32) -> u32 {
  return head + ROW_PLANES * SLICE;
}

// A row that is shorter than its slice ends with links to NONE.
fn endOf(row: u32) -> u32 {
  return tile[row / SLICE + 1u];
}

fn word(at: u32, plane: u32) -> u32 {
  return tile[at + plane * SLICE];
}

fn number(at: u32, plane: u32) -> f32 {
  return bitcast<f32>(word(at, plane));
}
