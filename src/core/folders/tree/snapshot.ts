import { forEachPaced } from '../../util/async';
import type { Member, TreeDelta } from './member';
import type { ShownFolder } from './shownFolder';

/** What a folder showed, and likewise those of its subfolders that had been read. */
export interface Snapshot {
  readonly folder: ShownFolder;
  readonly members: readonly Member[];
  readonly subfolders: ReadonlyMap<string, Snapshot>;
}

export async function takeSnapshot(folder: ShownFolder): Promise<Snapshot> {
  const members = await folder.members();
  const subfolders = new Map<string, Snapshot>();
  for (const member of members) {
    const subfolder = member.type === 'folder' ? folder.open(member) : undefined;
    if (subfolder?.loaded) subfolders.set(member.name, await takeSnapshot(subfolder));
  }
  return { folder, members, subfolders };
}

/** Reads the folders that the snapshot holds from a new tree, and adds what differs to `deltas`. */
export async function compareWithSnapshot(before: Snapshot, folder: ShownFolder, deltas: TreeDelta[]): Promise<void> {
  const unchanged = folder.directory !== undefined && folder.directory === before.folder.directory;
  // A folder that was kept reports its own changes; only the entries in it can differ.
  const matters = (member: Member): boolean =>
    !unchanged || member.type === 'folder' || [folder, before.folder].some((each) => each.entryNamed(member.name));
  const members = await folder.members().catch((): Member[] => []);
  const old = new Map<string, Member>();
  await forEachPaced(before.members, (member) => matters(member) && old.set(member.name, member));

  const folders: Member[] = [];
  await forEachPaced(members, (member) => {
    if (!matters(member)) return;
    const path = [...folder.path, member.name];
    const earlier = old.get(member.name);
    old.delete(member.name);
    if (!earlier) return deltas.push({ kind: 'added', path, member });
    const what = difference(earlier, before.folder, member, folder);
    if (what) deltas.push({ kind: 'changed', what, path, member });
    if (member.type === 'folder') folders.push(member);
  });
  await forEachPaced(old.values(), (member) =>
    deltas.push({ kind: 'removed', path: [...folder.path, member.name], member }),
  );

  for (const member of folders) {
    const snapshot = before.subfolders.get(member.name);
    if (snapshot) await compareWithSnapshot(snapshot, folder.open(member), deltas);
  }
}

function difference(
  earlier: Member,
  earlierParent: ShownFolder,
  member: Member,
  parent: ShownFolder,
): TreeDelta['what'] {
  if (earlier.kind === 'entry' && member.kind === 'entry') {
    const [a, b] = [earlierParent, parent].map((folder) => ({
      ...folder.entryNamed(member.name)?.settings,
      entries: 0,
    }));
    if (JSON.stringify(a) !== JSON.stringify(b) || earlier.location !== member.location) return 'definition';
    return earlier.type === member.type ? undefined : 'target';
  }
  const same = earlier.type === member.type && earlier.location === member.location;
  return same && (earlier.kind === 'entry') === (member.kind === 'entry') ? undefined : 'replaced';
}
