// The source files, and what each name at their top level stands for.
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { type ESTree, parseSync } from "vite";

export type Definition =
  | ESTree.Function
  | ESTree.Class
  | ESTree.VariableDeclarator
  | ESTree.TSInterfaceDeclaration
  | ESTree.TSTypeAliasDeclaration;

export interface Declaration {
  readonly module: Module;
  readonly name: string;
  readonly node: Definition;
}

/** The name of an identifier, such as the key of a property. */
export function nameOf(node: ESTree.Node | null): string {
  return node?.type === "Identifier" ? node.name : "";
}

export class Module {
  readonly declarations = new Map<string, Declaration>();
  /** The names that it hands to `compiled`. */
  readonly kernels: ESTree.Node[] = [];
  private readonly imports = new Map<string, { readonly path: string; readonly name: string }>();
  private readonly variables = new Set<Definition>();
  private readonly text: string;

  constructor(
    readonly path: string,
    private readonly all: Modules,
  ) {
    this.text = readFileSync(path, "utf8");
    const { program, errors } = parseSync(path, this.text, { preserveParens: false });
    if (errors.length > 0) throw this.error(errors[0].labels[0] ?? program, errors[0].message);
    for (const statement of program.body) {
      this.note(statement.type === "ExportNamedDeclaration" ? (statement.declaration ?? statement) : statement);
    }
  }

  find(name: string): Declaration | undefined {
    const imported = this.imports.get(name);
    return imported ? this.all.at(imported.path).find(imported.name) : this.declarations.get(name);
  }

  isVariable(node: Definition): boolean {
    return this.variables.has(node);
  }

  error({ start }: { readonly start: number }, cause: string): Error {
    return new Error(`${this.path}:${this.text.slice(0, start).split("\n").length}: ${cause}`);
  }

  /** The error for what lies outside the subset. It quotes the node's first line. */
  refusal(node: ESTree.Span): Error {
    return this.error(node, `a kernel cannot use \`${this.text.slice(node.start, node.end).split(/\r?\n/)[0]}\``);
  }

  private note(statement: ESTree.Node): void {
    switch (statement.type) {
      case "ImportDeclaration":
        if (!/^\..*\.ts$/.test(statement.source.value)) return;
        for (const specifier of statement.specifiers) {
          if (specifier.type !== "ImportSpecifier") continue;
          const path = posix.join(posix.dirname(this.path), statement.source.value);
          this.imports.set(specifier.local.name, { path, name: nameOf(specifier.imported) });
        }
        return;
      case "VariableDeclaration":
        for (const node of statement.declarations) {
          if (statement.kind !== "const") this.variables.add(node);
          this.declare(node);
        }
        return;
      case "FunctionDeclaration":
      case "ClassDeclaration":
      case "TSInterfaceDeclaration":
      case "TSTypeAliasDeclaration":
        return this.declare(statement);
      case "ExpressionStatement":
        return this.noteKernels(statement.expression);
    }
  }

  private declare(node: Definition): void {
    this.declarations.set(nameOf(node.id), { module: this, name: nameOf(node.id), node });
  }

  private noteKernels(call: ESTree.Expression): void {
    if (call.type !== "CallExpression" || nameOf(call.callee) !== "compiled") return;
    const [list] = call.arguments;
    for (const entry of list?.type === "ObjectExpression" ? list.properties : [call]) {
      if (entry.type !== "Property" || !entry.shorthand)
        throw this.error(entry, "compiled takes its kernels as { first, second }");
      this.kernels.push(entry.key);
    }
  }
}

export class Modules {
  readonly loaded = new Map<string, Module>();

  at(path: string): Module {
    const module = this.loaded.get(path) ?? new Module(path, this);
    this.loaded.set(path, module);
    return module;
  }
}
