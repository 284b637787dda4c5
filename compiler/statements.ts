import type { ESTree } from "vite";
import { Expressions } from "./expressions.ts";
import { nameOf } from "./modules.ts";
import { partsOf, REAL, type Type } from "./types.ts";
import { read, type Value, written } from "./values.ts";

/** Translates the body of one function. */
export class Statements extends Expressions {
  /** Names a value, or takes it apart into its fields. */
  bind(pattern: ESTree.Node, value: Value, type: Type = value.type): string {
    const name = pattern.type === "ThisExpression" ? "this" : nameOf(pattern);
    const place = this.variable(name || "whole", type);
    const code = `${written(place, this.converted(pattern, value, type))};`;
    if (name) {
      this.scope.set(name, { ...place, widen: () => this.program.widen(pattern) });
      return code;
    }
    if (pattern.type === "AssignmentPattern") throw this.module.refusal(pattern);
    if (pattern.type !== "ObjectPattern") throw this.module.error(pattern, "a kernel can take only objects apart");
    const parts = pattern.properties.map((part) => {
      if (part.type !== "Property") throw this.module.error(part, "a kernel cannot gather the rest of an object");
      if (part.computed) throw this.module.refusal(part);
      return this.bind(part.value, read(this.field(part, read(place), nameOf(part.key))));
    });
    return [code, ...parts].join("\n");
  }

  /** Sets a field of `this`. */
  initialize(node: ESTree.Node, self: Value, name: string, value: Value): string {
    const place = this.field(node, self, name);
    return `${written(place, this.converted(node, value, place.type))};`;
  }

  statement(node: ESTree.Node): string {
    switch (node.type) {
      case "BlockStatement":
        return this.inBlock(() => node.body.map((own) => this.statement(own)).join("\n"));
      case "VariableDeclaration":
        if (node.kind !== "const" && node.kind !== "let") throw this.module.refusal(node);
        return node.declarations.map((own) => this.declare(own)).join("\n");
      case "ExpressionStatement":
        return `${this.value(node.expression).code};`;
      case "IfStatement": {
        const first = `if (${this.test(node.test)}) { ${this.statement(node.consequent)} }`;
        return node.alternate ? `${first} else { ${this.statement(node.alternate)} }` : first;
      }
      case "WhileStatement":
        return `while (${this.test(node.test)}) { ${this.statement(node.body)} }`;
      case "ForStatement":
        return this.inBlock(() => this.loop(node));
      case "ReturnStatement":
        return this.returning(node.argument);
      case "BreakStatement":
        return "break;";
      case "ContinueStatement":
        return "continue;";
      default:
        throw this.module.refusal(node);
    }
  }

  private inBlock(translate: () => string): string {
    const outer = this.scope;
    this.scope = new Map(outer);
    const code = translate();
    this.scope = outer;
    return `{\n${code}\n}`;
  }

  private declare(node: ESTree.VariableDeclarator): string {
    if (!node.init) throw this.module.error(node, "a kernel's variable needs a first value");
    const { pattern, annotation } = partsOf(node.id);
    const widened = this.program.isWidened(pattern) ? REAL : undefined;
    return this.bind(
      pattern,
      this.value(node.init),
      annotation ? this.program.types.of(this.module, annotation) : widened,
    );
  }

  private loop({ init, test, update, body }: ESTree.ForStatement): string {
    const start = init ? this.statement(init) : "";
    const [condition, next] = [test ? this.test(test) : "", update ? this.value(update).code : ""];
    return `${start}\nfor (; ${condition}; ${next}) { ${this.statement(body)} }`;
  }

  private returning(node: ESTree.Expression | null): string {
    if (!node) return "return;";
    const { result } = this.routine;
    const value = this.value(node);
    if (result.kind !== "void") return `return ${this.converted(node, value, result)};`;
    if (value.type.kind !== "void")
      throw this.module.error(node, "a function that returns a value needs a return type");
    return `${value.code}; return;`;
  }
}
