import { constants, copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../diagnostics/errors.ts";
import { suggestion } from "../diagnostics/wording.ts";
import { listExamples } from "../node/examples.ts";
import { causeOf } from "../node/files.ts";
import { print } from "./terminal.ts";

export function addInit(program: Command): void {
  program
    .command("init")
    .description("copy an example into the current folder, or list the examples")
    .argument("[example]", "the example's name")
    .action(init);
}

function init(name: string | undefined): void {
  const examples = listExamples();
  const names = examples.map((example) => example.name);
  if (name === undefined) {
    const width = Math.max(...names.map(({ length }) => length));
    for (const example of examples) print(`${example.name.padEnd(width)}  ${example.about}`);
    return;
  }
  const example = examples[names.indexOf(name)];
  if (!example) throw new InputError(`there is no example "${name}". ${suggestion(name, names)}`);
  const taken = example.files.find((file) => existsSync(file));
  if (taken)
    throw new InputError("this file exists already, so nothing was copied. Use an empty folder.", { file: taken });
  for (const file of example.files) {
    try {
      copyFileSync(join(example.folder, file), file, constants.COPYFILE_EXCL);
    } catch (error) {
      throw new InputError(`cannot write it: ${causeOf(error)}`, { file });
    }
  }
  print(`Copied ${example.files.join(", ")}. Run it with: wetfront run ${example.caseFile}`);
}
