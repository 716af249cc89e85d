import type * as vscode from 'vscode';
import { gitStatesIn } from '../../core/folders/filters/conditions';
import type { Member } from '../../core/folders/tree/member';
import type { ShownFolder } from '../../core/folders/tree/shownFolder';
import { exists } from '../../core/storage/lookups';
import { mapBounded } from '../../core/util/async';
import { byCodeUnits } from '../../core/util/collections';
import type { Workspace } from './workspace';

/** A file that git knows and the disk has lost. */
export interface Phantom extends Member {
  readonly location: string;
  readonly lastVersion: vscode.Uri;
}

export function showsChangedFiles({ directory, flattening }: ShownFolder): boolean {
  const onGitState = directory?.rules.filters.some(
    ({ mode, condition }) => mode === 'include' && gitStatesIn(condition, false).some((state) => state !== 'new'),
  );
  return flattening !== undefined && onGitState === true;
}

/** The phantoms of a flattened folder of changed files. Each is named by its real path, so none can clash. */
export async function phantomsOf({ git, disk }: Workspace, folder: ShownFolder): Promise<Phantom[]> {
  const { directory } = folder;
  if (!directory || !showsChangedFiles(folder)) return [];
  const phantoms = await mapBounded(
    await git.deletedBelow(directory.realLocation),
    async ({ location, lastVersion }): Promise<Phantom[]> => {
      const way = disk.paths.below(directory.realLocation, disk.paths.parent(location)) ?? [];
      const name = `${disk.paths.name(location)} (deleted${way.length > 0 ? ` from ${way.join('›')}` : ''})`;
      return (await exists(disk, location)) ? [] : [{ name, type: 'file', kind: 'floating', location, lastVersion }];
    },
  );
  return phantoms.flat().sort((a, b) => byCodeUnits(a.name, b.name));
}
