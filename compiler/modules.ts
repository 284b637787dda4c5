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
  readonly kernels: string[] = [];
  private readonly imports = new Map<string, { readonly path: string; readonly name: string }>();
  private readonly text: string;

  constructor(
    readonly path: string,
    private readonly all: Modules,
  ) {
    this.text = readFileSync(path, "utf8");
    for (const statement of parseSync(path, this.text, { preserveParens: false }).program.body) {
      this.note(statement.type === "ExportNamedDeclaration" ? (statement.declaration ?? statement) : statement);
    }
  }

  find(name: string): Declaration | undefined {
    const imported = this.imports.get(name);
    return imported ? this.all.at(imported.path).find(imported.name) : this.declarations.get(name);
  }

  error({ start }: ESTree.Span, cause: string): Error {
    return new Error(`${this.path}:${this.text.slice(0, start).split("\n").length}: ${cause}`);
  }

  private note(statement: ESTree.Node): void {
    switch (statement.type) {
      case "ImportDeclaration":
        for (const specifier of statement.specifiers) {
          if (specifier.type !== "ImportSpecifier") continue;
          const path = posix.join(posix.dirname(this.path), statement.source.value);
          this.imports.set(specifier.local.name, { path, name: nameOf(specifier.imported) });
        }
        return;
      case "VariableDeclaration":
        return statement.declarations.forEach((node) => this.declare(node));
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
    if (list.type !== "ObjectExpression") throw this.error(call, "compiled takes its kernels as { first, second }");
    for (const entry of list.properties) if (entry.type === "Property") this.kernels.push(nameOf(entry.key));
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
