// What gravity and capillarity amount to on a face, as `Drives` in src/flux/laws.ts.

// A side with its χ, and their slopes in the saturation, or along an interface's path.
struct Sloped {
  side: vec4f,
  slope: vec4f,
  excess: vec2f,
}

// g, X and K. Each has its value, and its derivatives by side a and by side b.
struct Drives {
  gravity: vec3f,
  excess: vec3f,
  kirchhoff: vec3f,
}

// θ·(ya − yb) for the shares `kept` of y, whose values and slopes on the two sides are given.
fn sharedFall(share: vec3f, kept: vec2f, values: vec2f, slopes: vec2f) -> vec3f {
  return share * dot(kept, values) + vec3f(0.0, share.x * kept * slopes);
}

// `pull` is G, and `upwinded` the share of each side's pc that acts as gravity does.
fn drivesOf(pull: f32, upwinded: vec2f, a: Sloped, b: Sloped) -> Drives {
  let taken = vec2f(1.0, -1.0) * upwinded;
  let kept = vec2f(1.0, -1.0) - taken;
  let capillarySlopes = vec2f(a.slope.z, b.slope.z);
  let gravity = pull - dot(taken, vec2f(a.side.z, b.side.z));
  let capillary = dot(kept, vec2f(a.side.z, b.side.z));
  let part = cancelled(gravity, capillary);
  var net = vec3f(gravity - part, -taken * capillarySlopes);
  var share = vec3f(uncancelledShare(part, capillary), 0.0, 0.0);
  if (part != 0.0 && part == capillary) {
    net = vec3f(net.x, -(taken + kept) * capillarySlopes);
  } else if (part != 0.0) {
    net = vec3f();
    share = vec3f(share.x, (part / capillary * kept + taken) * capillarySlopes / capillary);
  }
  let excess = sharedFall(share, kept, vec2f(a.excess.x, b.excess.x), vec2f(a.excess.y, b.excess.y));
  return Drives(net, excess, sharedFall(share, kept, vec2f(a.side.w, b.side.w), vec2f(a.slope.w, b.slope.w)));
}

// Without slopes.
fn standing(i: u32) -> Sloped {
  return Sloped(sideOf(i), vec4f(), vec2f(properties[EXTRAS + i].z, 0.0));
}
