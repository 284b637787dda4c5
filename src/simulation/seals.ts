import type { Network } from "../compute/network.ts";
import type { Model } from "../model/model.ts";

const NEARLY_WET = 0.9;

/** The rocks that start wet and touch a rock of lower capillary pressure, and so would hold back a nonwetting pool. */
export function sealingRocks({ rocks }: Model, { connections, volumes }: Network, saturation: Float64Array): string[] {
  const nearlyWet = rocks.map(({ curves: { low, high } }) => low + NEARLY_WET * (high - low));
  const threshold = rocks.map(({ curves }, rock) => curves.pc(nearlyWet[rock]));
  const seals = new Set<string>();
  for (let c = 0; c < connections.contactCount; c++) {
    const [a, b] = [connections.a[c], connections.b[c]];
    const difference = threshold[volumes.rock[a]] - threshold[volumes.rock[b]];
    const tight = difference > 0 ? a : b;
    const rock = volumes.rock[tight];
    if (difference !== 0 && saturation[tight] > nearlyWet[rock]) seals.add(rocks[rock].name);
  }
  return [...seals];
}
