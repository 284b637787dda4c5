const PAGE = 65536;
const MOST_PAGES = 65536;

/** Blocks start on a cache line. */
const ALIGNMENT = 64;

/** Hands out blocks of a WebAssembly memory. The memory is shared, so growing it leaves earlier views valid. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 16, maximum: MOST_PAGES, shared: true });
  /** The sizes of the blocks in use, by address. */
  private readonly used = new Map<number, number>();
  /** The free stretches in order of address. The last reaches to the limit. */
  private readonly gaps = [{ start: PAGE, end: PAGE * MOST_PAGES }];
  /** Memory from here on has never been used, and so is zero. */
  private untouched = PAGE;

  /** The address of a block of zeros, or nothing if the memory cannot grow that far. */
  allocate(bytes: number): number | undefined {
    const size = ALIGNMENT * Math.ceil(Math.max(1, bytes) / ALIGNMENT);
    const gap = this.gaps.find(({ start, end }) => end - start > size);
    if (!gap || !this.reach(gap.start + size)) return undefined;
    const address = gap.start;
    gap.start += size;
    this.used.set(address, size);
    new Float64Array(this.memory.buffer, address, Math.max(0, Math.min(size, this.untouched - address)) / 8).fill(0);
    this.untouched = Math.max(this.untouched, address + size);
    return address;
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
    const pages = this.memory.buffer.byteLength / PAGE;
    if (end <= pages * PAGE) return true;
    try {
      this.memory.grow(Math.min(MOST_PAGES, Math.ceil((1.25 * end) / PAGE)) - pages);
      return true;
    } catch {
      return false;
    }
  }
}
