/** Keeps anyone from choosing names that all hash alike. */
const seed = (Math.random() * 2 ** 32) | 0;

/** FNV-1a, with its high bits folded into the low ones that choose the slot. */
export function hashOf(key: string): number {
  let hash = seed;
  for (let index = 0; index < key.length; index++) hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  return hash ^ (hash >>> 15);
}

/** A part that grows moves all its slots at once, which for half a million would be a stall. */
const partBits = 4;
const noSlots = new Int32Array(2);

/**
 * A map for a million values that can tell their own keys. A `Map` reads other keys on the way to each, which mostly
 * misses the processor's cache. This holds the hashes side by side, and no key.
 *
 * Whoever asks several times for one key may pass its `hashOf`.
 */
export class KeyTable<Value> {
  private readonly all: (Value | undefined)[] = [];
  /** Each has slots of a hash and a place in `all`, which counts from 1. At most half are taken. */
  private readonly parts = new Array<Int32Array>(1 << partBits).fill(noSlots);
  private readonly taken = new Array<number>(1 << partBits).fill(0);

  constructor(private readonly keyOf: (value: Value) => string) {}

  /** In the order of their coming, with gaps where one was deleted. */
  get values(): readonly (Value | undefined)[] {
    return this.all;
  }

  get(key: string, hash = hashOf(key)): Value | undefined {
    const place = this.placeOf(key, hash);
    return place === 0 ? undefined : this.all[place - 1];
  }

  set(key: string, value: Value, hash = hashOf(key)): void {
    const place = this.placeOf(key, hash);
    if (place > 0) return void (this.all[place - 1] = value);
    const part = partOf(hash);
    let slots = this.parts[part] as Int32Array;
    if (4 * ++(this.taken[part] as number) > slots.length) this.parts[part] = slots = grown(slots);
    put(slots, hash, this.all.push(value));
  }

  /** Its slot stays taken, since other keys may lie beyond it. */
  delete(key: string, hash = hashOf(key)): void {
    const place = this.placeOf(key, hash);
    if (place > 0) this.all[place - 1] = undefined;
  }

  /** That of the key; else a gap that it may take; else 0. */
  private placeOf(key: string, hash: number): number {
    const slots = this.parts[partOf(hash)] as Int32Array;
    const mask = slots.length - 2;
    let gap = 0;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const place = slots[slot + 1] as number;
      if (place === 0) return gap;
      if (slots[slot] !== hash) continue;
      const value = this.all[place - 1];
      if (value === undefined) gap = place;
      else if (this.keyOf(value) === key) return place;
    }
  }
}

function partOf(hash: number): number {
  return hash >>> (32 - partBits);
}

function put(slots: Int32Array, hash: number, place: number): void {
  const mask = slots.length - 2;
  let slot = (hash << 1) & mask;
  while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
  slots[slot] = hash;
  slots[slot + 1] = place;
}

function grown(old: Int32Array): Int32Array {
  // Small steps only once the memory counts.
  const slots = new Int32Array((old.length < 2 ** 16 ? 4 : 2) * old.length);
  for (let slot = 0; slot < old.length; slot += 2)
    if (old[slot + 1] !== 0) put(slots, old[slot] as number, old[slot + 1] as number);
  return slots;
}
