// What a volume stores, as in src/solve/storage-equation.ts. Its content is W = V·(1 + ω), and ω is its swell.
// Every factor is held as its excess over 1, so that differences between them keep their digits.
#include resident/pressure-curves

// 1/bw − 1 and 1/bn − 1
fn roomsOf(i: u32) -> vec2f {
  return -fluidsOf(i).xy / (1.0 + fluidsOf(i).xy);
}

// c/bw + (1 − c)/bn − 1
fn roomAt(i: u32, share: f32) -> f32 {
  return dot(vec2f(share, 1.0 - share), roomsOf(i));
}

// (1 + x)·(1 + y) − 1
fn compounded(x: f32, y: f32) -> f32 {
  return x + y + x * y;
}

struct Release {
  // In m³/s, and how much of that may be rounding.
  rate: f32,
  rounding: f32,
  // In m³/(Pa·s).
  conductance: f32,
}

// The volume balance of IMPES. The properties must stand at the next potential.
fn releaseOf(i: u32) -> Release {
  let pw = pressureOf(i, parameters.next + POTENTIAL);
  let pn = pw + sideOf(i).z;
  let pores = rockCurve(i, 0u, pn);
  let misfit = parameters.kept * real(MISFIT + i);
  let swell = real(parameters.endSwell + i);
  let share = plainOf(parameters.endShare, i);
  let f = fractionOf(i);
  let perRoom = 1.0 / (1.0 + roomAt(i, f));
  let gained = (compounded(misfit, pores.x) - compounded(swell, roomAt(i, share))) * perRoom;
  let rooms = 1.0 + roomsOf(i);
  let amounts = (1.0 + swell) * vec2f(share, 1.0 - share) + gained * vec2f(f, 1.0 - f);
  let yields = dot(amounts * rooms * rooms, vec2f(fluidCurve(i, 0u, pw).y, fluidCurve(i, 1u, pn).y));
  let capacity = max(0.0, ((1.0 + misfit) * pores.y + yields) * perRoom);
  let size = abs(misfit) + abs(pores.x) + abs(swell) + length(roomsOf(i)) + capacity * (abs(pw) + abs(pn));
  let perTime = real(PORES + i) / parameters.duration;
  return Release(perTime * (real(parameters.present + SWELL + i) - swell - gained), perTime * ROUNDING * size, perTime * capacity);
}
