import { truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCase } from "../../src/index.ts";
import { caseFolder, FLOOD } from "../support/cases.ts";
import { wetfront } from "../support/runs.ts";

/** The heap is capped. Typed arrays lie outside it, so the process also reports the most memory that it held. */
const REPORT_PEAK = "data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))";
const CAPPED = { ...process.env, NODE_OPTIONS: `--max-old-space-size=96 --import=${REPORT_PEAK}` };
const MOST_KILOBYTES = 200_000;

const laughs = (wrap) =>
  ["l0: &l0 {a: 1, b: 2}", ...Array.from({ length: 30 }, (_, k) => `l${k + 1}: &l${k + 1} ${wrap(`*l${k}`)}`)].join(
    "\n",
  );

test.each([
  ["cells", FLOOD.replace("[12, 4]", "[100000, 100000]"), /case.yaml:3: .*limit of 50,000,000 cells/],
  ["outputs", FLOOD.replace("every: 10 day", "every: 1e-9"), /case.yaml:25: .*limit is 100,000 outputs/],
  ["nested lists", "[".repeat(3e6), /case.yaml:1: .*nested more than 64 deep/],
  ["nested blocks", "- ".repeat(1e6), /case.yaml:1: .*nested more than 64 deep/],
  ["aliases", laughs((alias) => `[${alias}, ${alias}, ${alias}]`), /case.yaml:\d+: aliases expand past the limit/],
  ["merged keys", laughs((alias) => `{<<: [${alias}, ${alias}]}`), /case.yaml:\d+: aliases expand past the limit/],
  ["a case's size", ["case.yaml", 400e6], /case.yaml: .*400 MB, and the limit for such a file is 4 MB/],
  ["a table's size", ["k.csv", 900e6], /case.yaml:10: .*900 MB, and the limit for such a file is 500 MB/],
])("past the limit on %s, the refusal is clear and takes little memory", (_, content, message) => {
  const text = typeof content === "string" ? content : FLOOD.replace("500 mD", "{ file: k.csv }");
  const cwd = caseFolder({ "case.yaml": text, "k.csv": "" });
  if (Array.isArray(content)) truncateSync(join(cwd, content[0]), content[1]);
  const { status, stdout, stderr } = wetfront(["run", "case.yaml"], { cwd, env: CAPPED });
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
  expect(Number(stdout)).toBeLessThan(MOST_KILOBYTES);
});

test("the limits leave room for a thousand wells that share an anchor", async () => {
  const wells = Array.from({ length: 1000 }, (_, k) => `  W${k}: *well\n`).join("");
  const text = FLOOD.replace("P1:", "P1: &well").replace("time:", `${wells}time:`);
  expect((await loadCase(join(caseFolder({ "case.yaml": text }), "case.yaml"))).wells).toHaveLength(1001);
});
