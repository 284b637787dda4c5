import { type Network, NONE } from "../compute/network.ts";
import { invertDefinite } from "../linalg/small-matrix.ts";
import type { DarcyProblem, DarcySolution } from "./darcy.ts";
import type { HybridLayout } from "./hybrid-layout.ts";

/**
 * The volumes' own equations. The outward fluxes u of one obey x_volume − x_ends = R·u, with
 * R = diag(1/(t·λ)) + (M − diag(1/t))/λ*, where λ is each face's mobility and λ* the largest of them.
 * So a face that the two-point flux would close, as at a capillary seal, is closed here too.
 */
export class MixedElements {
  /** The blocks B = R⁻¹. */
  readonly conductance: Float64Array;
  /** Per arm, the sum of its row of B. */
  readonly toCentre: Float64Array;
  /** Per arm, as `evaluate` found it, in m³/s. */
  readonly outflow: Float64Array;
  /** Per arm, what is added to the potential of its node. */
  private readonly bias: Float64Array;
  /** Per volume, 1/λ*. */
  private readonly fluidity: Float64Array;
  private readonly rise: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly layout: HybridLayout,
  ) {
    const armCount = layout.link.length;
    this.conductance = new Float64Array(layout.correction.length);
    this.toCentre = new Float64Array(armCount);
    this.outflow = new Float64Array(armCount);
    this.bias = new Float64Array(armCount);
    this.fluidity = new Float64Array(network.volumes.count);
    this.rise = new Float64Array(layout.mostArms);
  }

  /** Takes over a problem's coefficients. */
  set(problem: DarcyProblem): void {
    const { conductance, toCentre, bias } = this;
    const { armStart, blockStart, link, transmissibility, correction, faceNode } = this.layout;
    for (let i = 0; i < this.fluidity.length; i++) {
      const first = armStart[i];
      const size = armStart[i + 1] - first;
      const at = blockStart[i];
      const fluidity = (this.fluidity[i] = 1 / (this.referenceMobility(problem, i) || Infinity));
      for (let k = at; k < at + size * size; k++) conductance[k] = fluidity * correction[k];
      for (let j = 0; j < size; j++) {
        const half = link[first + j];
        const c = half >> 1;
        if (half < 0) bias[first + j] = problem.portPotential[~half];
        else bias[first + j] = half % 2 === 0 ? -problem.offset[c] : faceNode[c] === NONE ? problem.offset[c] : 0;
        for (let k = 0; k < size; k++) {
          if (link[first + k] < 0)
            bias[first + j] -= conductance[at + size * j + k] * problem.portRate[~link[first + k]];
        }
        const mobility = half < 0 ? problem.portMobility[~half] : problem.mobility[c];
        conductance[at + (size + 1) * j] += 1 / (transmissibility[first + j] * mobility);
      }
      invertDefinite(conductance, at, size);
      for (let j = 0; j < size; j++) {
        let sum = 0;
        for (let k = 0; k < size; k++) sum += conductance[at + size * j + k];
        toCentre[first + j] = sum;
      }
    }
  }

  /** Sets the outflows, and the volumes' potentials, that go with the potentials `x` of the nodes. */
  evaluate(potential: Float64Array, x: Float64Array, { portRate }: DarcyProblem): void {
    const { conductance, toCentre, bias, outflow, rise } = this;
    const { armStart, blockStart, link, node, centre } = this.layout;
    for (let i = 0; i < centre.length; i++) {
      const first = armStart[i];
      const size = armStart[i + 1] - first;
      if (centre[i] !== NONE) potential[i] = x[centre[i]];
      let inflow = 0;
      let total = 0;
      for (let j = 0, arm = first; j < size; j++, arm++) {
        rise[j] = (node[arm] === NONE ? 0 : x[node[arm]]) - potential[i] + bias[arm];
        outflow[arm] = link[arm] < 0 ? -portRate[~link[arm]] : 0;
        inflow += toCentre[arm] * rise[j] - outflow[arm];
        total += toCentre[arm];
      }
      const change = centre[i] === NONE && total > 0 ? inflow / total : 0;
      potential[i] += change;
      for (let j = 0, at = blockStart[i]; j < size; j++) {
        let sum = 0;
        for (let k = 0; k < size; k++) sum += conductance[at++] * (change - rise[k]);
        outflow[first + j] += sum;
      }
    }
  }

  /** Sets the fluxes of a solution from the outflows. Where the two sides of a face differ, the tighter counts more. */
  report({ flux, portFlux, portTrace, potential }: DarcySolution, problem: DarcyProblem): void {
    const { outflow } = this;
    const { link, transmissibility } = this.layout;
    const { connections, ports } = this.network;
    flux.fill(0, 0, connections.interiorCount);
    for (let arm = 0; arm < link.length; arm++) {
      const half = link[arm];
      if (half < 0) portFlux[~half] = -outflow[arm];
      else {
        const share = connections.transmissibility[half >> 1] / transmissibility[arm];
        flux[half >> 1] += (half % 2 === 0 ? share : -share) * outflow[arm];
      }
    }
    for (let arm = 0; portTrace && arm < link.length; arm++) {
      if (link[arm] >= 0) continue;
      const volume = ports.volume[~link[arm]];
      portTrace[~link[arm]] = potential[volume] - this.dropToFace(problem, volume, arm);
    }
  }

  private referenceMobility(problem: DarcyProblem, volume: number): number {
    const { armStart, link } = this.layout;
    const { mobility, portFaceMobility = problem.portMobility } = problem;
    let largest = 0;
    for (let arm = armStart[volume]; arm < armStart[volume + 1]; arm++) {
      const half = link[arm];
      largest = Math.max(largest, half < 0 ? portFaceMobility[~half] : mobility[half >> 1]);
    }
    return largest;
  }

  private dropToFace(
    { portMobility, portFaceMobility = portMobility }: DarcyProblem,
    volume: number,
    arm: number,
  ): number {
    const { armStart, blockStart, link, transmissibility, correction } = this.layout;
    const first = armStart[volume];
    const size = armStart[volume + 1] - first;
    let drop = this.outflow[arm] / (transmissibility[arm] * portFaceMobility[~link[arm]] || Infinity);
    for (let k = 0; k < size; k++) {
      drop +=
        this.fluidity[volume] * correction[blockStart[volume] + size * (arm - first) + k] * this.outflow[first + k];
    }
    return drop;
  }
}
