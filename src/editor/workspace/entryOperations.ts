import {
  copyEntry,
  followSubfolder,
  moveEntry,
  removeEntry,
  renameEntry,
} from '../../core/folders/operations/entryEdits';
import type { EntryLayout } from '../../core/folders/tree/layout';
import type { ShownFolder } from '../../core/folders/tree/shownFolder';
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

/** Call after a real folder was moved: its filters, flattening and entries go with it while it stays below its link. */
export async function followMovedFolder(source: Found, { project, folder }: Destination, name: string): Promise<void> {
  const owner = source.folder?.owner;
  if (!owner || source.project !== project || folder.owner?.link !== owner.link) return;
  const edit = followSubfolder(owner, source.path.slice(owner.path.length), [...folder.pathInOwner, name]);
  if (edit) await project.edit(edit);
  await moveMounts(project.uriOf(source.path), project.uriOf([...folder.path, name]));
}
