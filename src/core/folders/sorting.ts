import type { Stat } from '../storage/disk';
import { splitExtension } from '../storage/paths';
import { forEachPaced } from '../util/async';
import { byCodeUnits } from '../util/collections';
import { FloatingFile } from './tree/floatingFile';
import type { Member } from './tree/member';

export type SortOrder = 'name' | 'type' | 'date' | 'size';
export type Compare = (a: Member, b: Member) => number;

const collator = new Intl.Collator(undefined, { numeric: true });

export const byName = (a: string, b: string): number => collator.compare(a, b) || byCodeUnits(a, b);

/** Folders come first. Files that share a real name stay together. Newest and largest files come first. */
export function comparer(order: SortOrder, statOf: (member: Member) => Stat | undefined): Compare {
  const measure = (member: Member): number => statOf(member)?.[order === 'date' ? 'modified' : 'size'] ?? 0;
  const primary: Record<SortOrder, Compare> = {
    name: () => 0,
    type: (a, b) => collator.compare(extensionOf(a), extensionOf(b)),
    date: (a, b) => measure(b) - measure(a),
    size: (a, b) => measure(b) - measure(a),
  };
  return (a, b) =>
    Number(a.type === 'file') - Number(b.type === 'file') ||
    (a.type === 'file' ? primary[order](a, b) : 0) ||
    collator.compare(realNameOf(a), realNameOf(b)) ||
    Number(a.name !== realNameOf(a)) - Number(b.name !== realNameOf(b)) ||
    byName(a.name, b.name);
}

/** The first `count` items in order, at about one comparison an item when there are many more than that. */
export async function firstInOrder<T>(
  items: Iterable<T>,
  count: number,
  compare: (a: T, b: T) => number,
): Promise<T[]> {
  let best: T[] = [];
  let last: T | undefined;
  await forEachPaced(items, (item) => {
    if (last !== undefined && compare(item, last) >= 0) return;
    if (best.push(item) < count + 1000) return;
    best = best.sort(compare).slice(0, count);
    last = best.at(-1);
  });
  return best.sort(compare).slice(0, count);
}

function realNameOf(member: Member): string {
  return member instanceof FloatingFile ? member.realName : member.name;
}

function extensionOf(member: Member): string {
  return splitExtension(realNameOf(member))[1].toLowerCase();
}
