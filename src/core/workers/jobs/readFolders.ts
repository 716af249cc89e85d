import { namesByType } from '../../storage/folderNames';
import { fs } from '../../storage/systemFs';
import { packLists, unpackLists, type PackedLists } from '../packedLists';
import type { Job } from '../protocol';

export interface FoldersRead {
  /** The files, the folders and the links of each folder. */
  readonly names: PackedLists;
  /** The indexes of those that cannot be read: the host has the words for why. */
  readonly failed: readonly number[];
}

export const start: Job<undefined, PackedLists, FoldersRead> = () => (locations) => {
  const lists: (readonly string[])[] = [];
  const failed: number[] = [];
  for (const [index, location] of unpackLists(locations).flat().entries()) {
    try {
      const { files, folders, links } = namesByType(fs.readdirSync(location, { withFileTypes: true }));
      lists.push(files, folders, links);
    } catch {
      lists.push([], [], []);
      failed.push(index);
    }
  }
  return { names: packLists(lists), failed };
};
