import { readFileSync } from "node:fs";
import { main } from "assemblyscript/asc";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { translate } from "../../compiler/translate.ts";
import * as kernels from "./sample-kernels.ts";

let exports;

beforeAll(async () => {
  const { source } = translate(["test/compiler/sample-kernels.ts"]);
  let bytes;
  const { error } = await main(
    "kernels.ts --outFile kernels.wasm --runtime stub --enable simd --initialMemory 2".split(" "),
    {
      stderr: process.stderr,
      readFile: (file) => (file === "kernels.ts" ? `${readFileSync("assembly/lanes.ts", "utf8")}\n${source}` : null),
      writeFile: (_, written) => void (bytes = written),
    },
  );
  if (error) throw error;
  const imports = { kernels: { scratch: 1 << 16, scratchBytes: 1 << 16 } };
  ({ exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), imports));
});

const real = fc.oneof(fc.double({ min: -10, max: 10 }), fc.constantFrom(0, 0.1, NaN, Infinity));

test.each(Object.entries(kernels))(
  "a kernel gives the same bits in WebAssembly as in JavaScript: %s",
  (name, kernel) => {
    const property = fc.property(fc.nat(3), fc.nat(9), real, (first, end, x) => {
      expect(exports[`kernel_${name}`](first, end, x)).toBe(kernel(first, end, x));
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  },
);
