import type { Network } from "../compute/network.ts";
import { CellProperties } from "../compute/properties.ts";
import { GlobalFormulation } from "../decomposition/global-pressure.ts";
import { interfacePressure } from "../decomposition/interface-solvers.ts";
import { withoutTotalFlux } from "../decomposition/stagnant-rocks.ts";
import { darcySolver } from "../discretization/darcy-solver.ts";
import type { DarcySolver } from "../discretization/darcy.ts";
import { stagnantRocks } from "../discretization/network.ts";
import { connectedPieces, type Pieces } from "../discretization/regions.ts";
import { StoragePorts } from "../discretization/storage-ports.ts";
import { CellFluids } from "../equations/cell-fluids.ts";
import { FaceLaw } from "../equations/face-law.ts";
import { PhaseFormulation } from "../equations/formulation.ts";
import type { Interior } from "../solve/interior.ts";
import { PressureStage } from "../solve/pressure.ts";
import type { RunSetting } from "./methods.ts";

/** Assembles the pressure solve that the model's options name. */
export function pressureStage(setting: RunSetting): PressureStage {
  const { model, network, backend } = setting;
  const { host } = backend.algebra;
  const pieces = connectedPieces(network);
  const fluids = network.hasStorage ? new CellFluids(model, network, host) : undefined;
  const law = new FaceLaw(network, new CellProperties(network, fluids, host), fluids);
  const plain =
    model.solver.formulation === "global"
      ? new GlobalFormulation(network, law.cells)
      : host.keep(new PhaseFormulation(law));
  const stagnant = stagnantRocks(model);
  const formulation = stagnant.includes(true) ? withoutTotalFlux(plain, network, stagnant) : plain;
  const solverOn = (own: Network): DarcySolver =>
    interfacePressure({ ...setting, network: own }, pieces) ?? darcySolver(model, own, backend.algebra, pieces);
  const takesStorage = network.twoPoint && model.solver.pressure === "monolithic";
  const solver = fluids && !takesStorage ? new StoragePorts(network, solverOn) : solverOn(network);
  return new PressureStage({ ...setting, law, pieces, formulation, solver });
}

/** The pressure solve of a model's rim, on the host, around an interior that solves its linear problems. */
export function rimPressureStage(setting: RunSetting, pieces: Pieces, interior: Interior & DarcySolver): PressureStage {
  const { model, network } = setting;
  const fluids = network.hasStorage ? new CellFluids(model, network) : undefined;
  const law = new FaceLaw(network, new CellProperties(network, fluids), fluids);
  const formulation = new PhaseFormulation(law);
  return new PressureStage({ ...setting, law, pieces, formulation, solver: interior, interior });
}
