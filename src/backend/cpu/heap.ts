import type { HostArray } from "../../compute/host.ts";

const PAGE = 65536;
const MOST_PAGES = 65536;

/** Blocks start on a cache line. */
const ALIGNMENT = 64;

/** Hands out blocks of a WebAssembly memory. The memory is shared, so growing it leaves earlier views valid. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 16, maximum: MOST_PAGES, shared: true });
  /** All of it, as it has grown so far. */
  data = new DataView(this.memory.buffer);
  /** Each growth makes another. */
  private readonly buffers = new WeakSet<ArrayBufferLike>([this.data.buffer]);
  /** The sizes of the blocks in use, by address. */
  private readonly used = new Map<number, number>();
  /** The free stretches in order of address. The last reaches to the limit. */
  private readonly gaps = [{ start: PAGE, end: PAGE * MOST_PAGES }];
  /** Memory from here on has never been used, and so is zero. */
  private untouched = PAGE;

  /** The address of a block of zeros, or nothing if the memory cannot grow that far. */
  allocate(bytes: number): number | undefined {
    const { untouched } = this;
    const address = this.reserve(bytes);
    if (address === undefined) return undefined;
    new Float64Array(this.data.buffer, address, Math.ceil(Math.max(0, Math.min(bytes, untouched - address)) / 8)).fill(
      0,
    );
    return address;
  }

  /** `allocate` for a block that may hold anything. */
  reserve(bytes: number): number | undefined {
    const size = ALIGNMENT * Math.ceil(Math.max(1, bytes) / ALIGNMENT);
    const gap = this.gaps.find(({ start, end }) => end - start > size);
    if (!gap || !this.reach(gap.start + size)) return undefined;
    const address = gap.start;
    gap.start += size;
    this.used.set(address, size);
    this.untouched = Math.max(this.untouched, address + size);
    return address;
  }

  holds(array: HostArray): boolean {
    return this.buffers.has(array.buffer);
  }

  /** An array of the same type and length, at an address. */
  viewLike<Values extends HostArray>(array: Values, address: number): Values {
    const Like = array.constructor as new (buffer: ArrayBufferLike, address: number, length: number) => Values;
    return new Like(this.data.buffer, address, array.length);
  }

  free(address: number): void {
    const size = this.used.get(address);
    if (size === undefined) return;
    this.used.delete(address);
    const { gaps } = this;
    const next = gaps.findIndex(({ start }) => start > address);
    const freed = { start: address, end: address + size };
    const joinsNext = gaps[next].start === freed.end;
    const joinsLast = gaps[next - 1]?.end === freed.start;
    const merged = {
      start: joinsLast ? gaps[next - 1].start : freed.start,
      end: joinsNext ? gaps[next].end : freed.end,
    };
    gaps.splice(joinsLast ? next - 1 : next, Number(joinsLast) + Number(joinsNext), merged);
  }

  private reach(end: number): boolean {
    const pages = this.data.byteLength / PAGE;
    if (end <= pages * PAGE) return true;
    try {
      this.memory.grow(Math.min(MOST_PAGES, Math.ceil((1.25 * end) / PAGE)) - pages);
      this.data = new DataView(this.memory.buffer);
      this.buffers.add(this.data.buffer);
      return true;
    } catch {
      return false;
    }
  }
}
