import type { Network } from "../compute/network.ts";
import type { CellProperties } from "../compute/properties.ts";
import { inSeries } from "../discretization/transmissibility.ts";
import type { Formulation } from "../equations/formulation.ts";
import { Linearized } from "../flux/laws.ts";
import { FRACTION, GLOBAL_EXCESS, KIRCHHOFF, NONWETTING, WETTING } from "../flux/sides.ts";
import { kirchhoffSum, pathOf, positionOfSum, traceAt } from "./traces.ts";

/**
 * Equation (2.4), the global pressure p = pw + χ, for x = p − ρw·Φ: u = T·(λw + λn)·(xa − xb − (1 − f)·G). Between
 * rocks the phase pressures are continuous, which is equation (2.9a), so p jumps by the difference in χ at the
 * interface's pc.
 */
export class GlobalFormulation implements Formulation {
  readonly isGlobal = true;
  readonly startsFromFlux = false;
  private readonly total = new Linearized();

  constructor(
    private readonly network: Network,
    private readonly cells: CellProperties,
  ) {}

  totalAtDrop(c: number, drop: number): Linearized {
    const { cells, network } = this;
    const { connections, interfaces, volumes } = network;
    const [a, b] = [connections.a[c], connections.b[c]];
    const [totalA, totalB] = [this.mobility(a), this.mobility(b)];
    const [shareA, shareB] = [1 - cells.of(a, FRACTION), 1 - cells.of(b, FRACTION)];
    const buoyancy = network.densityContrast * (volumes.gravityPotential[b] - volumes.gravityPotential[a]);
    const line = (mobility: number, offset: number): Linearized => {
      const conductance = connections.transmissibility[c] * mobility;
      this.total.set(conductance * (drop + offset), conductance, 0, 0);
      return this.total;
    };
    if (c < connections.interfaceCount) {
      const [halfA, halfB] = [interfaces.halfTransmissibility[2 * c], interfaces.halfTransmissibility[2 * c + 1]];
      const weight = shareA * interfaces.halfBuoyancy[2 * c] + shareB * interfaces.halfBuoyancy[2 * c + 1];
      return line(inSeries(halfA * totalA, halfB * totalB) / inSeries(halfA, halfB), this.jump(c) - weight);
    }
    if (c < connections.interiorCount) return line(2 * inSeries(totalA, totalB), (-(shareA + shareB) / 2) * buoyancy);
    // A held face passes the ghost's fluid if that would enter, and the volume's own otherwise.
    const ghostIsA = a >= volumes.count;
    const enters = (ghostIsA ? drop - shareA * buoyancy : shareB * buoyancy - drop) > 0;
    return enters === ghostIsA ? line(totalA, -shareA * buoyancy) : line(totalB, -shareB * buoyancy);
  }

  openness(): number {
    return 1;
  }

  private mobility(volume: number): number {
    return this.cells.of(volume, WETTING) + this.cells.of(volume, NONWETTING);
  }

  /** χb(q) − χa(q), at the interface pc q that balances the capillary fluxes of the two halves. */
  private jump(c: number): number {
    const { network, cells } = this;
    const { a, b } = network.connections;
    const sum = kirchhoffSum(network, c, cells.of(a[c], KIRCHHOFF), cells.of(b[c], KIRCHHOFF));
    const [path, position] = [pathOf(network, c), positionOfSum(network, c, sum)];
    return traceAt(path, 1, position, GLOBAL_EXCESS) - traceAt(path, 0, position, GLOBAL_EXCESS);
  }
}
