// The pressure's matrix on the device: its aggregates, and the terms that the rim adds to it.
import type { SparseMatrix, SparsePattern } from "../compute/algebra.ts";
import { NONE } from "../compute/network.ts";
import { type DarcyProblem, type DarcySolution, joinsFreeBore, portConductance } from "../discretization/darcy.ts";
import { floatingRegions } from "../discretization/regions.ts";
import { volumeAndBoreLinks } from "../discretization/two-point.ts";
import { entryAt, linkedMatrix, zeroMatrix } from "../linalg/sparse.ts";
import type { Device, PassParameters } from "./device.ts";
import { DeviceMultigrid, MULTIGRID_DEFINITIONS } from "./multigrid.ts";

export class PressureMatrix {
  private readonly pattern: SparsePattern;
  /** Per piece, a conductance of the size of those around its first volume, in m³/(Pa·s). */
  private readonly pins: Float64Array;
  /** The aggregates for a uniform mobility, and the wells that were free when they were chosen. */
  private standing: { readonly multigrid: DeviceMultigrid; readonly freeBores: string } | undefined;
  /** Those chosen for the matrix of a solve in which the standing ones did badly. */
  private fitted: DeviceMultigrid | undefined;

  constructor(private readonly device: Device) {
    const { model, network, pieces } = device.setting;
    const { a, b, transmissibility, interiorCount } = network.connections;
    const { size, rowStart, upperStart, column } = linkedMatrix(
      network.volumes.count + network.boreCount,
      volumeAndBoreLinks(network),
    ).matrix;
    this.pattern = { size, rowStart, upperStart, column };
    const sums = new Float64Array(network.volumes.count);
    for (let c = 0; c < interiorCount; c++) {
      sums[a[c]] += transmissibility[c];
      sums[b[c]] += transmissibility[c];
    }
    this.pins = Float64Array.from(pieces.first, (i) => sums[i] / model.fluids.wetting.viscosity || 1);
  }

  /** Queues the assembly of the interior's lines and of the rim's problem, whose ports carry the fluxes of `solution`. */
  assemble(problem: DarcyProblem, solution: DarcySolution, parameters: PassParameters): DeviceMultigrid {
    const multigrid = this.multigridFor(problem);
    const arrays = { 3: multigrid.pattern, 4: multigrid.values };
    this.device.run("assemble", parameters, this.pattern.size, { definitions: MULTIGRID_DEFINITIONS, arrays });
    multigrid.add(this.rimTerms(multigrid, problem, solution));
    return multigrid;
  }

  /** Chooses aggregates for the values that a multigrid was last given. They hold until `reset`. */
  async refit(multigrid: DeviceMultigrid): Promise<void> {
    const [matrix] = await this.device.read(multigrid.matrixReading(zeroMatrix(this.pattern)));
    this.reset();
    this.fitted = new DeviceMultigrid(this.device.setting.gpu, matrix);
  }

  reset(): void {
    this.fitted?.dispose();
    this.fitted = undefined;
  }

  private multigridFor(problem: DarcyProblem): DeviceMultigrid {
    const freeBores = problem.boreFree.join();
    if (this.standing?.freeBores !== freeBores) {
      this.reset();
      this.standing?.multigrid.dispose();
      this.standing = {
        multigrid: new DeviceMultigrid(this.device.setting.gpu, this.uniformMatrix(problem)),
        freeBores,
      };
    }
    return this.fitted ?? this.standing.multigrid;
  }

  private uniformMatrix(problem: DarcyProblem): SparseMatrix {
    const { network } = this.device.setting;
    const { connections, ports, volumes } = network;
    const matrix = zeroMatrix(this.pattern);
    const join = (i: number, j: number, weight: number): void => {
      matrix.weight[entryAt(matrix, i, j)] += weight;
      matrix.weight[entryAt(matrix, j, i)] += weight;
    };
    for (let c = 0; c < connections.interiorCount; c++)
      join(connections.a[c], connections.b[c], connections.transmissibility[c]);
    ports.volume.forEach((i, port) => {
      if (joinsFreeBore(network, problem, port))
        join(i, volumes.count + ports.bore[port], ports.transmissibility[port]);
    });
    return matrix;
  }

  /** As `TwoPointSolver` has the ports, the wells and the pins. */
  private rimTerms(
    multigrid: DeviceMultigrid,
    problem: DarcyProblem,
    { portFlux }: DarcySolution,
  ): Map<number, number> {
    const { pattern } = this;
    const { network, pieces, rim } = this.device.setting;
    const { ports, volumes } = network;
    const terms = new Map<number, number>();
    const add = (place: number, value: number): void => void terms.set(place, value + (terms.get(place) ?? 0));
    const entry = (i: number, j: number): number =>
      multigrid.placeOfEntry(i, entryAt(pattern, i, j) - pattern.rowStart[i]);
    ports.volume.forEach((i, port) => {
      const conductance = portConductance(network, problem, port);
      const bore = joinsFreeBore(network, problem, port) ? volumes.count + ports.bore[port] : NONE;
      add(multigrid.placeOf("RIGHT", i), portFlux[port]);
      if (bore === NONE) return add(multigrid.placeOf("ROW_SUM", i), conductance);
      add(multigrid.placeOf("RIGHT", bore), -portFlux[port]);
      add(entry(i, bore), conductance);
      add(entry(bore, i), conductance);
    });
    problem.boreFree.forEach((free, bore) => {
      add(multigrid.placeOf(free ? "RIGHT" : "ROW_SUM", volumes.count + bore), free ? problem.boreRate[bore] : 1);
    });
    for (const {
      pieces: [piece],
    } of floatingRegions(rim.network, rim.pieces, problem))
      add(multigrid.placeOf("ROW_SUM", pieces.first[piece]), this.pins[piece]);
    return terms;
  }
}
