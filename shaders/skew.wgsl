// Moves α onto a face's normal line, for a centroid that lies off it.
// `skew` holds each volume's place and time class, then where each half's terms start, then (neighbour, weight) pairs.

fn shifted(side: vec4f, half: u32, rock: u32, tick: u32) -> vec4f {
  let start = 2u * parameters.total + half;
  var shift = 0.0;
  for (var k = skew[start]; k < skew[start + 1u]; k += 2u) {
    let neighbour = propertiesOf(skew[2u * skew[k]], phaseOf(skew[2u * skew[k] + 1u], tick));
    shift += bitcast<f32>(skew[k + 1u]) * (neighbour.z - side.z);
  }
  return vec4f(side.xy, shiftedKirchhoff(side.z, shift, largestKirchhoff(rock)), side.w);
}
