// Lists the volumes from the finest neighbourhood down, so that a tick visits a prefix. It visits one class of a chunk.
#include resident/fields

fn visit(k: u32) {
  let chunk = k / CLASSES;
  var place = fields[CLASS_PLACES + k];
  if (place == NONE) { return; }
  for (var member = fields[CHUNK_START + chunk]; member < fields[CHUNK_START + chunk + 1u]; member++) {
    let i = fields[MEMBERS + member];
    if (fields[FINEST_AROUND + i] != k % CLASSES) { continue; }
    fields[VISITING_ORDER + place] = i;
    place++;
  }
}
