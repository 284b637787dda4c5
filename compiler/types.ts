// The types that a kernel can use, read from the annotations of its source.
import type { ESTree } from "vite";
import { type Declaration, type Module, nameOf } from "./modules.ts";

/** A `symbol` is one of several strings. It is held as its number, and an absent object or array as the address 0. */
export type Type = { readonly kind: Scalar } | ArrayType | ListType | ObjectType;

export type Scalar = "int" | "real" | "bool" | "symbol" | "void";

/** A typed array in one place: a parameter, a field or a result. `sources` are the places whose arrays can get here. */
export interface ArrayType {
  readonly kind: "array";
  readonly name: string;
  readonly element: (typeof ELEMENTS)[keyof typeof ELEMENTS];
  readonly sources: Set<ArrayType>;
  isWritten: boolean;
}

export interface ListType {
  readonly kind: "list";
  readonly item: Type;
}

export interface ObjectType {
  readonly kind: "object";
  readonly shape: Shape;
}

export const [INT, REAL, BOOL, SYMBOL, VOID]: Type[] = (["int", "real", "bool", "symbol", "void"] as const).map(
  (kind) => ({ kind }),
);

const ELEMENTS = {
  Float64Array: { stored: "f64", bytes: 8 },
  Float32Array: { stored: "f32", bytes: 4 },
  Int32Array: { stored: "i32", bytes: 4 },
  Uint16Array: { stored: "u16", bytes: 2 },
  Uint8Array: { stored: "u8", bytes: 1 },
} as const;

export function arrayNamed(name: string): ArrayType | undefined {
  if (!Object.hasOwn(ELEMENTS, name)) return undefined;
  return {
    kind: "array",
    name,
    element: ELEMENTS[name as keyof typeof ELEMENTS],
    sources: new Set(),
    isWritten: false,
  };
}

/** Two types have the same name if their values are laid out alike. */
export function formName(type: Type): string {
  return type.kind === "array" ? type.name : type.kind === "list" ? `${formName(type.item)}[]` : type.kind;
}

export function isNumber({ kind }: Type): boolean {
  return kind === "int" || kind === "real";
}

/** A number that is written as a whole one is an int, if it fits. */
export function typeOfNumeral({ value, raw }: ESTree.NumericLiteral): Type {
  return /^[\d_]+$/.test(raw ?? "") && value === (value | 0) ? INT : REAL;
}

/** In AssemblyScript. */
export function machineType({ kind }: Type): string {
  return kind === "real" ? "f64" : kind === "void" || kind === "bool" ? kind : "i32";
}

export interface Field {
  readonly owner: Shape;
  readonly annotation?: ESTree.TSType;
  readonly initial?: ESTree.Expression;
  readonly isReadonly?: boolean;
  type?: Type;
}

/** A class, an interface or the type of an object. */
export class Shape {
  readonly fields = new Map<string, Field>();
  readonly methods = new Map<string, ESTree.Function>();
  /** The fields that kernels read from an object of this shape. */
  readonly used = new Map<string, Type>();
  /** What a `Record` has under any name. */
  anyField: Field | undefined;
  parents: Shape[] = [];

  constructor(
    readonly name: string,
    readonly module: Module,
    private readonly node: ESTree.Node,
  ) {}

  /** An error at the declaration of a field, or else at that of the shape. */
  error(name: string, cause: string): Error {
    const field = this.fields.get(name);
    return this.module.error(field?.annotation ?? field?.initial ?? this.node, cause);
  }

  inherits(other: Shape): boolean {
    return this.parents.some((own) => own === other || own.inherits(other));
  }

  field(name: string): Field | undefined {
    return this.fields.get(name) ?? this.anyField ?? this.parents.map((own) => own.field(name)).find(Boolean);
  }

  /** The class that has the code of a method. An interface has none. */
  definerOf(name: string): Shape | undefined {
    return this.methods.has(name) ? this : this.parents.map((own) => own.definerOf(name)).find(Boolean);
  }
}

/** These say nothing of how their first argument is laid out. */
const TRANSPARENT = ["Pick", "Readonly", "Required", "NonNullable"];

export class Types {
  readonly shapes = new Map<ESTree.Node, Shape>();

  of(module: Module, node: ESTree.TSType): Type {
    switch (node.type) {
      case "TSNumberKeyword":
        return REAL;
      case "TSBooleanKeyword":
        return BOOL;
      case "TSVoidKeyword":
        return VOID;
      case "TSLiteralType":
        return literalType(module, node.literal);
      case "TSUnionType":
        return this.common(
          module,
          node,
          node.types.filter(({ type }) => type !== "TSUndefinedKeyword"),
        );
      case "TSTypeOperator":
        return this.of(module, node.typeAnnotation);
      case "TSArrayType":
        return { kind: "list", item: this.of(module, node.elementType) };
      case "TSTupleType":
        return { kind: "list", item: this.common(module, node, node.elementTypes as ESTree.TSType[]) };
      case "TSTypeLiteral":
        return this.object(module, "object", node, (shape) => addSignatures(shape, node.members));
      case "TSIndexedAccessType":
        return this.indexed(module, node);
      case "TSTypeReference":
        return this.named(module, node);
      default:
        throw module.refusal(node);
    }
  }

  /** The type of a field that has an annotation. */
  ofField(field: Field): Type | undefined {
    return (field.type ??= field.annotation && this.of(field.owner.module, field.annotation));
  }

  declared({ module, name, node }: Declaration): Type {
    const shapeNamed = (parent: ESTree.Node | null): Shape[] => {
      const found = module.find(nameOf(parent));
      const type = found && this.declared(found);
      return type?.kind === "object" ? [type.shape] : [];
    };
    if (node.type === "TSTypeAliasDeclaration") return name === "int" ? INT : this.of(module, node.typeAnnotation);
    if (node.type === "TSInterfaceDeclaration") {
      return this.object(module, name, node, (shape) => {
        shape.parents = node.extends.flatMap(({ expression }) => shapeNamed(expression));
        addSignatures(shape, node.body.body);
      });
    }
    if (node.type !== "ClassDeclaration") throw module.error(node, `${name} is no type`);
    return this.object(module, name, node, (shape) => {
      shape.parents = shapeNamed(node.superClass);
      for (const member of node.body.body) addMember(shape, member);
    });
  }

  /** The one type of a union's members or a tuple's items. */
  private common(module: Module, whole: ESTree.TSType, parts: readonly ESTree.TSType[]): Type {
    const [first, ...others] = parts.map((part) => this.of(module, part));
    if (!first) throw module.refusal(whole);
    const other = others.find((type) => formName(type) !== formName(first));
    if (other) throw module.error(whole, `a kernel cannot mix ${formName(first)} and ${formName(other)} in one type`);
    return first;
  }

  private named(module: Module, node: ESTree.TSTypeReference): Type {
    const name = nameOf(node.typeName);
    const [first, second] = node.typeArguments?.params ?? [];
    if (TRANSPARENT.includes(name)) return this.of(module, first);
    if (name === "Record")
      return this.object(module, name, node, (owner) => (owner.anyField = { owner, annotation: second }));
    const found = module.find(name);
    const type = found ? this.declared(found) : arrayNamed(name);
    if (!type) throw module.refusal(node);
    return type;
  }

  private indexed(module: Module, node: ESTree.TSIndexedAccessType): Type {
    const [whole, key] = [this.of(module, node.objectType), node.indexType];
    if (whole.kind === "list") return whole.item;
    const name = key.type === "TSLiteralType" && key.literal.type === "Literal" ? String(key.literal.value) : "";
    const field = whole.kind === "object" ? whole.shape.field(name) : undefined;
    const type = field && this.ofField(field);
    if (!type) throw module.error(node, `the field ${name} needs a type`);
    return type;
  }

  private object(module: Module, name: string, node: ESTree.Node, fill: (shape: Shape) => void): ObjectType {
    let shape = this.shapes.get(node);
    if (!shape) {
      this.shapes.set(node, (shape = new Shape(name, module, node)));
      fill(shape);
    }
    return { kind: "object", shape };
  }
}

function literalType(module: Module, node: ESTree.Node): Type {
  if (node.type === "UnaryExpression") return literalType(module, node.argument);
  if (node.type === "Literal" && typeof node.value === "string") return SYMBOL;
  if (node.type === "Literal" && typeof node.value === "boolean") return BOOL;
  if (node.type === "Literal" && typeof node.value === "number") return typeOfNumeral(node);
  throw module.refusal(node);
}

function addSignatures(owner: Shape, members: readonly ESTree.TSSignature[]): void {
  for (const member of members) {
    if (member.type !== "TSPropertySignature") continue;
    owner.fields.set(nameOf(member.key), { owner, annotation: member.typeAnnotation?.typeAnnotation });
  }
}

function addMember(owner: Shape, member: ESTree.ClassElement): void {
  if (member.type === "PropertyDefinition") {
    const annotation = member.typeAnnotation?.typeAnnotation;
    owner.fields.set(nameOf(member.key), {
      owner,
      annotation,
      initial: member.value ?? undefined,
      isReadonly: member.readonly,
    });
  }
  if (member.type !== "MethodDefinition") return;
  owner.methods.set(nameOf(member.key), member.value);
  for (const parameter of member.value.params) {
    if (parameter.type !== "TSParameterProperty") continue;
    const { pattern, annotation } = partsOf(parameter);
    owner.fields.set(nameOf(pattern), { owner, annotation });
  }
}

/** What a parameter or a variable binds, with its type and its default. */
export function partsOf(node: ESTree.Node): {
  pattern: ESTree.Node;
  annotation?: ESTree.TSType;
  fallback?: ESTree.Expression;
} {
  if (node.type === "TSParameterProperty") return partsOf(node.parameter);
  if (node.type === "AssignmentPattern") return { ...partsOf(node.left), fallback: node.right };
  const { typeAnnotation } = node as { typeAnnotation?: ESTree.TSTypeAnnotation | null };
  return { pattern: node, annotation: typeAnnotation?.typeAnnotation };
}
