import type { Mark } from '../definition/types';
import { FloatingFile } from './floatingFile';
import type { Member, ShownPath } from './member';

/** The marks of one folders file, by the path that each member would have if nothing were flattened. */
export type MarkTable = ReadonlyMap<string, readonly Mark[]>;

export function unflattenedPath(path: ShownPath, member: Member): ShownPath {
  if (!(member instanceof FloatingFile)) return path;
  return [...path.slice(0, -1), ...member.source.path.split('/').filter(Boolean), member.realName];
}

/** A member's own marks and those of the folders above it, but for the first `skipped` of those. */
export function marksOf(table: MarkTable, path: ShownPath, member: Member, skipped = 0): Mark[] {
  if (table.size === 0) return [];
  const names = unflattenedPath(path, member);
  return [
    ...new Set(
      names.flatMap((_, depth) => (depth < skipped ? [] : (table.get(names.slice(0, depth + 1).join('/')) ?? []))),
    ),
  ];
}

export function hides(marks: readonly Mark[]): boolean {
  return marks.some((mark) => mark !== 'derived');
}
