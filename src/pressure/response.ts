// How the total flux answers to changes in saturation and potential, for a step that solves for both at once.
import type { Network } from "../compute/network.ts";
import { type DarcyProblem, type Flow, joinsFreeBore, portConductance } from "../discretization/darcy.ts";
import { setGhostFluxes } from "../discretization/ghosts.ts";
import { twoPointFluxes } from "../discretization/two-point.ts";
import { saturationNudge } from "../saturation/flux-slopes.ts";
import type { FluxBalancer } from "./flux-balance.ts";
import { type PhaseState, phaseState } from "./formulation.ts";
import type { PhaseFormulation } from "./phase-formulation.ts";
import type { PressureField } from "./pressure.ts";

/** A flux through the interior connections, and its derivatives. */
export interface LinearizedFlux {
  readonly flux: Float64Array;
  /** ∂/∂xa = −∂/∂xb */
  readonly conductance: Float64Array;
  /** ∂/∂sa and ∂/∂sb */
  readonly bySaturation: Float64Array;
}

export interface FluxResponse extends Flow, LinearizedFlux {
  /** The wetting part of the two-point flux, which is the upwind flux. */
  readonly wetting: LinearizedFlux;
  /** Per port, −∂q/∂x and ∂q/∂s of its volume. */
  readonly portConductance: Float64Array;
  readonly portBySaturation: Float64Array;
  /** The divergence that rounding the potentials alone can cause, in m³/s. */
  readonly rounding: number;
}

export interface ResponseContext {
  readonly network: Network;
  readonly formulation: PhaseFormulation;
  readonly balancer: FluxBalancer;
  /** The problem that `setPorts` fills. */
  readonly problem: DarcyProblem;
  readonly setPorts: (phases: PhaseState, field: PressureField) => void;
  /** Whether the field was itself solved with two-point fluxes. */
  readonly twoPoint: boolean;
  /** The volumes whose pressure nothing but a pin fixes. */
  readonly pinned: readonly number[];
}

/**
 * The flux near a solved field: that field's own, plus the change in the two-point flux. On any discretisation it is
 * thus exact at the field itself. A well of given rate keeps its flux in each connection.
 */
export class Responder {
  readonly pinned: readonly number[];
  /** The solved flux less the two-point one. */
  private readonly defect: Flow;

  constructor(
    private readonly context: ResponseContext,
    saturation: Float64Array,
    private readonly field: PressureField,
  ) {
    this.pinned = context.pinned;
    const { flux, portFlux } = this.twoPoint(saturation, field.potential);
    this.defect = {
      flux: context.twoPoint ? flux.fill(0) : flux.map((own, c) => field.flux[c] - own),
      portFlux: context.twoPoint ? portFlux.fill(0) : portFlux.map((own, port) => field.portFlux[port] - own),
    };
  }

  at(saturation: Float64Array, potential: Float64Array): FluxResponse {
    const response = this.twoPoint(saturation, potential);
    this.defect.flux.forEach((defect, c) => (response.flux[c] += defect));
    this.defect.portFlux.forEach((defect, port) => (response.portFlux[port] += defect));
    setGhostFluxes(response, this.context.network);
    return response;
  }

  /** Removes the divergence of a flow from `at`. */
  balanced<Given extends Flow>(flow: Given): Given {
    this.context.balancer.balance(flow, this.context.problem);
    setGhostFluxes(flow, this.context.network);
    return flow;
  }

  private twoPoint(saturation: Float64Array, potential: Float64Array): FluxResponse {
    const { network, formulation, problem } = this.context;
    const { connections, ports, volumes, tables } = network;
    const { a, b, transmissibility, interiorCount } = connections;
    const nudge = saturation.map((s, i) => (i < volumes.count ? saturationNudge(tables[volumes.rock[i]], s) : 0));
    const phases = phaseState(network, saturation);
    const nudged = phaseState(
      network,
      saturation.map((s, i) => s + nudge[i]),
    );

    const moved = this.flowAt(nudged, potential).portFlux;
    const { flux, portFlux } = this.flowAt(phases, potential);
    const conductance = new Float64Array(interiorCount);
    const bySaturation = new Float64Array(2 * interiorCount);
    const wetting = { flux: conductance.slice(), conductance: conductance.slice(), bySaturation: bySaturation.slice() };
    const [own, other] = [new Float64Array(4), new Float64Array(4)];
    let rounding = 0;
    for (let c = 0; c < interiorCount; c++) {
      const drop = potential[a[c]] - potential[b[c]];
      formulation.phaseParts(own, phases, phases, phases, c, drop);
      conductance[c] = transmissibility[c] * problem.mobility[c];
      wetting.conductance[c] = transmissibility[c] * own[0];
      wetting.flux[c] = transmissibility[c] * own[2];
      for (let side = 0; side < 2; side++) {
        formulation.phaseParts(other, phases, side === 0 ? nudged : phases, side === 0 ? phases : nudged, c, drop);
        const scale = transmissibility[c] / nudge[side === 0 ? a[c] : b[c]];
        wetting.bySaturation[2 * c + side] = scale * (other[2] - own[2]);
        bySaturation[2 * c + side] = scale * (other[2] - own[2] + (other[3] - own[3]));
      }
      rounding += 4 * Number.EPSILON * conductance[c] * (Math.abs(potential[a[c]]) + Math.abs(problem.offset[c]));
    }
    return {
      flux,
      portFlux,
      conductance,
      bySaturation,
      wetting,
      portConductance: portFlux.map((_, port) =>
        joinsFreeBore(network, problem, port) ? 0 : portConductance(network, problem, port),
      ),
      portBySaturation: portFlux.map((own, port) => (moved[port] - own) / nudge[ports.volume[port]]),
      rounding,
    };
  }

  private flowAt(phases: PhaseState, potential: Float64Array): Flow {
    const { network, formulation, problem, setPorts } = this.context;
    const { flux, portFlux, borePotential } = this.field;
    const field = {
      ...this.field,
      potential,
      flux: new Float64Array(flux.length),
      portFlux: portFlux.slice(),
      borePotential: borePotential.slice(),
    };
    formulation.setConnections(problem, phases, potential);
    setPorts(phases, field);
    twoPointFluxes(field, network, problem);
    portFlux.forEach((held, port) => joinsFreeBore(network, problem, port) && (field.portFlux[port] = held));
    return field;
  }
}
