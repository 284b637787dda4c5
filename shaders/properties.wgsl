// A side of a face is (λw, λn, pc, α), as in src/flux/sides.ts. src/backend/webgpu/tables.ts lays `tables` out.
// It starts with one entry per rock: where its list starts, its lowest saturation, its intervals per unit and its
// largest α. The rows follow the list. Each is its saturation in two parts, 1/width and width, and then a side.

// f = λw/(λw + λn). Division is not correctly rounded, so x/x need not be 1.
fn fractionalFlow(mobility: vec2f) -> f32 {
  if (mobility.x <= 0.0) { return 0.0; }
  return select(mobility.x / (mobility.x + mobility.y), 1.0, mobility.y <= 0.0);
}

// In units, exactly while it is near the row.
fn aboveRow(row: u32, saturation: i32) -> f32 {
  return f32(saturation - i32(tables[row].x) - i32(tables[row].y));
}

fn tableRow(rock: u32, saturation: i32) -> u32 {
  let range = tables[rock];
  let list = u32(range.x);
  let interval = u32(clamp((f32(saturation) - range.y) * range.z, 0.0, f32(INTERVALS)));
  var row = list + INTERVALS / 4u + 1u + 2u * u32(tables[list + interval / 4u][interval % 4u]);
  while (aboveRow(row, saturation) >= tables[row].w) { row += 2u; }
  return row;
}

fn shareOfRow(row: u32, saturation: i32) -> f32 {
  return max(0.0, aboveRow(row, saturation)) * tables[row].z;
}

fn lookUp(rock: u32, saturation: i32) -> vec4f {
  let row = tableRow(rock, saturation);
  return tables[row + 1u] + shareOfRow(row, saturation) * (tables[row + 3u] - tables[row + 1u]);
}

fn largestKirchhoff(rock: u32) -> f32 {
  return tables[rock].w;
}
