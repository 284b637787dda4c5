// A flux frozen at the start of a step is the main time error of a flood. Carrying its trend to mid-step removes most.
import type { Flow } from "../discretization/darcy.ts";
import type { History } from "./state.ts";

const LEAST_COSINE = 0.7;

/** u + (u − u_old)·Δt/(2·Δt_old). It is as free of divergence as u and u_old are. */
export function midstepFlow(flow: Flow, { flow: before, step: last }: History, step: number): Flow {
  const reach = Math.min(1, step / (2 * last));
  const carried = (now: Float64Array, old: Float64Array): Float64Array => {
    const result = new Float64Array(now.length);
    for (let i = 0; i < now.length; i++) result[i] = now[i] + reach * (now[i] - old[i]);
    return result;
  };
  return { flux: carried(flow.flux, before.flux), portFlux: carried(flow.portFlux, before.portFlux) };
}

/** Whether two successive changes in flux point the same way. Extrapolating an oscillation would feed it. */
export function isTrend(first: Float64Array, second: Float64Array, third: Float64Array): boolean {
  let product = 0;
  let earlier = 0;
  let later = 0;
  for (let c = 0; c < first.length; c++) {
    product += (second[c] - first[c]) * (third[c] - second[c]);
    earlier += (second[c] - first[c]) ** 2;
    later += (third[c] - second[c]) ** 2;
  }
  return product > LEAST_COSINE * Math.sqrt(earlier * later);
}
