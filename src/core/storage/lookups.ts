import type { Disk } from './disk';
import { ifMissing } from './errors';

/** True for a broken link too: its name is taken. */
export async function exists(disk: Disk, location: string): Promise<boolean> {
  return (await disk.statLink(location).catch(ifMissing)) !== undefined;
}

/** Whether a file, or anything in a folder, was modified between a time and now. */
export async function modifiedSince(disk: Disk, location: string, time: number): Promise<boolean> {
  const { type, modified } = await disk.statLink(location);
  if (modified > time && modified <= Date.now()) return true;
  for (const { name } of type === 'folder' ? await disk.readDirectory(location) : []) {
    if (await modifiedSince(disk, disk.paths.child(location, name), time)) return true;
  }
  return false;
}
