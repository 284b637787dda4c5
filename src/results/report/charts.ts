// The charts of a run's solver, of its rocks, and of a comparison.
import { rangeOf } from "../../plot/axis.ts";
import type { Chart, ChartAxis, Line } from "../../plot/chart.ts";
import type { Difference } from "../../simulation/comparison.ts";
import { type Curve, history, inGroups } from "./history.ts";
import { fieldLabel, fluidName, PHASES } from "./quantities.ts";
import type { Reference } from "./reference.ts";
import type { SampledRock, Scene } from "./scene.ts";
import type { Table } from "./table.ts";
import { inUnit, ONE, timeAxis, timeUnit, unitFor, withUnit } from "./units.ts";

/** (in place − injected + produced), less its value after the first step, over the pore volume. */
function volumeError(series: Table, phase: string): Float64Array {
  const [inPlace, injected, produced] = ["in_place", "injected", "produced"].map(
    (what) => series.get(`${phase}_${what}`) ?? [],
  );
  const pores = PHASES.reduce((sum, own) => sum + (series.get(`${own}_in_place`)?.[0] ?? 0), 0);
  const account = Float64Array.from(inPlace).map((volume, k) => volume - injected[k] + produced[k]);
  return account.map((volume) => (volume - account[0]) / pores);
}

function perStep(totals: ArrayLike<number>): Float64Array {
  return Float64Array.from(totals).map((total, k) => Math.max(0, total - (k > 0 ? totals[k - 1] : 0)));
}

const STAGE_NAMES: Readonly<Record<string, string>> = {
  pressureIterations: "pressure Krylov",
  pressureInterface: "pressure interface",
  diffusionGmres: "diffusion GMRES",
  timeCoupling: "time coupling",
  tracerProjection: "tracer projection",
};

export function solverCharts(scene: Scene, series: Table, log?: Table): Chart[] {
  const increments = (key: string, label: string): Curve => ({
    name: label,
    of: (table) => perStep(table.get(key) ?? []),
  });
  const stages = [...(log?.keys() ?? [])].filter((key) => key !== "time" && key !== "cellUpdates");
  const counts = stages.map((key) => increments(key, STAGE_NAMES[key] ?? key.replace(/[A-Z]/, " $&")));
  const errors = PHASES.map((phase) => ({
    name: fluidName(scene, phase),
    of: (table: Table) => volumeError(table, phase),
  }));
  const bySeries = history(scene, series);
  return [
    ...(log
      ? history(scene, log)("Solver iterations", { label: "Iterations per step", withZero: true }, ONE, counts)
      : []),
    ...bySeries("Time step", { label: "Step", log: true }, "time", [increments("time", "step")]),
    ...bySeries("Material balance error", { label: "Error / pore volume" }, ONE, errors),
  ];
}

type ColouredRock = SampledRock & { readonly colour: number };

/** Equal curves would hide each other, so the first rock that has them stands for all. */
function distinct(rocks: readonly ColouredRock[], curvesOf: (rock: SampledRock) => unknown): ColouredRock[] {
  const keys = rocks.map((rock) => JSON.stringify([rock.saturation, curvesOf(rock)]));
  return rocks.flatMap((rock, k) => {
    if (keys.indexOf(keys[k]) < k) return [];
    const names = rocks.filter((_, other) => keys[other] === keys[k]).map(({ name }) => name);
    return [{ ...rock, name: names.length > 2 ? `${rock.name} and ${names.length - 1} more` : names.join(" and ") }];
  });
}

function hysteresisCharts(rocks: readonly ColouredRock[], x: ChartAxis, label: string): Chart[] {
  const lines = distinct(rocks, ({ krn, krnImbibition }) => [krn, krnImbibition]).flatMap(
    ({ name, saturation, krn, krnImbibition, colour }): Line[] =>
      krnImbibition
        ? [
            { name: `${name} drainage`, x: saturation, y: krn, colour, style: "dashed" },
            { name: `${name} imbibition`, x: saturation, y: krnImbibition, colour },
          ]
        : [],
  );
  return lines.length > 0 ? [{ title: `Hysteresis of ${label}`, x, y: { label: "Relative permeability" }, lines }] : [];
}

export function rockCharts(scene: Scene, reference?: Reference): Chart[] {
  const x = { label: fieldLabel("saturation", scene), range: [0, 1] } as const;
  // A deck has krw, kro and krg.
  const [wetting, nonwetting] = PHASES.map((phase) => `kr${(scene.deck ? fluidName(scene, phase) : phase)[0]}`);
  const given = (key: string, size: number, colour: number): Line[] => {
    const [along, values] = ["saturation", key].map((name) => reference?.table.get(name));
    if (reference?.against !== "saturation" || !along || !values) return [];
    return [{ name: `${key}, reference`, x: along, y: inUnit(values, size), colour, style: "points" }];
  };
  return inGroups(scene.rocks.map((rock, colour) => ({ ...rock, colour }))).flatMap((group) => {
    const relperm = distinct(group, ({ krw, krn }) => [krw, krn]).flatMap(
      ({ name, saturation, krw, krn, colour }): Line[] => [
        { name: `${name} ${wetting}`, x: saturation, y: krw, colour },
        { name: `${name} ${nonwetting}`, x: saturation, y: krn, colour, style: "dashed" },
      ],
    );
    const [low, high] = rangeOf(group.map(({ pc }) => pc));
    const unit = unitFor("pressure", [low, high], scene);
    const capillary: Line[] = [
      ...distinct(group, ({ pc }) => pc).map(({ name, saturation, pc, colour }) => ({
        name,
        x: saturation,
        y: inUnit(pc, unit.size),
        colour,
      })),
      ...given("pc", unit.size, 9),
    ];
    // Most curves rise steeply at the dry end, which would flatten the rest of a linear chart.
    const log = low >= 0 && group.some(({ pc }) => pc[0] > 10 * pc[pc.length >> 1] && pc[pc.length >> 1] > 0);
    const lines = [...relperm, ...given("krw", 1, 9), ...given("krn", 1, 7)];
    const hasPc = low !== 0 || high !== 0 || capillary.some(({ style }) => style === "points");
    return [
      { title: "Relative permeability", x, y: { label: "Relative permeability" }, lines },
      ...hysteresisCharts(group, x, nonwetting),
      ...(hasPc
        ? [{ title: "Capillary pressure", x, y: { label: withUnit("Pressure", unit), log }, lines: capillary }]
        : []),
    ];
  });
}

export function differenceChart(scene: Scene, outputs: readonly (Difference & { time: number })[]): Chart {
  const x = outputs.map(({ time }) => time / timeUnit(scene).size);
  return {
    title: "GPU against CPU",
    x: timeAxis(scene),
    y: { label: "Difference in saturation", log: true },
    lines: [
      { name: "largest", x, y: outputs.map(({ max }) => max), style: "marked" },
      { name: "mean", x, y: outputs.map(({ mean }) => mean), style: "marked" },
    ],
  };
}
