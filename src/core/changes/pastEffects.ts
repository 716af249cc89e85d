import type { Disk } from '../storage/disk';
import { refuse } from '../storage/errors';
import { forEachPaced, mapBounded } from '../util/async';
import { getOrCreate } from '../util/collections';
import type { FileEffect, FileState } from './draft/effects';
import { isUntitled } from './editors';
import type { Operation } from './operations';
import { Trail, type Hop } from './trail';

type Content = Omit<FileState, 'location'>;

/** A record has no content of a file that was only moved, and a patch needs none. */
const unknown: Content = { bytes: new Uint8Array(), mode: undefined, link: false };

/**
 * What a recorded change did, file by file. A record does not list the files in a folder that moved, so those are the
 * ones that it has now.
 */
export async function pastEffects(
  disk: Disk,
  operations: readonly Operation[],
  undone: boolean,
): Promise<FileEffect[]> {
  const { paths } = disk;
  // What is made comes from a name that nothing else has, which keeps it apart from what had its place before.
  const hops = operations.flatMap((operation, step): Hop | [] =>
    operation.kind === 'move'
      ? { step, from: operation.from, to: operation.to }
      : operation.kind === 'create'
        ? { step, from: `${operation.location}\0${step}`, to: operation.location }
        : [],
  );
  const trail = new Trail(paths, hops);
  const files = new Map<string, { before: Content | undefined; after: Content | undefined }>();
  const fileFrom = (origin: string): { before: Content | undefined; after: Content | undefined } =>
    getOrCreate(files, origin, () => ({ before: origin.includes('\0') ? undefined : unknown, after: unknown }));
  const change = (origin: string, before: Partial<Content>, after: Partial<Content> | undefined): void => {
    const file = fileFrom(origin);
    const { bytes, mode } = file.before ?? unknown;
    file.before &&= {
      ...file.before,
      ...before,
      ...(bytes !== unknown.bytes && { bytes }),
      ...(mode !== undefined && { mode }),
    };
    file.after = after && { ...unknown, ...file.after, ...after };
  };

  await forEachPaced(operations.entries(), ([step, operation]) => {
    if (operation.kind === 'move') return;
    const { location } = operation;
    if (isUntitled(location)) refuse(`'${location}' is untitled, so a patch cannot hold this change.`);
    const origin = trail.origin(location, step + 1);
    if (operation.kind === 'write') change(origin, { bytes: operation.before }, { bytes: operation.after });
    else if (operation.kind === 'mode') change(origin, { mode: operation.before }, { mode: operation.after });
    else if (operation.kind === 'edit')
      change(origin, { bytes: Buffer.from(operation.before.text) }, { bytes: Buffer.from(operation.after.text) });
    else
      for (const item of operation.items.filter((each) => each.type !== 'folder')) {
        const content =
          item.type === 'link'
            ? { bytes: Buffer.from(item.target), link: true }
            : { bytes: item.bytes, mode: item.mode };
        change(
          trail.origin(paths.resolve(location, ...item.path), step + 1),
          content,
          operation.kind === 'create' ? content : undefined,
        );
      }
  });
  const moved = new Set(
    hops.filter(({ from }) => !from.includes('\0')).map(({ from, step }) => trail.origin(from, step)),
  );
  await mapBounded(
    [...moved].filter((origin) => !origin.includes('\0')),
    async (origin) => {
      const place = undone ? origin : trail.destination(origin);
      for (const file of await filesAt(disk, place))
        fileFrom(file === place ? origin : undone ? file : trail.origin(file));
    },
  );
  return [...files].flatMap(([origin, { before, after }]) =>
    before || after
      ? {
          before: before && { ...before, location: origin },
          after: after && { ...after, location: trail.destination(origin) },
        }
      : [],
  );
}

/** What is no longer there is taken for a file. */
async function filesAt(disk: Disk, location: string): Promise<string[]> {
  if ((await disk.statLink(location).catch(() => undefined))?.type !== 'folder') return [location];
  const entries = await disk.readDirectory(location);
  const below = await mapBounded(entries, async (entry) => {
    const own = disk.paths.child(location, entry.name);
    return entry.isDirectory() ? filesAt(disk, own) : [own];
  });
  return below.flat();
}
