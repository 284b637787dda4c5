// Counts the volumes by the finest class among themselves and their neighbours, and writes the classes into the links.
// A volume whose class lies beyond `cap` is stiff. It takes the substeps of that class, and counts in the next.
#include resident/fields

// The rate of explicit updates that costs as much, in 1/s.
fn chargedRate(i: u32) -> f32 {
  let capped = STIFF_PRICE * f32(1u << parameters.cap) / parameters.duration;
  return select(real(RATE + i), capped, fields[CLASS_OF + i] > parameters.cap);
}

fn visit(i: u32) {
  let head = headOf(i);
  let own = min(fields[CLASS_OF + i], parameters.cap);
  let rate = chargedRate(i);
  var finest = min(fields[CLASS_OF + i], parameters.cap + 1u);
  for (var at = firstLink(head); isLink(i, at); at += LINK_STRIDE) {
    let link = linkAt(i, at);
    let other = min(fields[CLASS_OF + select(i, link.other, link.other < COUNT)], parameters.cap);
    setWord(at, CLASS_AND_SIDE, other | (link.side << 16u));
    finest = max(finest, other);
    if (link.c < SEARCHED && link.side == 0u) { tally(SEARCHED_RATES, max(rate, chargedRate(link.other))); }
  }
  setWord(head, KIND, own | (fields[ROCK_OF + i] << 16u));
  fields[FINEST_AROUND + i] = finest;
  tally(BY_CLASS + min(finest, CLASSES - 1u), 1.0);
  tally(UPDATES, f32(1u << own));
  tally(RATES, rate);
  tally(PORE_RATES, real(PORES + i) * real(RATE + i));
  notePeak(FASTEST, rate, i);
#if STORAGE
  let swells = vec2f(real(parameters.present + SWELL + i), real(parameters.next + SWELL + i));
  tally(STORED_VOLUME, real(PORES + i) * abs(swells.y - swells.x));
  notePeak(EMPTIEST, -swells.y, i);
#endif
}
