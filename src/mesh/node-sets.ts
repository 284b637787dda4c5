/** Numbers sets of nodes as they are first met, whatever the order within a set. */
export class NodeSets {
  count = 0;
  /** Open addressing. A slot holds a set's number plus one. */
  private readonly slots: Int32Array;
  private readonly sets: Int32Array;
  private readonly key: Int32Array;

  /** There is room for `capacity` sets of at most `width` nodes. */
  constructor(
    capacity: number,
    private readonly width: number,
  ) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.25 * capacity + 2)));
    this.sets = new Int32Array(width * capacity);
    this.key = new Int32Array(width);
  }

  /** The number of the set `nodes[start]` up to `nodes[end]`, or −1 if it has not been added. */
  find(nodes: Int32Array, start: number, end: number): number {
    return end - start > this.width ? -1 : this.slots[this.slotOf(nodes, start, end)] - 1;
  }

  add(nodes: Int32Array, start: number, end: number): number {
    const slot = this.slotOf(nodes, start, end);
    if (this.slots[slot] === 0) {
      for (let k = 0; k < this.width; k++) this.sets[this.width * this.count + k] = this.key[k];
      this.slots[slot] = ++this.count;
    }
    return this.slots[slot] - 1;
  }

  private slotOf(nodes: Int32Array, start: number, end: number): number {
    const { slots, sets, key, width } = this;
    for (let k = 0; k < width; k++) {
      const node = start + k < end ? nodes[start + k] : -1;
      let at = k;
      for (; at > 0 && key[at - 1] > node; at--) key[at] = key[at - 1];
      key[at] = node;
    }
    let hash = 0;
    for (let k = 0; k < width; k++) {
      hash = Math.imul(hash ^ key[k], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      let same = 0;
      while (same < width && sets[width * (slots[slot] - 1) + same] === key[same]) same++;
      if (same === width) return slot;
    }
  }
}
