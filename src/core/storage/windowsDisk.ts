import { mapBounded } from '../util/async';
import { overriding } from '../util/overriding';
import type { Disk, DiskEntry } from './disk';
import { ResourceError } from './errors';
import { NodeDisk } from './nodeDisk';
import type { NodeWatcher } from './nodeWatcher';
import { patiently } from './sharing';

/** Evens out what Windows does differently: files that other programs hold, reparse points and junctions. */
export function windowsDisk(disk: Disk): Disk {
  const { paths } = disk;
  const trying = <T>(location: string, work: () => Promise<T>): Promise<T> => patiently('win32', location, work);
  return overriding(disk, {
    readFile: (location, likelySize) => trying(location, () => disk.readFile(location, likelySize)),
    createFile: (location, bytes, mode) => trying(location, () => disk.createFile(location, bytes, mode)),
    createDirectory: (location) => trying(location, () => disk.createDirectory(location)),
    move: (from, to) => trying(from, () => disk.move(from, to)),
    remove: (location, recursive) => trying(location, () => disk.remove(location, recursive)),

    async overwriteFile(location, ...rest) {
      let tries = 0;
      if (await trying(location, () => (tries++, disk.overwriteFile(location, ...rest)))) return true;
      // "Not as expected" promises that nothing was written, which is not known of a try that failed.
      if (tries > 1)
        throw new ResourceError('Unavailable', `'${location}' was changed while another program held it. Try again.`);
      return false;
    },

    /** A listing calls every reparse point a link, and OneDrive makes one of each file and folder. Only `lstat` tells. */
    async readDirectory(location) {
      const entries = await disk.readDirectory(location);
      if (!entries.some((entry) => entry.isSymbolicLink())) return entries;
      return mapBounded(entries, async (entry): Promise<DiskEntry> => {
        const { name } = entry;
        const stat = entry.isSymbolicLink()
          ? await disk.statLink(paths.child(location, name)).catch(() => undefined)
          : undefined;
        if (!stat || stat.symlink) return entry;
        return {
          name,
          isFile: () => stat.type === 'file',
          isDirectory: () => stat.type === 'folder',
          isSymbolicLink: () => false,
        };
      });
    },

    /** Some versions of Node end the target of a junction with a separator, and others do not. */
    async readLink(location) {
      const target = await disk.readLink(location);
      return paths.isAbsolute(target) ? paths.resolve(target) : target;
    },

    /** Node cannot tell a junction from a symbolic link. A junction needs no privilege, so it is made wherever it can be. */
    async createLink(location, target) {
      const isLocal = paths.isAbsolute(target) && !target.startsWith('\\\\');
      const toFolder = isLocal && (await disk.stat(target).catch(() => undefined))?.type !== 'file';
      return disk.createLink(location, target, toFolder ? 'junction' : undefined);
    },
  });
}

/** The disk of this machine. */
export function localDisk(watcher?: NodeWatcher): Disk {
  const disk = new NodeDisk(watcher);
  return disk.paths.platform === 'win32' ? windowsDisk(disk) : disk;
}
