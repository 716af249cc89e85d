import { splitPath } from '../../core/folders/definition/names';
import type { Move } from '../../core/folders/deltas';
import { copyEntry, followMove, moveEntry, removeEntry, renameEntry } from '../../core/folders/operations/entryEdits';
import type { EntryLayout } from '../../core/folders/tree/layout';
import type { ShownFolder } from '../../core/folders/tree/shownFolder';
import type { Paths } from '../../core/storage/paths';
import { startsWith } from '../../core/util/collections';
import { moveMounts } from './mounts';
import type { Project } from './project';
import type { Found } from './workspace';

/** A folder with the project that it is in. */
export interface Destination {
  readonly project: Project;
  readonly folder: ShownFolder;
}

export async function deleteEntry(project: Project, entry: EntryLayout): Promise<void> {
  await project.edit(removeEntry(entry));
  await moveMounts(project.uriOf(entry.path), undefined);
}

export function isSameFolder(source: Found, { project, folder }: Destination): boolean {
  return (
    source.project === project &&
    folder.path.length === source.parent.path.length &&
    startsWith(folder.path, source.parent.path)
  );
}

/** Renames, moves or copies an entry's definition. No target is touched. */
export async function transferEntry(
  kind: 'move' | 'copy',
  source: Found,
  entry: EntryLayout,
  destination: Destination,
  name: string,
  replace = false,
): Promise<void> {
  const { project, folder } = destination;
  if (kind === 'copy' || source.project !== project) {
    // Between two files the copy comes first, so that a failure leaves the entry in at least one.
    await project.edit(copyEntry(entry, await source.project.store.read(), folder, name, replace));
    if (kind === 'copy') return;
    await source.project.edit(removeEntry(entry));
  } else if (isSameFolder(source, destination) && (folder.entryNamed(name) ?? entry) === entry) {
    await project.edit(renameEntry(entry, folder, name));
  } else {
    await project.edit(moveEntry(entry, folder, name, replace));
  }
  await moveMounts(source.project.uriOf(entry.path), project.uriOf([...folder.path, name]));
}

/** Call after real files were moved: what the folders files say of them goes along while they stay below their link. */
export async function followMoves(paths: Paths, projects: readonly Project[], moves: readonly Move[]): Promise<void> {
  for (const project of projects) {
    const edits = project.tree.entries.toReversed().flatMap((entry) => {
      const { link, settings } = entry;
      const keys = Object.keys({ ...settings.folders, ...settings.marks }).map(splitPath);
      const below = (location: string): string[] | undefined =>
        link && (paths.below(link.spec.target, location) ?? paths.below(link.target.realLocation, location));
      const ways = keys.length === 0 ? [] : moves.map(({ from, to }) => [below(from), below(to)] as const);
      const concerned = ways.some(([from, to]) => from?.length && to && keys.some((key) => startsWith(key, from)));
      return concerned
        ? ways.flatMap(([from, to]) => (from?.length && to?.length ? followMove(entry, from, to) : []))
        : [];
    });
    // Entries inside a subfolder come later in the list, and are edited first, while their place is still the old one.
    if (edits.length > 0) await project.edit((text) => edits.reduce((edited, edit) => edit(edited), text));
  }
}
