import { type Network, NONE } from "../compute/network.ts";
import { type DarcyProblem, type DarcySolution, portConductance } from "../discretization/darcy.ts";
import { ghostConnection } from "../discretization/ghosts.ts";
import { setGhostOpen } from "../discretization/network.ts";
import { along } from "../mesh/mesh.ts";
import type { Model } from "../model/model.ts";
import { type BoundaryControl, controlAt } from "../model/terminals.ts";
import { type Formulation, type PhaseState, pressureExcess } from "./formulation.ts";

/** Opens the ghosts of the boundaries that hold a saturation at `time`, and writes it into `saturation`. */
export function holdBoundaries(saturation: Float64Array, model: Model, network: Network, time: number): void {
  const { ports, volumes } = network;
  model.boundaries.forEach((boundary, terminal) => {
    const held = controlAt(boundary, time).saturation;
    for (let port = ports.start[terminal]; port < ports.start[terminal + 1]; port++) {
      if (ports.ghost[port] === NONE) continue;
      setGhostOpen(network, port, held !== undefined);
      saturation[volumes.count + ports.ghost[port]] =
        held === "previous" ? saturation[ports.volume[port]] : (held ?? 0);
    }
  });
}

/** p + ρ·g·(x − datum), or p itself with no datum, in Pa. */
function facePressure({ fluids, gravity }: Model, control: BoundaryControl, pressure: number, head: number): number {
  if (!control.datum) return pressure;
  return pressure + fluids[control.phase].density * (head - along(gravity, Float64Array.from(control.datum), 0));
}

export interface PortContext {
  readonly model: Model;
  readonly network: Network;
  readonly formulation: Formulation;
}

/** Sets the ports of every boundary and source. */
export function setBoundariesAndSources(
  problem: DarcyProblem,
  { model, network: { ports, volumes }, formulation }: PortContext,
  phases: PhaseState,
  potential: Float64Array,
  time: number,
): void {
  const setRate = (terminal: number, rate = 0): void => {
    for (let port = ports.start[terminal]; port < ports.start[terminal + 1]; port++) {
      problem.portRate[port] = rate * ports.share[port];
      problem.portMobility[port] = 0;
    }
  };
  const firstSource = model.boundaries.length + model.wells.length;
  model.sources.forEach((source, k) => setRate(firstSource + k, controlAt(source, time).rate));
  model.boundaries.forEach((boundary, terminal) => {
    const control = controlAt(boundary, time);
    setRate(terminal, control.rate);
    if (control.pressure === undefined) return;
    const held = control.saturation !== undefined;
    for (let port = ports.start[terminal]; port < ports.start[terminal + 1]; port++) {
      const outside = held ? volumes.count + ports.ghost[port] : ports.volume[port];
      const faceX =
        facePressure(model, control, control.pressure, ports.head[port]) -
        model.fluids.wetting.density * ports.head[port] -
        pressureExcess(formulation, phases, outside, control.phase);
      if (held) formulation.setHeldPort(problem, port, phases, potential, faceX);
      else formulation.setOpenPort(problem, port, phases, faceX);
    }
  });
}

/** Sets the boundaries anew for a solved potential, and returns how far that moves the flux through held faces, in m³/s. */
export function heldFaceMisfit(
  problem: DarcyProblem,
  context: PortContext,
  phases: PhaseState,
  { potential, portFlux }: DarcySolution,
  time: number,
): number {
  const { network } = context;
  if (network.volumes.ghostCount === 0) return 0;
  setBoundariesAndSources(problem, context, phases, potential, time);
  return portFlux.reduce((sum, flux, port) => {
    if (ghostConnection(network, port) === undefined) return sum;
    const drop = problem.portPotential[port] - potential[network.ports.volume[port]];
    return sum + Math.abs(problem.portRate[port] + portConductance(network, problem, port) * drop - flux);
  }, 0);
}
