import type { Host, HostArray } from "../../compute/host.ts";
import { type Engine, equalRanges } from "./engine.ts";

/** A host whose loops an engine's threads share. The GPU backend uses it, since the CPU's cores are idle otherwise. */
export function threadedHost(engine: Engine): Host {
  const shared = new WeakSet<HostArray>();
  const copyOf = <Values extends HostArray>(array: Values): Values => {
    const copy = array instanceof Int32Array ? engine.indices(array.length) : engine.reals(array.length);
    copy.set(array);
    shared.add(copy);
    return copy as Values;
  };
  return {
    share: copyOf,
    run(kernel, count, output, ...inputs) {
      const ranges = equalRanges(0, count, engine.threads);
      if (ranges.length === 1) return kernel(0, count, output, ...inputs);
      const result = engine.reals(count);
      const passed = inputs.map((input) => (shared.has(input) ? input : copyOf(input))) as typeof inputs;
      engine.runAll(kernel, ranges, result, ...passed);
      output.set(result);
      engine.free(result, ...passed.filter((input, k) => input !== inputs[k]));
    },
  };
}
