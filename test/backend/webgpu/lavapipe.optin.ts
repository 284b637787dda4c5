// The GPU tests on Mesa's lavapipe, whose compiler reorders arithmetic that SwiftShader's leaves alone.
// LAVAPIPE_ICD names the driver's lvp_icd JSON file.
import { expect, test } from "vitest";
import { openGpu } from "../../support/gpu.ts";
import "./algebra.test.ts";
import "./coupled.test.ts";
import "./faults.test.ts";
import "./limits.test.ts";
import "./resident.test.ts";
import "./runs.test.ts";
import "./transport.test.ts";

if (!process.env.LAVAPIPE_ICD) throw new Error("Set LAVAPIPE_ICD to lavapipe's lvp_icd JSON file: see docs/gpu.md.");
process.env.VK_ICD_FILENAMES = process.env.VK_DRIVER_FILES = process.env.LAVAPIPE_ICD;

test("the adapter is lavapipe", async () => {
  expect((await openGpu()).adapter).toMatch(/llvmpipe/);
});
