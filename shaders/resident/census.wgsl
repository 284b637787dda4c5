// Counts the volumes by the finest class among themselves and their neighbours, and writes the classes into the links.
#include resident/fields

fn visit(i: u32) {
  let head = headOf(i);
  let own = fields[CLASS_OF + i];
  let rate = real(RATE + i);
  var finest = own;
  for (var at = firstLink(head); isLink(i, at); at += LINK_STRIDE) {
    let link = linkAt(i, at);
    let other = fields[CLASS_OF + select(i, link.other, link.other < COUNT)];
    setWord(at, CLASS_AND_SIDE, other | (link.side << 16u));
    finest = max(finest, other);
    if (link.c < SEARCHED && link.side == 0u) { tally(SEARCHED_RATES, max(rate, real(RATE + link.other))); }
  }
  setWord(head, KIND, own | (fields[ROCK_OF + i] << 16u));
  fields[FINEST_AROUND + i] = finest;
  tally(BY_CLASS + min(finest, CLASSES - 1u), 1.0);
  tally(UPDATES, f32(1u << own));
  tally(RATES, rate);
  notePeak(FASTEST, rate, i);
#if STORAGE
  let swells = vec2f(real(parameters.present + SWELL + i), real(parameters.next + SWELL + i));
  tally(STORED_VOLUME, real(PORES + i) * abs(swells.y - swells.x));
  notePeak(EMPTIEST, -swells.y, i);
#endif
}
