// What a volume receives from outside. What leaves goes at its own f, and so changes nothing.

struct Port {
  inflow: f32,
  fraction: f32,
  // The wetting inflow less inflow·fraction, which makes up for rounding them.
  surplus: f32,
}

// q_w − q·f, in m³/s
fn injected(port: Port, fraction: f32) -> f32 {
  return port.inflow * (port.fraction - fraction) + port.surplus;
}
