import type { Attributes } from '../../api/resources';
import type { Disk } from '../../core/storage/disk';
import { refuse } from '../../core/storage/errors';
import { foreignRootOf } from '../../core/storage/foreignLocation';
import { isExecutable, withExecutable } from '../../core/storage/modes';

export async function readAttributes(disk: Disk, location: string): Promise<Attributes> {
  // A broken link still has a target to tell.
  const { readOnly, mode, modified, symlink, type } = await disk.stat(location).catch(() => disk.statLink(location));
  const symlinkTarget = symlink ? await disk.readLink(location).catch(() => undefined) : undefined;
  return { readOnly, executable: type === 'file' && isExecutable(mode), modified, symlinkTarget };
}

export async function writeAttributes(
  disk: Disk,
  location: string,
  { readOnly, executable, modified }: Partial<Attributes>,
): Promise<void> {
  if (foreignRootOf(location) !== undefined)
    refuse(`The file system of '${location}' lets no attribute be set. Use its own tools.`);
  if (modified !== undefined && !Number.isFinite(modified))
    refuse('A modification time is a number of milliseconds since 1970.');
  const stat = await disk.stat(location);
  if (executable !== undefined && stat.type !== 'file')
    refuse(`'${location}' is a folder. Only a file can be made executable.`);
  let { mode } = stat;
  if (readOnly !== undefined) mode = readOnly ? mode & ~0o222 : mode | 0o200;
  if (executable !== undefined) mode = withExecutable(mode, executable);
  if (mode !== stat.mode) await disk.setMode(location, mode);
  if (modified !== undefined) await disk.setModified(location, modified);
}
