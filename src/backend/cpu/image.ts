// The arguments of a kernel, laid out in WebAssembly's memory as compiler/layout.ts describes them.
import type { HostArray } from "../../compute/host.ts";
import type { Heap } from "./heap.ts";
import { LAYOUT_JSON } from "./kernels.gen.ts";

/** A `written` array is one that the kernel may change. */
export type Form = "real" | "int" | "symbol" | "array" | "written" | { list: Form } | { shape: number };

interface Layout {
  readonly objectBytes: number;
  readonly symbols: readonly string[];
  readonly shapes: readonly (readonly { readonly name: string; readonly offset: number; readonly form: Form }[])[];
  /** Per kernel, the forms of its arguments after the range, and the names of the fields that it reads. */
  readonly kernels: Readonly<Record<string, { readonly forms: readonly Form[]; readonly reads: readonly string[] }>>;
}

export const LAYOUT: Layout = JSON.parse(LAYOUT_JSON);

/** The bytes of a field or an item. */
const SLOT = 8;

/** Memory is taken in pieces of at least this size, which holds all of a call on a small model. */
const PIECE = 1 << 17;

export class HeapFullError extends Error {}

export class Image {
  /** The fields that count. Left out, all do. */
  reads: ReadonlySet<string> | undefined;
  private readonly pieces: number[] = [];
  private next = 0;
  private limit = 0;
  /** Per shape, the addresses of its objects. */
  private readonly objects = new Map<number, Map<object, number>>();
  private readonly copies = new Map<HostArray, HostArray>();
  private readonly written = new Set<HostArray>();

  /** `kept` has the images of the objects that do not change. */
  constructor(
    private readonly heap: Heap,
    private readonly kept: WeakMap<object, Image>,
  ) {}

  /** What stands for a value in a kernel: itself, its number or its address. Throws a `HeapFullError`. */
  place(value: unknown, form: Form): number {
    if (value === undefined) return 0;
    if (form === "real" || form === "int") return Number(value);
    if (form === "symbol") return LAYOUT.symbols.indexOf(value as string);
    if (form === "array" || form === "written") return this.placeArray(value as HostArray, form === "written");
    if ("list" in form) return this.placeList(value as unknown[], form.list);
    const image = this.kept.get(value as object) ?? this;
    return image.placeObject(value as Record<string, unknown>, form.shape);
  }

  /** Brings the arrays that were copied in up to date with what kernels wrote. */
  copyBack(): void {
    for (const array of this.written) array.set(this.copies.get(array) ?? []);
  }

  /** Forgets all, and keeps the first piece of memory if it is to be `reused`. */
  clear(reused: boolean): void {
    for (const piece of this.pieces.splice(Number(reused))) this.heap.free(piece);
    this.next = this.pieces[0] ?? 0;
    this.limit = this.next && this.next + PIECE;
    for (const known of [this.objects, this.copies, this.written]) known.clear();
  }

  private placeArray(array: HostArray, isWritten: boolean): number {
    if (this.heap.holds(array)) return array.byteOffset;
    let copy = this.copies.get(array);
    if (!copy) {
      copy = this.heap.viewLike(array, this.take(array.byteLength));
      copy.set(array);
      this.copies.set(array, copy);
    }
    if (isWritten) this.written.add(array);
    return copy.byteOffset;
  }

  private placeList(items: readonly unknown[], form: Form): number {
    const start = this.take(SLOT * (items.length + 1));
    this.store(start, items.length, "int");
    items.forEach((item, k) => this.store(start + SLOT * (k + 1), item, form));
    return start + SLOT;
  }

  protected placeObject(object: Record<string, unknown>, shape: number): number {
    const known = this.objects.get(shape) ?? new Map<object, number>();
    let address = known.get(object);
    if (address !== undefined) return address;
    this.objects.set(shape, known.set(object, (address = this.take(LAYOUT.objectBytes))));
    for (const { name, offset, form } of LAYOUT.shapes[shape]) {
      if (!this.reads || this.reads.has(name)) this.store(address + offset, object[name], form);
    }
    return address;
  }

  private store(address: number, value: unknown, form: Form): void {
    const placed = this.place(value, form);
    if (form === "real") this.heap.data.setFloat64(address, placed, true);
    else this.heap.data.setInt32(address, placed, true);
  }

  private take(bytes: number): number {
    const size = SLOT * Math.ceil(bytes / SLOT);
    if (this.pieces.length === 0 || (size <= PIECE && this.next + size > this.limit)) {
      this.next = this.newPiece(PIECE);
      this.limit = this.next + PIECE;
    }
    return size > PIECE ? this.newPiece(size) : (this.next += size) - size;
  }

  private newPiece(bytes: number): number {
    const address = this.heap.reserve(bytes);
    if (address === undefined) throw new HeapFullError();
    this.pieces.push(address);
    return address;
  }
}
