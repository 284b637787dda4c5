import { counted, duration, suggestion } from "../diagnostics/wording.ts";
import type { Rock, Timing } from "../model/model.ts";
import { MOST_GIVEN_STEPS, MOST_OUTPUTS, MOST_SUBSTEPS } from "./limits.ts";
import type { Cursor } from "./origin.ts";
import type { CaseInput } from "./schema/case.ts";

/** Times closer than this share of the run differ only by rounding. */
const SAME_TIME = 1e-12;

/** `changes` are the times at which controls change. An output that nearly falls on one is moved onto it. */
export function buildTiming({ time, output }: CaseInput, changes: readonly number[], cursor: Cursor): Timing {
  const { end } = time;
  if (time.step && end / time.step > MOST_GIVEN_STEPS) {
    throw cursor
      .at("time", "step")
      .error(`it would take more than ${counted(MOST_GIVEN_STEPS, "step")}. Is its unit missing?`);
  }
  const { every, times } = output ?? {};
  if (every && times) throw cursor.at("output").error("give every or times, but not both");
  const count = every ? Math.floor(end / every) : (times?.length ?? 0);
  if (count > MOST_OUTPUTS) {
    const message = `this asks for ${counted(count, "output")}, and the limit is ${counted(MOST_OUTPUTS, "output")}`;
    throw cursor.at("output", every ? "every" : "times").error(`${message}. Is a unit missing?`);
  }
  const late = times?.findIndex((when) => when > end * (1 + SAME_TIME)) ?? -1;
  if (times && late >= 0) {
    cursor.at("output", "times", late).warn(`outputs after the end, ${duration(end)}, are not written.`);
  }
  const wanted = every ? Array.from({ length: count }, (_, k) => (k + 1) * every) : (times ?? []);
  const outputs = wanted
    .map((when) => changes.find((change) => Math.abs(change - when) <= SAME_TIME * end) ?? when)
    .filter((when) => when > 0 && when < end * (1 - SAME_TIME));
  return { end, step: time.step ?? undefined, outputs: [...new Set([...outputs, end])].sort((p, q) => p - q) };
}

export function withSubsteps(rocks: readonly Rock[], given: CaseInput["time"]["substeps"], cursor: Cursor): Rock[] {
  const names = rocks.map(({ name }) => name);
  const counts = new Map<string, number>();
  for (const [name, count, at] of cursor.entries(given)) {
    if (!names.includes(name)) throw at.error(`there is no rock "${name}". ${suggestion(name, names)}`);
    if (count > MOST_SUBSTEPS) throw at.error(`the limit is ${counted(MOST_SUBSTEPS, "substep")}`);
    counts.set(name, count);
  }
  return rocks.map((rock) => ({ ...rock, substeps: counts.get(rock.name) }));
}
