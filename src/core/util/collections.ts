export function getOrCreate<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

/** For what an invariant says is there. Its absence is a bug, so it throws. */
export function present<T>(value: T | undefined): T {
  if (value === undefined) throw new Error('A value that must be there is missing.');
  return value;
}

const noObjects = [{}].slice(1);

/** For a hot loop. V8 takes `[]` for a list of integers, and drops the code that it has compiled when that proves wrong. */
export function emptyList<T>(): T[] {
  return noObjects.slice() as T[];
}

export function startsWith<T>(list: readonly T[], prefix: readonly T[]): boolean {
  return prefix.length <= list.length && prefix.every((item, index) => item === list[index]);
}

/** Orders strings the same way in every locale. */
export function byCodeUnits(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The first number below `count` that passes a test which all later ones pass too; `count` if none does. */
export function firstNumber(count: number, passes: (number: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function firstIndex<T>(items: readonly T[], passes: (item: T) => boolean): number {
  return firstNumber(items.length, (index) => passes(items[index] as T));
}

/** Like `flatMap`, which is slow, but makes no copy where there is one item. */
export function joined<T, R>(items: readonly T[], listOf: (item: T) => readonly R[]): readonly R[] {
  return items.length === 1 ? listOf(items[0] as T) : items.flatMap(listOf);
}

/** Joins a list from the middle out, so that no item is joined more often than the logarithm of their number. */
export function joinInPairs<T>(items: readonly T[], join: (earlier: T, later: T) => T): T | undefined {
  if (items.length < 2) return items[0];
  const middle = items.length >> 1;
  return join(present(joinInPairs(items.slice(0, middle), join)), present(joinInPairs(items.slice(middle), join)));
}

/** In order; only the last may be shorter. */
export function batchesOf<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
