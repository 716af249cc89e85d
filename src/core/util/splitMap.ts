const parts = 32;

/** A map in parts. A `Map` that outgrows its table moves all its entries at once, which at half a million is a stall. */
export class SplitMap<Value> {
  private readonly maps = new Array<Map<string, Value> | undefined>(parts).fill(undefined);

  get(key: string): Value | undefined {
    return this.maps[partOf(key)]?.get(key);
  }

  set(key: string, value: Value): void {
    (this.maps[partOf(key)] ??= new Map()).set(key, value);
  }

  delete(key: string): void {
    this.maps[partOf(key)]?.delete(key);
  }
}

/** File names often start and end alike, so it looks at the middle and just before a usual extension. */
function partOf(key: string): number {
  const { length } = key;
  return (length + key.charCodeAt(length >> 1) * 7 + key.charCodeAt(Math.max(length - 5, 0))) & (parts - 1);
}
