// Copies what the host needs of a volume on the rim, as src/resident/device.ts reads it. It visits the rim.
#include resident/fields

fn visit(place: u32) {
  let i = fields[RIM_VOLUMES + place];
  let record = RIM_RECORDS + RIM_RECORD * place;
  setPair(record, 0u, pairOf(parameters.next + POTENTIAL, i));
  setPair(record, 1u, pairOf(parameters.saturation, i));
  setPair(record, 2u, vec2u(fields[parameters.next + SWELL + i], fields[CLASS_OF + i]));
}
