/** Keeps anyone from choosing names that all hash alike. */
const seed = (Math.random() * 2 ** 32) | 0;

/** FNV-1a, with its high bits folded into the low ones that choose the slot. */
export function hashOf(key: string): number {
  let hash = seed;
  for (let index = 0; index < key.length; index++) hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  return hash ^ (hash >>> 15);
}

/**
 * A map for a million values that can tell their own keys. A `Map` reads other keys on the way to each, which mostly
 * misses the processor's cache, and stalls when it grows. This holds the hashes side by side, and no key.
 *
 * Whoever asks several times for one key may pass its `hashOf`.
 */
export class KeyTable<Value> {
  private readonly all: (Value | undefined)[] = [];
  /** Pairs of a hash and a place in `all`, which counts from 1. At most half are taken. */
  private slots = new Int32Array(32);

  constructor(private readonly keyOf: (value: Value) => string) {}

  /** In the order of their coming, with gaps where one was deleted. */
  get values(): readonly (Value | undefined)[] {
    return this.all;
  }

  get(key: string, hash = hashOf(key)): Value | undefined {
    const place = this.slots[this.slotOf(key, hash) + 1] as number;
    return place === 0 ? undefined : this.all[place - 1];
  }

  set(key: string, value: Value, hash = hashOf(key)): void {
    const slot = this.slotOf(key, hash);
    const place = this.slots[slot + 1] as number;
    if (place > 0) return void (this.all[place - 1] = value);
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.all.push(value);
    if (4 * this.all.length > this.slots.length) this.grow();
  }

  /** Its slot stays taken, since other keys may lie beyond it. */
  delete(key: string, hash = hashOf(key)): void {
    const place = this.slots[this.slotOf(key, hash) + 1] as number;
    if (place > 0) this.all[place - 1] = undefined;
  }

  /** The slot that has the key; or else one that it may take. */
  private slotOf(key: string, hash: number): number {
    const { slots, all } = this;
    const mask = slots.length - 2;
    let vacated = -1;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const place = slots[slot + 1] as number;
      if (place === 0) return vacated < 0 ? slot : vacated;
      if (slots[slot] !== hash) continue;
      const value = all[place - 1];
      if (value === undefined) vacated = slot;
      else if (this.keyOf(value) === key) return slot;
    }
  }

  private grow(): void {
    const old = this.slots;
    // Small steps only once the memory counts.
    const slots = (this.slots = new Int32Array((old.length < 2 ** 20 ? 4 : 2) * old.length));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = ((old[from] as number) << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from] as number;
      slots[slot + 1] = old[from + 1] as number;
    }
  }
}
