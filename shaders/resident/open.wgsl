// How a volume with storage begins a step, as in src/stepping/storage.ts. Its fluids must stand at the present state.
// `reach` carries the last step's displacement on, and `kept` its change in saturation.
#include resident/cells
#include resident/storage

fn visit(i: u32) {
  let present = parameters.present;
  let share = sumOf(present + SHARE, i);
  let pores = rockCurve(i, 0u, pressureOf(i, present + POTENTIAL) + sideOf(i).z).x;
  let room = roomAt(i, plainOf(present + SHARE, i));
  let surplus = compounded(real(present + SWELL + i), room) - pores;
  setReal(MISFIT + i, surplus / (1.0 + pores));
  tally(MISFIT_VOLUME, real(PORES + i) * abs(surplus) / (1.0 + room));
  setReal(FIRST_RATIO + i, ratioExcess(i));
  setSum(START, i, saturationOf(share, ratioExcess(i)));

  let displaced = clamp(UNITS * parameters.reach * real(present + DISPLACED + i), -UNITS, UNITS);
  setSum(EXPECTED_SHARE, i, Sum(clamp(share.whole + i32(displaced), 0, i32(UNITS)), 0.0));
  let saturation = sumOf(present + SATURATION, i).whole;
  let expected = saturation + i32(UNITS * parameters.kept * real(present + CHANGE + i));
  let range = mobileRange(i);
  setSum(EXPECTED, i, Sum(clamp(expected, min(range.x, saturation), max(range.y, saturation)), 0.0));
}
