// Where kernels find the fields of the objects that they are given. A name has the same place in every object, so any
// object that has the right fields will do, as in TypeScript.
import { type ArrayType, formName, type Shape, SYMBOL, type Type, type Types } from "./types.ts";
import { numeral, SLOT, type Value } from "./values.ts";

/** As src/backend/cpu/image.ts reads it. */
type Form = string | { readonly list: Form } | { readonly shape: number };

export class Layout {
  private readonly names: string[] = [];
  /** An absent one is held as 0, so that number goes to the one string that is false. */
  private readonly symbols = [""];
  /** Per shape, those that its objects are passed as. */
  private readonly passedAs = new Map<Shape, Set<Shape>>();
  private readonly arrays = new Set<ArrayType>();
  private readonly described: Shape[] = [];

  constructor(private readonly types: Types) {}

  get objectBytes(): number {
    return SLOT * this.names.length;
  }

  offsetOf(name: string): number {
    return SLOT * indexIn(this.names, name);
  }

  symbol(text: string): Value {
    return numeral(indexIn(this.symbols, text), SYMBOL);
  }

  /** Notes that a value goes from a place of one type to a place of another. */
  flow(from: Type, to: Type): void {
    if (from.kind === "array" && to.kind === "array") {
      this.arrays.add(to);
      to.sources.add(from);
    } else if (from.kind === "list" && to.kind === "list") this.flow(from.item, to.item);
    else if (from.kind === "object" && to.kind === "object" && from.shape !== to.shape)
      this.passedAs.set(from.shape, (this.passedAs.get(from.shape) ?? new Set()).add(to.shape));
  }

  /** The forms of each kernel's arguments, and all that the engine needs to lay them out. */
  describe(
    kernels: ReadonlyMap<string, { readonly types: readonly Type[]; readonly reads: readonly string[] }>,
  ): object {
    while (this.spreadFields());
    for (const array of this.arrays) if (array.isWritten) markSources(array);
    const signatures = [...kernels].map(([name, { types, reads }]) => [
      name,
      { forms: types.map((type) => this.formOf(type)), reads },
    ]);
    const shapes: object[] = [];
    // Describing a shape may add others to the list.
    for (const { used } of this.described)
      shapes.push([...used].map(([name, type]) => ({ name, offset: this.offsetOf(name), form: this.formOf(type) })));
    return { objectBytes: this.objectBytes, symbols: this.symbols, shapes, kernels: Object.fromEntries(signatures) };
  }

  /** An object needs the fields of every shape that it is passed as. True if that added any. */
  private spreadFields(): boolean {
    let added = false;
    for (const [from, targets] of this.passedAs) {
      for (const [name, type] of [...targets].flatMap(({ used }) => [...used])) {
        const field = from.field(name);
        const own = from.used.get(name) ?? (field && this.types.ofField(field)) ?? type;
        if (formName(own) !== formName(type))
          throw from.error(name, `${from.name}.${name} is read as ${formName(own)} and as ${formName(type)}`);
        added ||= !from.used.has(name);
        from.used.set(name, own);
        this.flow(own, type);
      }
    }
    return added;
  }

  private formOf(type: Type): Form {
    if (type.kind === "array") return type.isWritten ? "written" : "array";
    if (type.kind === "list") return { list: this.formOf(type.item) };
    if (type.kind === "object") return { shape: indexIn(this.described, type.shape) };
    return type.kind === "bool" ? "int" : type.kind;
  }
}

function indexIn<Item>(list: Item[], item: Item): number {
  return list.includes(item) ? list.indexOf(item) : list.push(item) - 1;
}

function markSources({ sources }: ArrayType): void {
  for (const source of sources) {
    if (source.isWritten) continue;
    source.isWritten = true;
    markSources(source);
  }
}
