// Translates the kernels of src/ from TypeScript to AssemblyScript. docs/architecture.md says what a kernel may use.
import { Modules, nameOf } from "./modules.ts";
import { type Findings, Program, Retranslate, type Routine } from "./program.ts";
import { machineType } from "./types.ts";

export interface Translation {
  readonly source: string;
  /** How the engine must lay out each kernel's arguments. */
  readonly layout: object;
}

/** Empirical: in characters with all that it calls. It takes in a face law, but not the interface search. */
const LARGEST_INLINED = 30_000;

/** After the range. The engine and the thread pool pass on no more. */
const MOST_ARGUMENTS = 8;

export function translate(paths: readonly string[]): Translation {
  const modules = new Modules();
  const findings: Findings = { widened: new Set(), made: new Set() };
  for (;;) {
    try {
      return translated(new Program(modules, findings), modules, paths);
    } catch (error) {
      if (!(error instanceof Retranslate)) throw error;
    }
  }
}

function translated(program: Program, modules: Modules, paths: readonly string[]): Translation {
  const kernels = new Map<string, Routine>();
  for (const module of paths.map((path) => modules.at(path))) {
    for (const node of module.kernels) {
      const name = nameOf(node);
      const declaration = module.find(name);
      if (!declaration || kernels.has(name)) throw module.error(node, `${name} must name one kernel`);
      const routine = program.function(declaration);
      if (routine.parameters.length > 2 + MOST_ARGUMENTS)
        throw module.error(node, `${name} takes more than ${MOST_ARGUMENTS} arguments after its range`);
      if (routine.parameters.some(({ fallback }) => fallback))
        throw module.error(node, `${name} is called by the host, so its parameters can have no default`);
      kernels.set(name, routine);
    }
  }
  program.check();
  const signatures = [...kernels].map(([name, routine]) => {
    const types = routine.parameters.slice(2).map(({ type }) => type);
    return [name, { types, reads: [...readsOf(routine)] }] as const;
  });
  const layout = program.layout.describe(new Map(signatures));
  const source = [
    `const OBJECT_BYTES: i32 = ${program.layout.objectBytes};`,
    ...program.globals,
    ...[...program.routines.values()].map(
      (routine) =>
        `${isInlined(routine) ? "@inline " : ""}function ${header(routine, routine.name)} {\n${routine.code}\n}`,
    ),
    ...[...kernels].map(([name, routine]) => {
      const call = `${routine.name}(${routine.parameters.map((_, k) => `p${k}`).join(", ")})`;
      return `export function ${header(routine, `kernel_${name}`)} { return ${call}; }`;
    }),
  ];
  return { source: source.join("\n"), layout };
}

function header({ parameters, result }: Routine, name: string): string {
  return `${name}(${parameters.map(({ type }, k) => `p${k}: ${machineType(type)}`).join(", ")}): ${machineType(result)}`;
}

function readsOf({ reads, calls }: Routine): Set<string> {
  return new Set([...reads, ...[...new Set(calls)].flatMap((callee) => [...readsOf(callee)])]);
}

function inlinedSize({ code, calls }: Routine): number {
  return calls.map(inlinedSize).reduce((sum, size) => (size <= LARGEST_INLINED ? sum + size : sum), code.length);
}

function isInlined(routine: Routine): boolean {
  return !routine.runsOnce && inlinedSize(routine) <= LARGEST_INLINED;
}
