// Under gravity, a flux frozen over a long step overshoots and rocks a resting pool. Solving pressure and saturation
// together by backward Euler gives the flux at the step's end instead, which is stable at any step.
import { CoupledSystem } from "../backend/cpu/coupled-system.ts";
import type { Network } from "../compute/network.ts";
import { PROPERTY_STRIDE } from "../compute/properties.ts";
import type { TransportStep } from "../compute/transport.ts";
import { ConvergenceError } from "../diagnostics/errors.ts";
import { ghostConnection } from "../discretization/ghosts.ts";
import { sumOfMagnitudes } from "../linalg/sparse.ts";
import { type PressureField, QUIET_SHARE } from "../pressure/pressure.ts";
import type { FluxResponse, LinearizedFlux, Responder } from "../pressure/response.ts";
import { withinBounds } from "../saturation/bounds.ts";
import { FluxSlopes } from "../saturation/flux-slopes.ts";
import { LARGEST_UPDATE } from "../saturation/implicit.ts";
import { injects, type PortFlow, transportStep } from "./port-exchange.ts";
import type { State } from "./state.ts";

const MOST_ITERATIONS = 10;
const LINEAR_REDUCTION = 1e-3;

/** Newton stops once its update of the saturation, and the divergence as a share of the flux, are below these. */
const SATURATION_TOLERANCE = 1e-3;
const DIVERGENCE_TOLERANCE = 1e-4;

/** The step in u of the difference quotient ∂F/∂u, as a share of the fluxes at hand. */
const FLUX_NUDGE = 1e-6;

/** Newton's method on the total and the wetting balance of every volume, in x and s. */
export class CoupledFlow {
  iterations = 0;
  private readonly system: CoupledSystem;
  private readonly slopes: FluxSlopes;
  /** Per volume, the total rate and the wetting rate that enter and are not stored. */
  private readonly surplus: Float64Array;

  constructor(private readonly network: Network) {
    const { volumes, connections } = network;
    this.system = new CoupledSystem(volumes.count, { ...connections, count: connections.interiorCount });
    this.slopes = new FluxSlopes(network);
    this.surplus = new Float64Array(2 * volumes.count);
  }

  /** The flow at the end of a step from `state`. Throws a `ConvergenceError` if the step is too long. */
  predict(state: State, responder: Responder, duration: number): PortFlow {
    const { network, surplus } = this;
    const { count, poreVolume } = network.volumes;
    const saturation = state.saturation.slice();
    const potential = state.field.potential.slice();
    const quiet = (QUIET_SHARE * sumOfMagnitudes(poreVolume)) / duration;
    for (let iteration = 0, largest = Infinity; iteration <= MOST_ITERATIONS; iteration++) {
      const response = responder.at(saturation, potential);
      const flow = { ...state.field, flux: response.flux, portFlux: response.portFlux };
      this.linearize(response, flow, state.saturation, saturation, duration);
      let divergence = 0;
      for (let i = 0; i < count; i++) divergence += Math.abs(surplus[2 * i]);
      const allowed = DIVERGENCE_TOLERANCE * (sumOfMagnitudes(flow.flux) + quiet) + response.rounding;
      if (largest < SATURATION_TOLERANCE && divergence <= allowed) return responder.balanced(flow);

      this.iterations++;
      for (const i of responder.pinned) this.system.diagonal[4 * i] = 2 * this.system.diagonal[4 * i] || 1;
      const update = this.system.solve(surplus, LINEAR_REDUCTION);
      largest = 0;
      for (let i = 0; i < count; i++) largest = Math.max(largest, Math.abs(update[2 * i + 1]));
      if (!Number.isFinite(largest)) break;
      const damping = Math.min(1, LARGEST_UPDATE / largest);
      for (let i = 0; i < count; i++) {
        potential[i] += damping * update[2 * i];
        saturation[i] = withinBounds(network, i, state.saturation[i], saturation[i] + damping * update[2 * i + 1]);
      }
    }
    throw new ConvergenceError("Newton's method for pressure and saturation together did not converge");
  }

  private linearize(
    response: FluxResponse,
    flow: PressureField,
    start: Float64Array,
    saturation: Float64Array,
    duration: number,
  ): void {
    const { network, system, surplus, slopes } = this;
    const { volumes, connections, ports } = network;
    system.diagonal.fill(0);
    system.offDiagonal.fill(0);
    surplus.fill(0);
    slopes.setSaturation(saturation);
    for (let i = 0; i < volumes.count; i++) {
      system.diagonal[4 * i + 3] = volumes.poreVolume[i] / duration;
      surplus[2 * i + 1] = -system.diagonal[4 * i + 3] * (saturation[i] - start[i]);
    }
    const step = transportStep(network, flow, duration);
    const wetting = network.fluxKind === "upwind" ? response.wetting : this.godunovFlux(response, step);
    for (let c = 0; c < connections.interiorCount; c++) {
      this.addConnection(response, 0, c);
      this.addConnection(wetting, 1, c);
    }
    for (let port = 0; port < ports.count; port++) this.addPort(response, flow, step, port);
  }

  /** Leaves F, ∂F/∂sa and ∂F/∂sb at fixed u in the slopes' result, and returns ∂F/∂u. */
  private evaluate(step: TransportStep, c: number, conductance: number): number {
    const { slopes } = this;
    const u = step.flux[c];
    // 1 Pa sets the scale where nothing flows.
    const nudge = (u < 0 ? -FLUX_NUDGE : FLUX_NUDGE) * (Math.abs(u) + conductance);
    step.flux[c] = u + nudge;
    slopes.evaluate(step, c);
    const moved = slopes.result[0];
    step.flux[c] = u;
    slopes.evaluate(step, c);
    return nudge === 0 ? 0 : Math.max(0, Math.min(1, (moved - slopes.result[0]) / nudge));
  }

  /** F(u, sa, sb), by the chain rule through u. */
  private godunovFlux(total: LinearizedFlux, step: TransportStep): LinearizedFlux {
    const { result } = this.slopes;
    const flux = new Float64Array(total.conductance.length);
    const conductance = new Float64Array(flux.length);
    const bySaturation = new Float64Array(2 * flux.length);
    for (let c = 0; c < flux.length; c++) {
      const share = this.evaluate(step, c, total.conductance[c]);
      flux[c] = result[0];
      conductance[c] = share * total.conductance[c];
      bySaturation[2 * c] = result[1] + share * total.bySaturation[2 * c];
      bySaturation[2 * c + 1] = result[2] + share * total.bySaturation[2 * c + 1];
    }
    return { flux, conductance, bySaturation };
  }

  /** Adds a flux, which leaves a and enters b, to their total (`row` 0) or wetting (1) balance. */
  private addConnection({ flux, conductance, bySaturation }: LinearizedFlux, row: 0 | 1, c: number): void {
    const { diagonal, offDiagonal, entries } = this.system;
    for (let side = 0; side < 2; side++) {
      const i = side === 0 ? this.network.connections.a[c] : this.network.connections.b[c];
      const sign = side === 0 ? 1 : -1;
      const own = 4 * i + 2 * row;
      const across = 4 * entries[2 * c + 1 - side] + 2 * row;
      diagonal[own] += conductance[c];
      offDiagonal[across] -= conductance[c];
      diagonal[own + 1] += sign * bySaturation[2 * c + side];
      offDiagonal[across + 1] -= sign * bySaturation[2 * c + side];
      this.surplus[2 * i + row] -= sign * flux[c];
    }
  }

  private addPort(response: FluxResponse, flow: PortFlow, step: TransportStep, port: number): void {
    const { network, slopes } = this;
    const i = network.ports.volume[port];
    const rate = flow.portFlux[port];
    const conductance = response.portConductance[port];
    // The wetting rate, and its derivatives by the total rate and by the volume's saturation.
    let share = injects(network, flow, port) ? flow.portFraction[port] : slopes.properties[PROPERTY_STRIDE * i];
    let wetting = share * rate;
    let slope = injects(network, flow, port) ? 0 : rate * slopes.fractionSlope(i);
    const c = ghostConnection(network, port);
    if (c !== undefined) {
      const inward = network.connections.b[c] === i;
      share = this.evaluate(step, c, conductance);
      wetting = inward ? slopes.result[0] : -slopes.result[0];
      slope = inward ? slopes.result[2] : -slopes.result[1];
    }
    const bySaturation = response.portBySaturation[port];
    const { diagonal } = this.system;
    diagonal[4 * i] += conductance;
    diagonal[4 * i + 1] -= bySaturation;
    diagonal[4 * i + 2] += share * conductance;
    diagonal[4 * i + 3] -= slope + share * bySaturation;
    this.surplus[2 * i] += rate;
    this.surplus[2 * i + 1] += wetting;
  }
}
