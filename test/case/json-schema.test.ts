import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { caseJsonSchema } from "../../src/case/schema/case.ts";
import { listExamples } from "../../src/node/examples.ts";
import { ROOT } from "../support/runs.ts";

const published = JSON.parse(readFileSync(join(ROOT, "case.schema.json"), "utf8"));

test("the published schema is current; `npm run schema` writes it", () => {
  expect(published).toEqual(caseJsonSchema());
});

test("it accepts every example, and refuses a misspelt key", () => {
  const schema = z.fromJSONSchema(published);
  const cases = listExamples()
    .filter(({ caseFile }) => caseFile.endsWith(".yaml"))
    .map(({ folder, caseFile }) => parse(readFileSync(join(folder, caseFile), "utf8")));
  expect(cases.filter((data) => !schema.safeParse(data).success)).toEqual([]);
  expect(schema.safeParse({ ...cases[0], gravty: [0] }).success).toBe(false);
});
