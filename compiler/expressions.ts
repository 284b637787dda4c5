import type { ESTree } from "vite";
import { alike, asReal, binary, builtInCall, builtInConstant, unary } from "./arithmetic.ts";
import { type Module, nameOf } from "./modules.ts";
import type { Program, Routine } from "./program.ts";
import { arrayNamed, BOOL, formName, INT, machineType, type Shape, type Type, typeOfNumeral, VOID } from "./types.ts";
import { elementAt, numeral, type Place, read, SLOT, slotAt, truthOf, type Value, written } from "./values.ts";

/** Translates the expressions of one function. */
export class Expressions {
  /** The declarations of all its variables. */
  readonly locals: string[] = [];
  /** What the names in the source stand for, in the present block. */
  protected scope = new Map<string, Place>();

  constructor(
    protected readonly program: Program,
    protected readonly module: Module,
    protected readonly routine: Routine,
  ) {}

  value(node: ESTree.Node): Value {
    const value = this.translated(node);
    if (!value) throw this.module.refusal(node);
    return value;
  }

  /** The code that gives a value to a parameter, a variable or a field of some type. */
  converted(node: ESTree.Node, value: Value, type: Type): string {
    if (type.kind === "real" && value.type.kind === "int") return asReal(value).code;
    const [given, wanted] = [formName(value.type), formName(type)];
    if (given !== wanted) throw this.module.error(node, `this is ${given}, not ${wanted}`);
    this.program.layout.flow(value.type, type);
    return value.code;
  }

  /** Whether a condition holds. */
  protected test(node: ESTree.Node): string {
    if (node.type !== "LogicalExpression" || node.operator === "??") return truthOf(this.value(node));
    return `(${this.test(node.left)} ${node.operator} ${this.test(node.right)})`;
  }

  protected variable(name: string, type: Type): Place & { readonly variable: string } {
    const variable = `${name}_${this.locals.length}`;
    this.locals.push(`let ${variable}: ${machineType(type)} = 0;`);
    return { variable, type };
  }

  protected field(node: ESTree.Node, object: Value, name: string): Place {
    if (object.type.kind === "list" && name === "length") return slotAt(`${object.code} - ${SLOT}`, 0, INT);
    if (!name) throw this.module.refusal(node);
    const place = object.type.kind === "object" && this.program.field(object.code, object.type.shape, name);
    if (!place) throw this.module.error(node, `a kernel cannot read ${name} here`);
    this.routine.reads.add(name);
    return place;
  }

  private translated(node: ESTree.Node): Value | undefined {
    switch (node.type) {
      case "Literal":
        if (typeof node.value === "string") return this.program.layout.symbol(node.value);
        if (typeof node.value === "boolean") return { code: String(node.value), type: BOOL };
        return typeof node.value === "number" ? numeral(node.value, typeOfNumeral(node)) : undefined;
      case "ThisExpression":
      case "Identifier": {
        const name = node.type === "Identifier" ? node.name : "this";
        const local = this.scope.get(name);
        if (local) return read(local);
        const global = this.module.find(name);
        if (!global) return builtInConstant(name);
        if (global.node.type !== "VariableDeclarator" || global.module.isVariable(global.node))
          throw this.module.error(node, `${name} is no constant`);
        return this.program.constant(global);
      }
      case "MemberExpression":
        return builtInConstant(dotted(node)) ?? read(this.place(node));
      case "UnaryExpression":
        if (node.operator === "!") return { code: `(!${this.test(node.argument)})`, type: BOOL };
        return unary(node.operator, this.value(node.argument));
      case "BinaryExpression":
        return binary(node.operator, this.value(node.left), this.value(node.right));
      case "LogicalExpression":
        return this.logical(node);
      case "ConditionalExpression":
        return this.conditional(node);
      case "AssignmentExpression":
        return this.assign(node, node.left, node.operator.slice(0, -1), this.value(node.right));
      case "UpdateExpression": {
        const after = this.assign(node, node.argument, node.operator[0], numeral(1, INT));
        if (node.prefix) return after;
        // A real need not come back from x + 1 − 1, so there x++ has no value.
        if (after.type.kind === "real") return { ...after, type: VOID };
        return binary(node.operator === "++" ? "-" : "+", after, numeral(1, INT));
      }
      case "SequenceExpression":
        return { code: `(${node.expressions.map((own) => this.value(own).code).join(", ")})`, type: VOID };
      case "CallExpression":
        return this.call(node);
      case "NewExpression":
        return this.construct(node);
      default:
        return undefined;
    }
  }

  private place(node: ESTree.Node): Place {
    const local = this.scope.get(nameOf(node));
    if (local) return local;
    if (node.type !== "MemberExpression")
      throw this.module.error(node, "a kernel can assign only to its own variables, fields and elements");
    const object = this.value(node.object);
    if (!node.computed) return this.field(node, object, nameOf(node.property));
    const index = this.value(node.property);
    const at = this.converted(node.property, index, INT);
    if (object.type.kind === "array") return elementAt(object.code, object.type, index);
    if (object.type.kind === "list") return slotAt(`${object.code} + ${at} * ${SLOT}`, 0, object.type.item);
    throw this.module.error(node, "this is no array");
  }

  /** The address and the value are each worked out once. */
  private assign(node: ESTree.Node, target: ESTree.Node, operator: string, right: Value): Value {
    let place = this.place(target);
    const steps: string[] = [];
    if ("address" in place) {
      if (!place.array && target.type === "MemberExpression") this.requireOwn(target);
      const { variable } = this.variable("at", INT);
      steps.push(`${variable} = ${place.address}`);
      place = { ...place, address: variable };
    } else this.program.assigned.add(place.variable);
    const value = operator ? binary(operator, read(place), right) : right;
    if (!value) throw this.module.error(node, `a kernel cannot use ${operator}=`);
    if ("variable" in place && place.type.kind === "int" && value.type.kind === "real") place.widen?.();
    const result = this.variable("result", place.type);
    steps.push(written(result, this.converted(node, value, place.type)), written(place, result.variable));
    return { code: `(${steps.join(", ")}, ${result.variable})`, type: place.type };
  }

  /** JavaScript would never see a write to the image of one of its objects. */
  private requireOwn(target: ESTree.MemberExpression): void {
    const { type } = this.value(target.object);
    const error = this.module.error(target, "a kernel cannot change an object or a list that it was given");
    if (type.kind !== "object") throw error;
    this.program.requireMade(type.shape, error);
  }

  private logical(node: ESTree.LogicalExpression): Value | undefined {
    if (node.operator === "??") return undefined;
    const operands = [this.value(node.left), this.value(node.right)] as const;
    if (operands.some(({ type }) => type.kind === "bool")) return { code: this.test(node), type: BOOL };
    const [left, right] = alike(...operands);
    return { code: `(${left.code} ${node.operator} ${this.converted(node.right, right, left.type)})`, type: left.type };
  }

  private conditional(node: ESTree.ConditionalExpression): Value {
    const [first, second] = alike(this.value(node.consequent), this.value(node.alternate));
    const otherwise = this.converted(node.alternate, second, first.type);
    return { code: `(${this.test(node.test)} ? ${first.code} : ${otherwise})`, type: first.type };
  }

  private call(node: ESTree.CallExpression): Value | undefined {
    const { callee } = node;
    const values = node.arguments.map((argument) => this.value(argument));
    const declaration = this.module.find(nameOf(callee));
    if (declaration?.node.type === "VariableDeclarator")
      throw this.module.error(node, `a kernel can call ${declaration.name} only if it is declared as a function`);
    if (declaration) return this.invoke(node, this.program.function(declaration), values);
    if (/^(Math|Number)\./.test(dotted(callee))) return builtInCall(dotted(callee), values);
    if (callee.type !== "MemberExpression" || callee.computed || !nameOf(callee.property)) return undefined;
    const object = this.value(callee.object);
    if (object.type.kind !== "object") return undefined;
    const [{ shape }, name] = [object.type, nameOf(callee.property)];
    const definer = shape.definerOf(name);
    if (!definer) return this.dispatch(node, object, shape, name, values);
    const heir = this.program
      .classes(({ superClass }) => !!superClass)
      .find((own) => own.inherits(shape) && own.methods.has(name));
    if (heir) throw this.module.error(node, `a kernel cannot call ${name}, which ${heir.name} overrides`);
    return this.invoke(node, this.program.method(definer, name), [object, ...values]);
  }

  /** Calls the method of an interface on whichever class the object's `kind` names. */
  private dispatch(node: ESTree.Node, object: Value, shape: Shape, name: string, values: Value[]): Value | undefined {
    if (!shape.field("kind"))
      throw this.module.error(node, `a kernel can call ${name} only if ${shape.name} has a kind`);
    const held = [object, ...values].map(({ type }) => this.variable("given", type));
    const steps = [object, ...values].map(({ code }, k) => written(held[k], code));
    const kind = read(this.field(node, read(held[0]), "kind"));
    const calls = this.program.implementationsOf(shape).map(({ own, symbol }) => ({
      test: `${kind.code} == ${symbol.code}`,
      call: this.invoke(node, this.program.method(own, name), held.map(read)),
    }));
    const last = calls.pop()?.call;
    if (!last) return undefined;
    const choice = calls.reduceRight((rest, { test, call }) => `(${test} ? ${call.code} : ${rest})`, last.code);
    return { code: `(${steps.join(", ")}, ${choice})`, type: last.type };
  }

  private construct(node: ESTree.NewExpression): Value | undefined {
    if (!this.routine.runsOnce)
      throw this.module.error(
        node,
        "a kernel cannot free memory, so it can use `new` only in a constant or a field's first value",
      );
    const values = node.arguments.map((argument) => this.value(argument));
    const [array, declaration] = [arrayNamed(nameOf(node.callee)), this.module.find(nameOf(node.callee))];
    if (array && values.length === 1)
      return { code: `allocate(${array.element.bytes} * ${this.converted(node, values[0], INT)})`, type: array };
    return declaration && this.invoke(node, this.program.maker(declaration), values);
  }

  private invoke(node: ESTree.Node, callee: Routine, values: readonly Value[]): Value {
    if (this.program.unfinished.has(callee)) throw this.module.error(node, "a kernel cannot use recursion");
    this.routine.calls.push(callee);
    const given = callee.parameters.map(({ type, fallback }, k) => {
      const value = values[k] ?? fallback;
      if (!value) throw this.module.error(node, "a kernel must give every argument that has no default");
      return this.converted(node, value, type);
    });
    return { code: `${callee.name}(${given.join(", ")})`, type: callee.result };
  }
}

/** Such as Math.abs. */
function dotted(node: ESTree.Node): string {
  return node.type === "MemberExpression" && !node.computed ? `${nameOf(node.object)}.${nameOf(node.property)}` : "";
}
