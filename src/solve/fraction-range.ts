// The range that each volume's fractional flow keeps when a frozen total flux carries it. By the maximum principle it stays
// between its start and the mixture of the extremes that reach it from upstream. Well behind a front f′ is then far
// below its peak, and those are the volumes that carry the most flow.
import { compiled } from "../compute/host.ts";
import type { Network } from "../compute/network.ts";
import type { CellProperties } from "../compute/properties.ts";
import type { Grouping } from "../compute/substeps.ts";
import type { TransportStep } from "../compute/transport.ts";
import { FRACTION } from "../flux/sides.ts";
import type { int } from "../physics/integers.ts";

/** While the search is on its way from a volume, and before it has got there, the volume's least f is one of these. */
const OPEN = -1;
const UNSEEN = -2;

/**
 * Per volume and ghost, the least and the most f. It is shared with the host of `cells`, and the caller frees it.
 * `halves` has each volume's halves of connections first.
 */
export function fractionRanges(
  network: Network,
  cells: CellProperties,
  halves: Grouping,
  step: TransportStep,
): Float64Array {
  const { host } = cells;
  const { count, ghostCount } = network.volumes;
  const ranges = host.reals(2 * (count + ghostCount)).fill(UNSEEN);
  for (let i = count; i < count + ghostCount; i++) ranges.fill(cells.of(i, FRACTION), 2 * i, 2 * i + 2);
  const path = host.indices(count);
  host.inOrder(widenDownstream, count, ranges, path, network, cells, halves, step);
  host.free(path);
  return ranges;
}

/** A depth-first search upstream. */
function widenDownstream(
  first: int,
  end: int,
  ranges: Float64Array,
  path: Int32Array,
  { connections: { a, b, count } }: Network,
  cells: CellProperties,
  { order, start }: Grouping,
  { flux, inflow, wettingInflow, storage, duration }: TransportStep,
): void {
  for (let root = first; root < end; root++) {
    if (ranges[2 * root] !== UNSEEN) continue;
    path[0] = root;
    for (let depth = 0; depth >= 0;) {
      const i = path[depth];
      ranges[2 * i] = OPEN;
      let entering = storage
        ? Math.max(0, inflow[i] + (storage.endContent[i] - storage.content[i]) / duration)
        : inflow[i];
      let low = wettingInflow[i];
      let high = wettingInflow[i];
      let unseen = -1;
      for (let k = start[i], stop = start[i + 1]; k < stop && order[k] < 2 * count; k++) {
        const c = order[k] >> 1;
        const u = (2 * (order[k] & 1) - 1) * flux[c];
        if (u <= 0) continue;
        const j = a[c] + b[c] - i;
        if (ranges[2 * j] === UNSEEN) {
          unseen = j;
          break;
        }
        // On a loop of the flux, the volume upstream is not known yet, and may send anything.
        entering += u;
        low += ranges[2 * j] === OPEN ? 0 : u * ranges[2 * j];
        high += ranges[2 * j] === OPEN ? u : u * ranges[2 * j + 1];
      }
      if (unseen >= 0) {
        path[++depth] = unseen;
        continue;
      }
      const own = cells.of(i, FRACTION);
      ranges[2 * i] = low < entering * own ? Math.max(0, low / entering) : own;
      ranges[2 * i + 1] = high > entering * own ? high / entering : own;
      depth--;
    }
  }
}

compiled({ widenDownstream });
