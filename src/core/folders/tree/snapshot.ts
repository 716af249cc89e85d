import { forEachPaced } from '../../util/async';
import type { Aspect } from '../aspects';
import { hides } from './marks';
import type { Member, TreeDelta } from './member';
import type { ShownFolder } from './shownFolder';

/** What a folder showed, and likewise those of its subfolders that had been read. */
export interface Snapshot {
  readonly folder: ShownFolder;
  readonly members: readonly Member[];
  readonly subfolders: ReadonlyMap<string, Snapshot>;
}

export async function takeSnapshot(folder: ShownFolder): Promise<Snapshot> {
  const members = await folder.members(true);
  const subfolders = new Map<string, Snapshot>();
  for (const member of members) {
    const subfolder = member.type === 'folder' ? folder.open(member) : undefined;
    if (subfolder?.loaded) subfolders.set(member.name, await takeSnapshot(subfolder));
  }
  return { folder, members, subfolders };
}

/** Reads the folders that the snapshot holds from a new tree, and adds what differs to `deltas`. */
export async function compareWithSnapshot(before: Snapshot, folder: ShownFolder, deltas: TreeDelta[]): Promise<void> {
  const sameMarks =
    JSON.stringify(folder.owner?.settings.marks) === JSON.stringify(before.folder.owner?.settings.marks);
  const unchanged = folder.directory !== undefined && folder.directory === before.folder.directory && sameMarks;
  // A folder that was kept reports its own changes; only the entries in it can differ.
  const matters = (member: Member): boolean =>
    !unchanged || member.type === 'folder' || [folder, before.folder].some((each) => each.entryNamed(member.name));
  const members = await folder.members(true).catch((): Member[] => []);
  const old = new Map<string, Member>();
  await forEachPaced(before.members, (member) => matters(member) && old.set(member.name, member));

  const folders: Member[] = [];
  await forEachPaced(members, (member) => {
    if (!matters(member)) return;
    const path = [...folder.path, member.name];
    const earlier = old.get(member.name);
    old.delete(member.name);
    const hidden = hides(folder.marksOf(member));
    if (!earlier) return deltas.push({ kind: 'added', path, member, hidden });
    const what = difference(earlier, before.folder, member, folder);
    if (hidden !== hides(before.folder.marksOf(earlier))) {
      deltas.push(
        { kind: 'removed', path, member: earlier, hidden: !hidden },
        { kind: 'added', path, member, hidden, what: ['definition'] },
      );
    } else if (what.length > 0) {
      deltas.push({ kind: 'changed', what, path, member, hidden });
    }
    if (member.type === 'folder') folders.push(member);
  });
  await forEachPaced(old.values(), (member) =>
    deltas.push({
      kind: 'removed',
      path: [...folder.path, member.name],
      member,
      hidden: hides(before.folder.marksOf(member)),
    }),
  );

  for (const member of folders) {
    const snapshot = before.subfolders.get(member.name);
    if (snapshot) await compareWithSnapshot(snapshot, folder.open(member), deltas);
  }
}

function difference(earlier: Member, earlierParent: ShownFolder, member: Member, parent: ShownFolder): Aspect[] {
  const definitionOf = (folder: ShownFolder, each: Member): string => {
    const { settings } = folder.entryNamed(each.name) ?? folder.layout?.subfolders.get(each.name) ?? {};
    return JSON.stringify([
      { ...settings, entries: undefined, folders: undefined, marks: undefined },
      folder.marksOf(each),
    ]);
  };
  const sameKind = (earlier.kind === 'entry') === (member.kind === 'entry');
  const aspects: [Aspect, boolean][] = [
    ['replaced', !sameKind || earlier.location !== member.location || earlier.type !== member.type],
    ['type', earlier.type !== member.type],
    [
      'definition',
      member.kind === 'floating'
        ? String(earlierParent.marksOf(earlier)) !== String(parent.marksOf(member))
        : definitionOf(earlierParent, earlier) !== definitionOf(parent, member),
    ],
  ];
  return aspects.flatMap(([aspect, differs]) => (differs ? aspect : []));
}
