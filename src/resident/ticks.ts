// The substeps of a resident step. Class c takes 2^c of them, so the device works out each tick from its number.
import { FUSED_SLOWDOWN, FUSED_WORKGROUP, MOST_FUSED_ROUNDS, mostFusedRows } from "../backend/webgpu/schedule.ts";
import { floatWord } from "../backend/webgpu/shader.ts";
import { searchedCount } from "../compute/faces.ts";
import type { Pause } from "../diagnostics/pause.ts";
import type { Device } from "./device.ts";
import { CLASSES, type Tallies } from "./survey.ts";

/** Dispatches that are queued between two waits for the device. */
const BATCH = 1024;

/** Sorts the volumes by a census. Returns, per class up to the finest, how many a tick visits when that class starts. */
export function sortVolumes(device: Device, census: Tallies<"census">): Int32Array {
  const { count } = device.chunks;
  const places = new Int32Array(CLASSES * count).fill(-1);
  const visited = new Int32Array(CLASSES);
  for (let timeClass = CLASSES - 1, place = 0; timeClass >= 0; visited[timeClass--] = place) {
    for (let chunk = 0; chunk < count; chunk++) {
      const members = census.inChunk(chunk, "BY_CLASS", timeClass);
      if (members > 0) places[CLASSES * chunk + timeClass] = (place += members) - members;
    }
  }
  device.write(device.layout.at.VISITED, visited);
  device.write(device.layout.at.CLASS_PLACES, places);
  device.run("sort", {}, places.length);
  return visited.subarray(0, visited.findLastIndex((rows) => rows > 0) + 1);
}

/** Queues every tick of a step. Runs of ticks that visit few volumes go to one workgroup. */
export async function takeTicks(device: Device, visited: Int32Array, duration: number, pause: Pause): Promise<void> {
  const { gpu, network } = device.setting;
  const { count, rock } = network.volumes;
  const { VISITED, VISITING_ORDER } = device.layout.at;
  const finest = visited.length - 1;
  const rowsOf = (tick: number): number => visited[tick === 0 ? 0 : finest - (31 - Math.clz32(tick & -tick))];
  const fusedRows = gpu.coherent ? mostFusedRows(count) : 0;
  const variant = { ...device.variant, RESIDENT: true, VISITED, VISITING_ORDER };
  const wide = count > fusedRows ? gpu.kernel("transport", variant) : undefined;
  const narrow =
    visited[finest] <= fusedRows
      ? gpu.kernel("transport", { ...variant, FUSED: true, WORKGROUP: FUSED_WORKGROUP })
      : undefined;
  const arrays = Object.values(device.arrays).slice(0, searchedCount(network) > 0 ? undefined : -1);
  const constants = [
    finest + 1,
    count,
    rock.length,
    searchedCount(network),
    floatWord(2 ** -finest),
    floatWord(duration),
  ];
  for (let first = 0, end = 0, dispatches = 1; first < 2 ** finest; first = end, dispatches++) {
    if (dispatches % BATCH === 0) await gpu.keepPace().then(pause);
    let [rounds, rows] = [0, 0];
    for (; end < 2 ** finest && rowsOf(end) <= fusedRows && rounds < MOST_FUSED_ROUNDS; end++) {
      rounds += Math.ceil(rowsOf(end) / FUSED_WORKGROUP);
      rows += rowsOf(end);
    }
    gpu.work.gpuSerialRounds += rounds;
    if (narrow && rounds > 0)
      gpu.dispatchGroups(narrow, arrays, 1, [first, end, 0, 0, ...constants], FUSED_SLOWDOWN * rows);
    else if (wide) gpu.dispatch(wide, arrays, rowsOf(first), [first, ++end, 0, rowsOf(first), ...constants]);
  }
}
