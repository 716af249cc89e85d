import type { Move } from '../../core/folders/deltas';
import { patternOf } from '../../core/search/pattern';
import type { Disk } from '../../core/storage/disk';
import { refuse } from '../../core/storage/errors';
import { exists } from '../../core/storage/lookups';

// Calls that are well formed, and that would not do what their author meant.

/** A model cannot see the result, in which such a reference would stand as it is. */
export function assertGroupsExist(find: string, replace: string): void {
  const { length } = patternOf({ find, regex: true }).names;
  for (const [token, escaped, numbered] of replace.matchAll(/\\([1-9])|\$([1-9])|\\.|\$\$/g)) {
    if (escaped) refuse(`'${token}' is no reference to a group. Write '$${escaped}'.`);
    if (Number(numbered) > length)
      refuse(`'find' has no group ${numbered}. Put parentheses around it, or write '$$' for a dollar sign.`);
  }
}

/** Such a glob matches nothing, so an exclude would exclude nothing. */
export async function assertGlobsStartAt(disk: Disk, folder: string, globs: readonly string[]): Promise<void> {
  const { paths } = disk;
  for (const glob of globs) {
    const first = /^(?:\.\/)?([^*?[{/]+)\/./.exec(glob)?.[1];
    const startsAbove =
      first !== undefined && paths.steps(folder).includes(first) && !(await exists(disk, paths.child(folder, first)));
    if (startsAbove || (paths.isAbsolute(glob) && paths.contains(folder, glob)))
      refuse(`The glob '${glob}' would match nothing: globs start at 'folder'. Leave out the way to '${folder}'.`);
  }
}

/** As `mv` has it, a destination that is a folder, or is written as one, takes the source in. */
export async function moveAsMeant(disk: Disk, { from, to }: Move, spelt: string): Promise<Move> {
  const { paths } = disk;
  const isFolder = async (location: string): Promise<boolean> =>
    (await disk.stat(location).catch(() => undefined))?.type === 'folder';
  const into = !(await isFolder(from)) && (paths.withSlashes(spelt).endsWith('/') || (await isFolder(to)));
  return { from, to: into ? paths.child(to, paths.name(from)) : to };
}

/** Its files' names would be read as lying below the root once more. */
export function assertPathsRelative(patch: string, root: string, { paths }: Disk): void {
  const [, absolute] =
    [...patch.matchAll(/^\+\+\+ (.+)/gm)].find(
      ([, name = '']) => paths.isAbsolute(name) && paths.contains(root, name),
    ) ?? [];
  if (absolute) refuse(`The patch names '${absolute}' by its whole path. Give its paths from '${root}'.`);
}
