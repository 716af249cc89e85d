import { disposeAll, type Disposable } from '../util/events';
import type { Disk } from './disk';
import { ifMissing } from './errors';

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

/** Tells when one name changes in its folder. Silent if that folder is missing or cannot be watched. */
export function watchName(disk: Disk, location: string, listener: (content: boolean) => void): Disposable | undefined {
  const { paths } = disk;
  const own = paths.key(paths.name(location));
  try {
    return disk.watch(paths.parent(location), (name, content) => {
      if (name === undefined || paths.key(name) === own) listener(content);
    });
  } catch {
    return undefined;
  }
}

/** Tells when a location changes, appears or vanishes, also along with a folder above it. */
export function watchLocation(disk: Disk, location: string, listener: (content: boolean) => void): Disposable {
  // From the top down: a folder made while this runs is seen by the watch on its parent.
  const ancestors = disk.paths.ancestors(location).slice(0, -1).reverse();
  const start = (): (Disposable | undefined)[] => [
    ...ancestors.map((ancestor) => watchName(disk, ancestor, ancestorChanged)),
    watchName(disk, location, listener),
  ];
  const ancestorChanged = (content: boolean): void => {
    if (content) return;
    const stale = watches;
    watches = start();
    disposeAll(stale);
    listener(false);
  };
  let watches = start();
  return { dispose: () => disposeAll(watches) };
}
