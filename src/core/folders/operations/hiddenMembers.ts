import type { Disk } from '../../storage/disk';
import { ifMissing } from '../../storage/errors';
import { exists } from '../../storage/lookups';
import { splitPath } from '../definition/names';
import type { Directory } from '../tree/directory';
import type { Resource } from '../tree/entryTree';
import { hides } from '../tree/marks';

/** What deleting a real folder would take along unseen: the locations in it that Refold does not show. */
export async function hiddenMembers(disk: Disk, { folder, member, entry }: Resource): Promise<string[]> {
  const tree = folder?.owner?.link?.tree;
  if (!folder || !tree || entry || member.location === undefined) return [];
  if ((await disk.statLink(member.location).catch(ifMissing))?.type !== 'folder') return [];
  if (!folder.directory) return [member.location];

  const hidden: string[] = [];
  const visit = async (directory: Directory, layout: typeof folder.layout): Promise<void> => {
    await tree.load(directory);
    const files = new Set(directory.files);
    for (const { name } of await disk.readDirectory(directory.location)) {
      const subdirectory = directory.subdirectories.get(name);
      if (layout?.entries.has(name) || (!subdirectory && !files.has(name))) {
        hidden.push(disk.paths.child(directory.location, name));
      } else if (subdirectory && !subdirectory.symlink) {
        await visit(subdirectory, layout?.subfolders.get(name));
      }
    }
  };
  await folder.reread();
  await visit(folder.directory, folder.layout);
  for (const [key, marks] of Object.entries(folder.owner?.settings.marks ?? {})) {
    const location = disk.paths.resolve(tree.root.location, ...splitPath(key));
    const inside = (disk.paths.below(member.location, location)?.length ?? 0) > 0;
    if (inside && hides(marks) && (await exists(disk, location))) hidden.push(location);
  }
  return hidden;
}
