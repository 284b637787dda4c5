import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch, wetfront } from "../support/runs.ts";

const node = (cwd, ...args) => spawnSync(process.execPath, args, { cwd, encoding: "utf8" });

test("Node accepts the bytecode that the build stored", () => {
  const script = `
    import { readFileSync } from "node:fs";
    import { bytecodeFile, compile } from "./dist/cli/bundle.js";
    const file = "dist/cli/bundled-command.cjs";
    console.log(compile(file, readFileSync(bytecodeFile(file))).cachedDataRejected);`;
  expect(node(ROOT, "--input-type=module", "--eval", script).stdout).toBe("false\n");
});

test.each([
  ["missing, as under another Node", (file) => rmSync(file)],
  ["cut short", (file) => truncateSync(file, 100)],
])("the command works alone with its bytecode %s", (_, spoil) => {
  const copy = scratch();
  for (const name of ["dist/cli", "package.json"]) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  const bytecode = readdirSync(join(copy, "dist/cli")).filter((name) => name.includes(process.version));
  expect(bytecode.length).toBeGreaterThan(0);
  for (const name of bytecode) spoil(join(copy, "dist/cli", name));
  const check = ["check", join(ROOT, "examples/two-rocks/case.yaml"), "--json"];
  expect(JSON.parse(node(copy, "dist/cli/main.js", ...check).stdout)).toEqual(JSON.parse(wetfront(check).stdout));
});
