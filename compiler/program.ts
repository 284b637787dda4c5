// All that the kernels reach, as one AssemblyScript source. Objects and arrays become bare addresses.
//
// A kernel sees an object of JavaScript's as an image of its fields. A field with a first value in its class is scratch
// instead: each thread has its own, as it has its own of every object that a module makes at its top level.
import type { ESTree } from "vite";
import { Layout } from "./layout.ts";
import { type Declaration, type Module, type Modules, nameOf } from "./modules.ts";
import { Statements } from "./statements.ts";
import { type Field, machineType, partsOf, REAL, type Shape, type Type, Types, VOID } from "./types.ts";
import { type Place, read, slotAt, type Value } from "./values.ts";

/** A function, a method, or the code that gives something its first value. */
export interface Routine {
  readonly name: string;
  readonly parameters: readonly { readonly type: Type; readonly fallback?: Value }[];
  readonly result: Type;
  /** Whether it runs only when a thread starts. */
  readonly runsOnce: boolean;
  readonly calls: Routine[];
  /** The names of the fields that it reads. */
  readonly reads: Set<string>;
  code: string;
}

/** What one translation found out too late, and the next must start from. */
export interface Findings {
  /** Variables that start as an int and are given a real. */
  readonly widened: Set<ESTree.Node>;
  /** The classes whose objects kernels make themselves. */
  readonly made: Set<string>;
}

export class Retranslate extends Error {}

/** The functions of this module are written a second time, for SIMD. */
const BY_HAND = "src/flux/lanes.ts";

export class Program {
  readonly types = new Types();
  readonly layout = new Layout(this.types);
  readonly routines = new Map<object, Routine>();
  /** In the order in which they must be set. */
  readonly globals: string[] = [];
  /** Those whose bodies are being translated. */
  readonly unfinished = new Set<Routine>();
  /** The variables that kernels assign to. */
  readonly assigned = new Set<string>();
  /** By its variable, each scratch field that JavaScript could change. */
  private readonly changeable = new Map<string, Error>();
  private readonly known = new Map<object, Value>();
  private readonly changed = new Map<Shape, Error>();

  constructor(
    private readonly modules: Modules,
    private readonly findings: Findings,
  ) {}

  function({ module, name, node }: Declaration): Routine {
    if (node.type !== "FunctionDeclaration") throw module.error(node, `a kernel cannot call ${name}`);
    if (module.path !== BY_HAND) return this.translate(module, name, node);
    const routine = { ...this.signature(module, name, node), name };
    for (const { type } of routine.parameters) if (type.kind === "array") type.isWritten = true;
    return routine;
  }

  method(shape: Shape, name: string): Routine {
    const node = shape.methods.get(name);
    if (!node) throw shape.error(name, `${shape.name} must have its own method ${name}`);
    return this.translate(shape.module, `${shape.name}_${name}`, node, { kind: "object", shape });
  }

  /** What `new` does for a class. */
  maker(declaration: Declaration): Routine {
    const { module, name, node } = declaration;
    const type = this.types.declared(declaration);
    const known = this.routines.get(node);
    if (known || type.kind !== "object") return known ?? this.function(declaration);
    const { shape } = type;
    if (!this.isMade(shape)) {
      this.findings.made.add(`${module.path}:${name}`);
      throw new Retranslate();
    }
    const own = shape.methods.get("constructor");
    if (shape.parents.length > 0 || own?.body?.body.length)
      throw module.error(own ?? node, `a kernel can make ${name} only if it has no parent and an empty constructor`);
    const routine = { ...this.signature(module, name, own), result: type, runsOnce: true };
    this.routines.set(node, routine);
    const body = new Statements(this, module, routine);
    const self = { code: "self", type };
    const given = (own?.params ?? []).map((parameter) => partsOf(parameter).pattern);
    const lines = [
      "const self = allocate(OBJECT_BYTES);",
      body.bind({ type: "ThisExpression", start: 0, end: 0 }, self),
      ...given.map((pattern, k) => body.initialize(pattern, self, nameOf(pattern), argument(routine, k))),
      ...[...shape.fields].flatMap(([key, { initial }]) =>
        initial ? [body.initialize(initial, self, key, body.value(initial))] : [],
      ),
    ];
    routine.code = [...body.locals, ...lines, "return self;"].join("\n");
    return routine;
  }

  /** A constant at the top level of a module. */
  constant({ module, name, node }: Declaration): Value {
    if (node.type !== "VariableDeclarator" || !node.init) throw module.error(node, `${name} is no constant`);
    const { annotation } = partsOf(node.id);
    return this.global(module, name, node.init, annotation && this.types.of(module, annotation), true);
  }

  field(address: string, shape: Shape, name: string): Place | undefined {
    const field = shape.field(name);
    if (!field) return undefined;
    const { owner, initial } = field;
    if (initial && name !== "kind" && !this.isMade(owner)) {
      const { code, type } = this.global(owner.module, name, initial, this.types.ofField(field), false);
      if (!field.isReadonly)
        this.changeable.set(
          code,
          owner.error(name, `kernels would see only the first value of ${name}: set it in the constructor`),
        );
      return { variable: code, type };
    }
    const type = this.typeOf(field);
    shape.used.set(name, type);
    return slotAt(address, this.layout.offsetOf(name), type);
  }

  /** Those of the modules read so far that pass a test. */
  classes(passes: (node: ESTree.Class) => boolean): Shape[] {
    const declarations = [...this.modules.loaded.values()].flatMap((module) => [...module.declarations.values()]);
    return declarations
      .filter(({ node }) => node.type === "ClassDeclaration" && passes(node))
      .map((declaration) => this.types.declared(declaration))
      .flatMap((type) => (type.kind === "object" ? [type.shape] : []));
  }

  /** The classes that implement an interface. Each says by a `kind` which it is. */
  implementationsOf({ name }: Shape): { own: Shape; symbol: Value }[] {
    return this.classes((node) => !!node.implements?.some(({ expression }) => nameOf(expression) === name)).map(
      (own) => {
        const kind = own.field("kind")?.initial;
        if (kind?.type !== "Literal") throw own.error("kind", `${own.name} needs a plain string as its kind`);
        return { own, symbol: this.layout.symbol(String(kind.value)) };
      },
    );
  }

  isWidened(variable: ESTree.Node): boolean {
    return this.findings.widened.has(variable);
  }

  widen(variable: ESTree.Node): void {
    if (this.isWidened(variable)) return;
    this.findings.widened.add(variable);
    throw new Retranslate();
  }

  /** Notes that a kernel changes objects of a shape. `check` throws the error unless kernels made them. */
  requireMade(shape: Shape, error: Error): void {
    this.changed.set(shape, error);
  }

  check(): void {
    for (const [shape, error] of this.changed) if (!this.isMade(shape)) throw error;
    for (const [variable, error] of this.changeable) if (!this.assigned.has(variable)) throw error;
  }

  private isMade({ module, name }: Shape): boolean {
    return this.findings.made.has(`${module.path}:${name}`);
  }

  /** Without an annotation, a field has the type of its first value, and a number is a real. */
  private typeOf(field: Field): Type {
    const { owner, initial } = field;
    const known = this.types.ofField(field);
    if (known || !initial) return known ?? VOID;
    const made = initial.type === "NewExpression" && owner.module.find(nameOf(initial.callee));
    if (made) return (field.type = this.types.declared(made));
    const { type } = new Statements(this, owner.module, this.startingRoutine("")).value(initial);
    return (field.type = type.kind === "int" ? REAL : type);
  }

  private global(
    module: Module,
    name: string,
    initial: ESTree.Expression,
    given: Type | undefined,
    isFixed: boolean,
  ): Value {
    const known = this.known.get(initial);
    if (known) return known;
    const body = new Statements(this, module, this.startingRoutine(name));
    const first = body.value(initial);
    const type = given ?? (first.type.kind === "int" && !isFixed ? REAL : first.type);
    const value =
      isFixed && first.constant !== undefined ? first : read({ variable: `${name}$g${this.known.size}`, type });
    if (value !== first)
      this.globals.push(`let ${value.code}: ${machineType(type)} = ${body.converted(initial, first, type)};`);
    this.known.set(initial, value);
    return value;
  }

  private startingRoutine(name: string): Routine {
    return { name, parameters: [], result: VOID, runsOnce: true, calls: [], reads: new Set(), code: "" };
  }

  private signature(module: Module, name: string, node?: ESTree.Function, self?: Type): Routine {
    const defaults = new Statements(this, module, this.startingRoutine(name));
    const parameters = (node?.params ?? []).map((parameter) => {
      const { annotation, fallback } = partsOf(parameter);
      if (parameter.type === "RestElement") throw module.refusal(parameter);
      if (!annotation) throw module.error(parameter, "a kernel's parameter needs a type");
      return { type: this.types.of(module, annotation), fallback: fallback && defaults.value(fallback) };
    });
    return {
      ...this.startingRoutine(`${name}$${this.routines.size}`),
      parameters: self ? [{ type: self }, ...parameters] : parameters,
      result: node?.returnType ? this.types.of(module, node.returnType.typeAnnotation) : VOID,
      runsOnce: false,
    };
  }

  private translate(module: Module, name: string, node: ESTree.Function, self?: Type): Routine {
    const known = this.routines.get(node);
    if (known) return known;
    if (node.async || node.generator) throw module.refusal(node);
    const routine = this.signature(module, name, node, self);
    this.routines.set(node, routine);
    this.unfinished.add(routine);
    const body = new Statements(this, module, routine);
    const patterns = node.params.map((parameter) => partsOf(parameter).pattern);
    if (self) patterns.unshift({ type: "ThisExpression", start: 0, end: 0 });
    const lines = patterns.map((pattern, k) => body.bind(pattern, argument(routine, k)));
    if (node.body) lines.push(body.statement(node.body));
    routine.code = [...body.locals, ...lines].join("\n");
    this.unfinished.delete(routine);
    return routine;
  }
}

function argument({ parameters }: Routine, k: number): Value {
  return { code: `p${k}`, type: parameters[k].type };
}
