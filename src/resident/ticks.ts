// The substeps of a resident step. Class c takes 2^c of them, so the device works out each tick from its number.
import { FUSED_WORKGROUP, MOST_FUSED_ROUNDS, MOST_FUSED_VOLUMES, stiffRounds } from "../backend/webgpu/schedule.ts";
import { TickQueue } from "../backend/webgpu/tick-queue.ts";
import { searchedCount } from "../compute/faces.ts";
import type { Pause } from "../diagnostics/pause.ts";
import type { Device } from "./device.ts";
import { CLASSES, type Tallies } from "./survey.ts";

/** Dispatches that are queued between two waits for the device. */
const BATCH = 1024;

export interface Visits {
  /** Per class up to the finest, how many volumes a tick visits when that class starts. */
  readonly visited: Int32Array;
  readonly stiffCount: number;
}

/** Sorts the volumes by a census, which counts the stiff ones in the class after its `cap`. */
export function sortVolumes(device: Device, census: Tallies<"census">, cap: number): Visits {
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
  const finest = Math.min(
    cap,
    visited.findLastIndex((rows) => rows > 0),
  );
  return { visited: visited.subarray(0, finest + 1), stiffCount: visited[cap + 1] ?? 0 };
}

/** Queues every tick of a step. No ghost takes more than `content` in one, in m³. Runs of ticks that visit few volumes go to one workgroup. */
export async function takeTicks(
  device: Device,
  { visited, stiffCount }: Visits,
  { duration, content }: { duration: number; content: number },
  pause: Pause,
): Promise<void> {
  const { gpu, network } = device.setting;
  const { count, rock } = network.volumes;
  const { VISITED, VISITING_ORDER } = device.layout.at;
  const finest = visited.length - 1;
  const rowsOf = (tick: number): number => visited[tick === 0 ? 0 : finest - (31 - Math.clz32(tick & -tick))];
  const fusedRows = gpu.coherent ? MOST_FUSED_VOLUMES : 0;
  const arrays = Object.values(device.arrays).slice(0, searchedCount(network) > 0 ? undefined : -1);
  const queue = new TickQueue(
    gpu,
    { ...device.variant, RESIDENT: true, VISITED, VISITING_ORDER },
    {
      classes: finest + 1,
      count,
      total: rock.length,
      interfaceCount: searchedCount(network),
      tallyScale: 2 ** -finest,
      duration,
      ghostVolume: content * 2 ** finest,
      stiffStart: device.stiffStart,
      stiffCount,
    },
  );
  queue.begin(2 ** finest);
  for (let first = 0, end = 0, dispatches = 1; first < 2 ** finest; first = end, dispatches++) {
    if (dispatches % BATCH === 0) await gpu.keepPace().then(pause);
    let [rounds, rows] = [0, 0];
    const hasRoom = (): boolean => rounds + (end - first) * stiffRounds(stiffCount) < MOST_FUSED_ROUNDS;
    for (; end < 2 ** finest && rowsOf(end) <= fusedRows && hasRoom(); end++) {
      rounds += Math.ceil(rowsOf(end) / FUSED_WORKGROUP);
      rows += rowsOf(end);
    }
    gpu.work.gpuSerialRounds += rounds;
    if (rounds > 0) queue.fuse(arrays, first, end, rows);
    else queue.spread(arrays, end++, 0, rowsOf(first));
  }
}
