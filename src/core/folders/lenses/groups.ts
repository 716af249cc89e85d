import { foldName, splitExtension } from '../../storage/paths';
import { forEachPaced } from '../../util/async';
import { getOrCreate, present } from '../../util/collections';
import { byName } from '../sorting';
import type { FlatNames } from '../tree/flatNames';
import type { FloatingFile } from '../tree/floatingFile';

export const groupings = ['type', 'git', 'name'] as const;
export type Grouping = (typeof groupings)[number];

export interface Group {
  /** Stays the same while its files come and go. */
  readonly key: string;
  readonly label: string;
  readonly files: readonly FloatingFile[];
}

/** The key of the last group, which takes the files that fit no other. No name has a slash. */
export const theRest = '/';

export async function groupsByType(files: readonly FloatingFile[]): Promise<Group[]> {
  const byKey = await gathered(files, ({ realName }) => foldName(splitExtension(realName)[1], true) || theRest);
  return inOrder(byKey, (key) => (key === theRest ? 'No extension' : key));
}

export async function groupsByName(files: readonly FloatingFile[], names: FlatNames): Promise<Group[]> {
  const byKey = await gathered(files, ({ realName }) => names.key(realName));
  const shared = new Map<string, FloatingFile[]>();
  await forEachPaced(byKey, ([key, own]) =>
    own.length > 1 ? shared.set(key, own) : getOrCreate(shared, theRest, () => []).push(...own),
  );
  return inOrder(shared, (key, [first]) => (key === theRest ? 'No namesake' : present(first).realName));
}

/** @param restLabel For the files that have no state. */
export async function groupsByState(
  files: readonly FloatingFile[],
  stateOf: (file: FloatingFile) => string | undefined,
  restLabel: string,
): Promise<Group[]> {
  const byKey = await gathered(files, (file) => stateOf(file) ?? theRest);
  return inOrder(byKey, (key) => (key === theRest ? restLabel : key.charAt(0).toUpperCase() + key.slice(1)));
}

async function gathered(
  files: readonly FloatingFile[],
  keyOf: (file: FloatingFile) => string,
): Promise<Map<string, FloatingFile[]>> {
  const byKey = new Map<string, FloatingFile[]>();
  await forEachPaced(files, (file) => getOrCreate(byKey, keyOf(file), () => []).push(file), 256);
  return byKey;
}

async function inOrder(
  byKey: ReadonlyMap<string, readonly FloatingFile[]>,
  labelOf: (key: string, files: readonly FloatingFile[]) => string,
): Promise<Group[]> {
  const groups: Group[] = [];
  await forEachPaced(byKey, ([key, files]) => groups.push({ key, label: labelOf(key, files), files }), 256);
  return groups.sort((a, b) => Number(a.key === theRest) - Number(b.key === theRest) || byName(a.label, b.label));
}
