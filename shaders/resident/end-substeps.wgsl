// Takes a volume's sum over into the next state. With storage that sum is Mw over the content at the start.
#include resident/cells

fn visit(i: u32) {
  var saturation = sums[i];
#if STORAGE
  let grown = number(headOf(i), STORAGE);
  let share = added(sums[i], -f32(sums[i].whole) * grown / (1.0 + grown));
  setSum(parameters.next + SHARE, i, share);
  saturation = saturationOf(share, ratioExcess(i));
#endif
  setSum(parameters.next + SATURATION, i, saturation);
  setReal(parameters.next + CHANGE + i, sumChange(saturation, sumOf(parameters.present + SATURATION, i)));
}
