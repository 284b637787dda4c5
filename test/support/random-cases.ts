// Small random cases that can also be built as their mirror image.
import fc from "fast-check";

const AXES = ["x", "y", "z"];

const between = (low, high) => fc.integer({ min: 0, max: 100 }).map((k) => low + ((high - low) * k) / 100);
const decades = (low, high) => between(low, high).map((power) => 10 ** power);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const share = fc.oneof(between(0, 1), fc.constantFrom(0, 1));

const relperm = fc.oneof(
  fc.record({
    model: fc.constant("corey"),
    wetting: between(1, 5),
    nonwetting: between(1, 5),
    endpoints: fc.tuple(between(0.1, 1), between(0.1, 1)),
  }),
  fc.record({ model: fc.constant("brooks-corey"), lambda: between(0.5, 5) }),
  fc.record({ model: fc.constant("van-genuchten"), n: between(1.3, 6) }),
);

const capillary = fc.oneof(
  fc.record({ model: fc.constant("brooks-corey"), entry: decades(2, 5), lambda: between(0.5, 5) }),
  fc.record({ model: fc.constant("van-genuchten"), scale: decades(2, 5), n: between(1.3, 6) }),
);

const rockKeys = fc.record({
  porosity: between(0.02, 0.4),
  permeability: fc.oneof(decades(-19, -11), fc.constantFrom(1e-19, 1e-11)),
  residual: fc.record({ wetting: between(0, 0.3), nonwetting: between(0, 0.3) }),
  relperm,
  capillary: maybe(capillary),
});

const rock = fc.record({ keys: rockKeys, saturation: share });

const inlet = fc.oneof(
  fc.record({ poreVolumes: between(0.05, 1), fraction: share }),
  fc.record({ pressure: decades(3, 6), saturation: maybe(share) }),
  fc.record({ saturation: share }),
);

const outlet = fc.record({
  pressure: fc.constant(0),
  phase: fc.constantFrom("wetting", "nonwetting"),
  saturation: fc.option(share, { nil: undefined, freq: 2 }),
});

export const randomCase = fc.record({
  cells: fc.constantFrom([8], [13], [5, 4], [3, 6], [3, 2, 3]),
  cellSize: fc.tuple(decades(-1, 1), decades(-1, 1), decades(-1, 0)),
  rocks: fc.array(rock, { minLength: 1, maxLength: 3 }),
  /** Repeated over the cells, it says which rock each is. */
  pattern: fc.array(fc.nat(2), { minLength: 1, maxLength: 18 }),
  viscosities: fc.tuple(decades(-3.5, -2), decades(-5, -1)),
  nonwettingDensity: between(1, 1300),
  gravityAxis: maybe(fc.nat(2)),
  inlet: maybe(inlet),
  outlet: maybe(outlet),
  outletAxis: fc.nat(2),
  /** In units of the time that the fastest force needs to cross the model in the most open rock. */
  length: decades(-1, 3),
  solver: fc.constantFrom({}, { scheme: "implicit" }, { scheme: "split" }, { flux: "upwind" }),
  mirrorAxis: fc.nat(2),
});

const indicesOf = (cell, [nx, ny = 1]) => [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / (nx * ny))];

/** The cell that `cell` becomes in the mirror. */
export function mirrorCell({ cells, mirrorAxis }, cell) {
  const axis = mirrorAxis % cells.length;
  const indices = indicesOf(cell, cells);
  indices[axis] = cells[axis] - 1 - indices[axis];
  return indices[0] + cells[0] * (indices[1] + (cells[1] ?? 1) * indices[2]);
}

function endOf(drawn, size) {
  const { rocks, viscosities, inlet: given } = drawn;
  const largest = (value) => Math.max(...rocks.map(({ keys }) => value(keys)));
  const capillarity = largest(({ capillary: curve }) => curve?.entry ?? curve?.scale ?? 0);
  const force = Math.max(given?.pressure ?? 0, capillarity, 1e4 * Math.max(...size));
  const mobility =
    largest(({ permeability, porosity }) => permeability / porosity) / Math.sqrt(viscosities[0] * viscosities[1]);
  return (drawn.length * Math.min(...size) * Math.max(...size)) / (mobility * force);
}

/** The case that was drawn, or its mirror image. */
export function definitionOf(drawn, mirrored = false) {
  const { cells, rocks, pattern } = drawn;
  const flipped = (axis) => mirrored && axis === drawn.mirrorAxis % cells.length;
  const size = cells.map((count, axis) => count * drawn.cellSize[axis]);
  const all = Array.from({ length: cells.reduce((product, count) => product * count) }, (_, cell) => cell);
  const rockOf = (cell) => pattern[(mirrored ? mirrorCell(drawn, cell) : cell) % pattern.length] % rocks.length;
  const centre = (cell) =>
    Object.fromEntries(
      cells.map((_, axis) => [AXES[axis], (indicesOf(cell, cells)[axis] + 0.5) * drawn.cellSize[axis]]),
    );
  const side = (axis, high) => ({ side: `${AXES[axis]}${high === flipped(axis) ? "min" : "max"}` });
  const end = endOf(drawn, size);
  const { poreVolumes, ...held } = drawn.inlet ?? {};
  const inflow = poreVolumes && (poreVolumes * size[0] * Math.min(...rocks.map(({ keys }) => keys.porosity))) / end;
  const exit = drawn.outlet ?? (inflow ? { pressure: 0 } : undefined);
  const down = drawn.gravityAxis === undefined ? -1 : drawn.gravityAxis % cells.length;
  return {
    mesh: { box: { size, cells } },
    gravity: cells.map((_, axis) => (axis !== down ? 0 : flipped(axis) ? 9.81 : -9.81)),
    fluids: {
      wetting: { density: 1000, viscosity: drawn.viscosities[0] },
      nonwetting: { density: drawn.nonwettingDensity, viscosity: drawn.viscosities[1] },
    },
    rocks: Object.fromEntries(
      rocks.flatMap(({ keys }, index) => {
        const where = all.filter((cell) => rockOf(cell) === index).map(centre);
        return where.length > 0 ? [[`rock${index}`, { ...keys, where }]] : [];
      }),
    ),
    initial: { saturation: Float64Array.from(all, (cell) => rocks[rockOf(cell)].saturation) },
    boundaries: {
      ...(drawn.inlet && { inlet: { where: side(0, false), ...held, ...(inflow && { inflow }) } }),
      ...(exit && { outlet: { where: side(drawn.outletAxis % cells.length, true), ...exit } }),
    },
    time: { end },
    solver: drawn.solver,
  };
}
