import { foldName } from '../../storage/paths';
import { emptyList } from '../../util/collections';

/** Keeps anyone from choosing names that all hash alike. */
const seed = (Math.random() * 2 ** 32) | 0;

/** In Electron, a larger integer is an object of its own. */
const hashBits = 30;
/** A part that grows moves all its slots at once, which for half a million would be a stall. */
const partBits = 4;
const noSlots = new Int32Array(2);

/**
 * A map for a million values, by their names as `foldName` gives them. A `Map` reads other keys on the way to each, which
 * mostly misses the processor's cache. This holds the hashes side by side, and no key.
 *
 * Whoever asks several times for one name may pass its `hashOf`.
 */
export class NameTable<Value extends { readonly name: string }> {
  private readonly all = emptyList<Value | undefined>();
  /** Each has slots of a hash and a place in `all`, which counts from 1. At most half are taken. */
  private readonly parts = new Array<Int32Array>(1 << partBits).fill(noSlots);
  private readonly taken = new Array<number>(1 << partBits).fill(0);

  constructor(private readonly ignoreCase: boolean) {}

  /** In the order of their coming, with gaps where one was deleted. */
  get values(): readonly (Value | undefined)[] {
    return this.all;
  }

  /** FNV-1a of the folded name. An ASCII one is folded on the way, so that it is read once and never copied. */
  hashOf(name: string, isFolded = false): number {
    const toLower = this.ignoreCase ? 0x20 : 0;
    let hash = seed;
    for (let index = 0; index < name.length; index++) {
      const unit = name.charCodeAt(index);
      if (unit > 0x7f && !isFolded) return this.hashOf(foldName(name, this.ignoreCase), true);
      hash = Math.imul(hash ^ (unit >= 0x41 && unit <= 0x5a ? unit + toLower : unit), 0x01000193);
    }
    return (hash ^ (hash >>> 15)) & (2 ** hashBits - 1);
  }

  get(name: string, hash = this.hashOf(name)): Value | undefined {
    const place = this.placeOf(name, hash);
    return place === 0 ? undefined : this.all[place - 1];
  }

  set(value: Value, hash = this.hashOf(value.name)): void {
    const place = this.placeOf(value.name, hash);
    if (place > 0) return void (this.all[place - 1] = value);
    const part = partOf(hash);
    let slots = this.parts[part] as Int32Array;
    if (4 * ++(this.taken[part] as number) > slots.length) this.parts[part] = slots = grown(slots);
    put(slots, hash, this.all.push(value));
  }

  /** Its slot stays taken, since other names may lie beyond it. */
  delete(name: string, hash = this.hashOf(name)): void {
    const place = this.placeOf(name, hash);
    if (place > 0) this.all[place - 1] = undefined;
  }

  /** That of the name; else a gap that it may take; else 0. */
  private placeOf(name: string, hash: number): number {
    const slots = this.parts[partOf(hash)] as Int32Array;
    const mask = slots.length - 2;
    let gap = 0;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const place = slots[slot + 1] as number;
      if (place === 0) return gap;
      if (slots[slot] !== hash) continue;
      const value = this.all[place - 1];
      if (value === undefined) gap = place;
      else if (foldName(value.name, this.ignoreCase) === foldName(name, this.ignoreCase)) return place;
    }
  }
}

function partOf(hash: number): number {
  return hash >>> (hashBits - partBits);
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
