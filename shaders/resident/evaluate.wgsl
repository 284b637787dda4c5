// Moves a volume or a ghost to `saturation`, and its fluids to `potential` with the pc of `pressedAt`.
#include resident/cells
#if STORAGE
#include resident/pressure-curves
#endif

fn visit(i: u32) {
  var densities = vec2f(0.0, real(DENSITY_CONTRAST));
  var weights = vec2f(1.0);
#if STORAGE
  var own = i;
  if (i >= COUNT) { own = fields[GHOST_VOLUMES + i - COUNT]; }
  let pw = pressureOf(own, parameters.potential);
  let pn = pw + sideAt(own, sumOf(parameters.pressedAt, own).whole, weights).z;
  var factors: vec4f;
  for (var k = 0u; k < 4u; k++) { factors[k] = fluidCurve(own, k, select(pn, pw, k % 2u == 0u)).x; }
  weights = (1.0 + rockCurve(own, 1u, pn).x) * (1.0 + factors.zw);
  properties[FLUIDS + i] = vec4f(factors.xy, weights);
  let region = fluidRegion(own);
  let surface = vec2f(real(region + 4u), real(region + 5u));
  densities = vec2f(real(region + 6u) + surface.x * factors.x, dot(surface * (1.0 + factors.xy), vec2f(1.0, -1.0)));
#endif
  let saturation = sumOf(parameters.saturation, i).whole;
  let side = sideAt(i, saturation, weights);
  properties[SIDES + i] = side;
  properties[EXTRAS + i] = vec4f(densities, excessAt(i, saturation), fractionalFlow(side.xy));
}
