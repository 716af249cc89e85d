import type { Disk, Stat } from './disk';
import { ifMissing } from './errors';
import { foldName } from './paths';

/**
 * Equal only for names of one file, so that an edit of one may stand for an edit of the other. Inode numbers alone do
 * not tell that: some network and virtual machine shares give many files the same one.
 */
export function fileKey(realLocation: string, { identity, hardLinked }: Stat): string {
  return hardLinked ? identity : `${identity} ${foldName(realLocation, true)}`;
}

/** True for a broken link too: its name is taken. */
export async function exists(disk: Disk, location: string): Promise<boolean> {
  return (await disk.statLink(location).catch(ifMissing)) !== undefined;
}

/** Resolves the links in as much of the location as exists. */
export async function canonicalLocation(disk: Disk, location: string): Promise<string> {
  return (await disk.realLocation(location).catch(() => undefined)) ?? canonicalName(disk, location);
}

/** Resolves the links above the location, but not the one that it may itself be. */
export async function canonicalName(disk: Disk, location: string): Promise<string> {
  const parent = disk.paths.parent(location);
  if (parent === location) return location;
  return disk.paths.child(await canonicalLocation(disk, parent), disk.paths.name(location));
}

/** Linux gives up after this many too. */
const mostLinks = 40;

/**
 * Follows a symbolic link in a folder that has no link in its own location. Gives where it ends, whether or not
 * anything is there, and the other links that it passed.
 */
export async function followLink(disk: Disk, folder: string, name: string): Promise<{ end: string; via: string[] }> {
  const { paths } = disk;
  const links: string[] = [];
  const pending = [name];
  let end = folder;
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const location = paths.resolve(end, next);
    const target =
      links.length < mostLinks && next !== '..' ? await disk.readLink(location).catch(() => undefined) : undefined;
    if (target === undefined) {
      end = location;
    } else {
      links.push(location);
      pending.push(...paths.steps(target).reverse());
    }
  }
  return { end, via: links.slice(1) };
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
