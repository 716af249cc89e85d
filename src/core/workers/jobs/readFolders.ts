import { namesByType, type FolderNames } from '../../storage/folderNames';
import { fs } from '../../storage/systemFs';
import type { Job } from '../protocol';

/** Undefined for a folder that cannot be read: the host has the words for why. */
export const start: Job<undefined, readonly string[], (FolderNames | undefined)[]> = () => (folders) =>
  folders.map((folder) => {
    try {
      return namesByType(fs.readdirSync(folder, { withFileTypes: true }));
    } catch {
      return undefined;
    }
  });
