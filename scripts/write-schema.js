// Writes the JSON Schema that editors use to check and complete case files.
import { writeFileSync } from "node:fs";
import { caseJsonSchema } from "../dist/case/schema/case.js";

writeFileSync("case.schema.json", `${JSON.stringify(caseJsonSchema(), null, 2)}\n`);
