import type { Network } from "../compute/network.ts";
import { TRACE } from "../compute/properties.ts";
import type { Pause } from "../diagnostics/pause.ts";
import { volumeAndBoreLinks } from "../discretization/two-point.ts";
import type { PressureField } from "../equations/pressure-field.ts";
import type { Residual } from "../equations/residual.ts";
import { CompressibleStorage, RigidStorage, type StorageStep } from "../equations/storage.ts";
import { CAPILLARY, GLOBAL_EXCESS } from "../flux/sides.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import { shareOf } from "../physics/share.ts";
import { withinBounds } from "./bounds.ts";
import { type CoupledAlgebras, CprSolver } from "./cpr.ts";
import { newton, PLAIN_ITERATIONS } from "./newton.ts";
import { solveEntry } from "./relaxation.ts";
import { type PressureStage, TOLERANCE } from "./pressure.ts";
import type { Work } from "./work.ts";

/** Empirical: each linear solve reduces the residual this much, and Newton's method ends on an update this small. */
const REDUCTION = 1e-3;

/** The fully implicit step: Newton's method on both balances of every volume, and on the rate of every well. */
export class CoupledSolver {
  private readonly linear: CprSolver;

  constructor(
    private readonly network: Network,
    private readonly residual: Residual,
    private readonly pressure: PressureStage,
    algebras: CoupledAlgebras,
    private readonly work: Work,
    private readonly pause: Pause,
  ) {
    this.linear = new CprSolver(network.volumes.count + network.boreCount, volumeAndBoreLinks(network), algebras);
  }

  /**
   * The saturation, and a flux that fits what is stored, at the end of a step. The wells keep the modes that they have in
   * `from`, the field at its start. Throws a `ConvergenceError` if the step is too long.
   */
  async solve(
    start: Float64Array,
    from: PressureField,
    time: number,
    duration: number,
    storage?: StorageStep,
  ): Promise<{ saturation: Float64Array; field: PressureField }> {
    const { network, residual, pressure, linear, work } = this;
    const { law } = residual;
    const { cells, fluids } = law;
    const { count, poreVolume } = network.volumes;
    const { jacobian } = linear;
    const saturation = start.slice();
    law.moveTo(start);
    const { field, floating, pinned } = pressure.resume(from, time);
    // The global pressure is the unknown, since pw jumps wherever a chopped update moves pc less than was foreseen.
    const global = field.potential.map((x, i) => x + law.cells.of(i, GLOBAL_EXCESS));
    const negligible = (TRACE * sumOfMagnitudes(poreVolume)) / duration;
    const term =
      storage && fluids
        ? new CompressibleStorage(storage, cells, fluids, field.potential)
        : new RigidStorage(poreVolume, start, duration);
    // Compression can take an immobile phase out of the range in which it is mobile.
    const bounded = (i: number, own: number): number =>
      storage ? Math.max(0, Math.min(1, own)) : withinBounds(network, i, start[i], own);

    const linearize = (iteration: number): number => {
      if (iteration > 0) law.moveTo(saturation, iteration > 1);
      for (let i = 0; i < count; i++) field.potential[i] = global[i] - law.cells.of(i, GLOBAL_EXCESS);
      if (fluids) {
        law.pressTo(field.potential, saturation);
        law.moveTo(saturation, true);
      }
      for (const platen of pressure.terminals.platens) platen.follow(field, time);
      residual.atPressure(field, pressure.ports, jacobian);
      residual.addStorage(term, saturation);
      return sumOfMagnitudes(residual.total) + sumOfMagnitudes(residual.wetting.subarray(0, count));
    };
    // A volume's own pressure first balances its total flux, and is then eliminated from its wetting balance.
    const given = { field, ports: pressure.ports };
    const evaluateVolume = (i: number): void => {
      const { own } = residual;
      let first = 0;
      const isSmall = (change: number): boolean =>
        change <= 10 * REDUCTION * (first ||= change) ||
        change * own.totalByPressure * duration <= TOLERANCE * poreVolume[i];
      law.cells.set(i, saturation[i]);
      solveEntry(global, i, -Infinity, Infinity, isSmall, () => {
        field.potential[i] = global[i] - law.cells.of(i, GLOBAL_EXCESS);
        fluids?.set(i, field.potential[i], cells.of(i, CAPILLARY));
        residual.ofVolume(i, term, saturation[i], given);
        return own.total / own.totalByPressure || 0;
      });
      const share = own.wettingByPressure / own.totalByPressure || 0;
      residual.wetting[i] -= share * own.total;
      residual.damping[i] -= share * own.totalBySaturation;
    };
    // Near equilibrium many faces sit on kinks, and the last digits would take longer than all the rest.
    const isSolved = (iteration: number, moved: number): boolean => {
      const slack = Math.min(1 / REDUCTION, 3 ** Math.max(0, iteration + 1 - PLAIN_ITERATIONS));
      const allowed =
        slack * (10 * TOLERANCE * sumOfMagnitudes(field.flux) + negligible) + linear.roundingFloor(global);
      return moved <= REDUCTION * Math.cbrt(slack) && sumOfMagnitudes(residual.total) <= allowed;
    };
    let change: Float64Array = new Float64Array(0);
    const update = async (moved: number): Promise<Float64Array> => {
      const reduction = Math.max(REDUCTION, Math.min(10 * REDUCTION, moved));
      const found = await linear.solve(residual.total, residual.wetting.subarray(0, count), pinned, reduction);
      work.newtonIterations++;
      work.newtonKrylovIterations += found.iterations;
      work.cellUpdates += count;
      change = found.pressure;
      return found.saturation;
    };
    const advance = (share: number): void => {
      for (let i = 0; i < count; i++) global[i] += share * change[i];
      field.borePotential.forEach((_, bore) => (field.borePotential[bore] += share * change[count + bore]));
    };
    linear.reset();
    await newton(
      {
        unknowns: "pressure and saturation",
        residual,
        jacobian,
        linearize,
        isSolved,
        update,
        advance,
        evaluateVolume,
        bounded,
      },
      saturation,
      this.pause,
    );
    pressure.level(field, from, saturation, floating);
    if (storage && fluids && pressure.storage) {
      const share = storage.start.share.map((_, i) => shareOf(saturation[i], fluids.ratio(i)));
      const content = pressure.storage.contents(field.potential, storage.poreVolume, share);
      pressure.storage.linearize(field.potential, { ...storage, end: { content, share } });
    }
    pressure.balance(field, saturation, time);
    return { saturation, field };
  }

  dispose(): void {
    this.linear.dispose();
  }
}
