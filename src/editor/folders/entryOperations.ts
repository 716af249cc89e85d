import { setValue, type FileEdit } from '../../core/folders/definition/editFoldersFile';
import { splitPath } from '../../core/folders/definition/names';
import { portableTarget } from '../../core/folders/definition/portableTarget';
import type { Move } from '../../core/folders/deltas';
import { copyEntry, followMove, moveEntry, removeEntry, renameEntry } from '../../core/folders/operations/entryEdits';
import type { EntryLayout } from '../../core/folders/tree/layout';
import type { ShownFolder } from '../../core/folders/tree/shownFolder';
import type { Paths } from '../../core/storage/paths';
import { startsWith } from '../../core/util/collections';
import { moveMounts } from './mounts';
import type { Home, Project } from './project';
import type { Found } from './workspace';

/** A folder with the project that it is in. */
export interface Destination {
  readonly project: Project;
  readonly folder: ShownFolder;
}

export async function deleteEntry(project: Project, entry: EntryLayout): Promise<void> {
  await project.edit(entry.path, removeEntry(entry));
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
  const path = [...folder.path, name];
  const from = source.project.homeOf(entry.path);
  const to = project.homeOf(path, from);
  if (kind === 'copy' || source.project !== project || from !== to) {
    // Between two files the copy comes first, so that a failure leaves the entry in at least one.
    await project.edit(path, copyEntry(entry, await source.project.textIn(from), folder, name, replace), to);
    if (kind === 'copy') return;
    await source.project.edit(entry.path, removeEntry(entry));
  } else if (isSameFolder(source, destination) && (folder.entryNamed(name) ?? entry) === entry) {
    await project.edit(entry.path, renameEntry(entry, folder, name));
  } else {
    await project.edit(entry.path, moveEntry(entry, folder, name, replace));
  }
  await moveMounts(source.project.uriOf(entry.path), project.uriOf(path));
}

/**
 * Call after real files were moved: what the definitions say of them goes along while they stay below their link. The
 * user's own entries are in no file that a preview could edit, so their targets follow here too.
 */
export async function followMoves(paths: Paths, project: Project, home: Home, moves: readonly Move[]): Promise<void> {
  // Entries inside a subfolder come later in the list, and are edited first, while their place is still the old one.
  const edits = project.tree.entries
    .toReversed()
    .filter(({ path }) => project.homeOf(path) === home)
    .flatMap((entry) => [
      ...(home === 'personal' ? followTarget(paths, entry, moves) : []),
      ...followMembers(paths, entry, moves),
    ]);
  if (edits.length > 0) await project.edit([], (text) => edits.reduce((edited, edit) => edit(edited), text), home);
}

function followMembers(paths: Paths, entry: EntryLayout, moves: readonly Move[]): FileEdit[] {
  const { link, settings } = entry;
  const keys = Object.keys({ ...settings.folders, ...settings.marks }).map(splitPath);
  const below = (location: string): string[] | undefined =>
    link && (paths.below(link.spec.target, location) ?? paths.below(link.target.realLocation, location));
  const ways = keys.length === 0 ? [] : moves.map(({ from, to }) => [below(from), below(to)] as const);
  const concerned = ways.some(([from, to]) => from?.length && to && keys.some((key) => startsWith(key, from)));
  return concerned ? ways.flatMap(([from, to]) => (from?.length && to?.length ? followMove(entry, from, to) : [])) : [];
}

function followTarget(paths: Paths, { link, jsonPath, variables }: EntryLayout, moves: readonly Move[]): FileEdit[] {
  const placeOf = (start: string): string =>
    moves.reduce((place, { from, to }) => {
      const names = place.length < from.length ? undefined : paths.below(from, place);
      return names ? paths.resolve(to, ...names) : place;
    }, start);
  const start = [...new Set(link && [link.spec.target, link.target.realLocation])].find(
    (each) => placeOf(each) !== each,
  );
  return start === undefined
    ? []
    : [(text) => setValue(text, [...jsonPath, 'target'], portableTarget(placeOf(start), variables))];
}
