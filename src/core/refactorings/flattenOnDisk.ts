import type { Draft, DraftEntry } from '../changes/draft/draft';
import type { Directory, Flattening } from '../folders/tree/directory';
import { FlatNames, type FilesOf } from '../folders/tree/flatNames';
import type { FloatingFile } from '../folders/tree/floatingFile';
import { mapBounded } from '../util/async';
import { byCodeUnits, getOrCreate } from '../util/collections';
import { moveFiles, type Moved, type MoveOptions } from './moveFiles';

/**
 * Moves the files that a flattened folder shows into its own real folder, and deletes the folders that this empties.
 * A symbolic link in one of its folders, shown or not, stays where it is, and follows its target.
 */
export async function flattenOnDisk(
  draft: Draft,
  { root }: Flattening,
  shown: readonly FloatingFile[],
  options: MoveOptions = {},
): Promise<Moved & { name: string }> {
  const { disk } = draft.world;
  const { paths } = disk;
  const directories = new Map(root.subtree().map((directory) => [directory.location, directory]));
  const throughLink = (directory: Directory | undefined): boolean =>
    directory !== undefined && directory !== root && (directory.symlink || throughLink(directory.parent));
  const skipped: string[] = [];
  const below = await mapBounded(shown, async (file) => {
    const entry = await draft.find(file.location);
    const linked = entry?.type === 'link' || throughLink(directories.get(file.source.location));
    if (linked && file.source.path !== '')
      skipped.push(`'${file.location}' stays: it is a symbolic link, or is reached through one.`);
    return linked || file.source.path === '' ? [] : file;
  });
  const linksIn = async (directory: Directory): Promise<(DraftEntry | undefined)[]> => {
    const entries = throughLink(directory) ? [] : await disk.readDirectory(directory.location).catch(() => []);
    const names = entries.filter((entry) => entry.isSymbolicLink()).map(({ name }) => name);
    return Promise.all(names.map((name) => draft.find(paths.child(directory.location, name))));
  };
  const links = (await mapBounded([...directories.values()], linksIn)).flat().filter((link) => link !== undefined);
  const targets = await mapBounded(links, async (link) => ({
    link,
    end: await draft.find(link.location, true).catch(() => undefined),
  }));

  // All that the folder holds keeps its name, whether it shows or not.
  const own = await draft.namesIn(root.location);
  const arrivals = new Map<string, FilesOf & { names: string[] }>(
    root.flat ? [['', { source: root.flat.source, names: own }]] : [],
  );
  for (const { source, realName } of below.flat())
    getOrCreate(arrivals, source.path, () => ({ source, names: [] as string[] })).names.push(realName);
  const named = await new FlatNames('beforeExtension', await disk.ignoresCase(root.location)).add([
    ...arrivals.values(),
  ]);
  const moving = named.filter(({ source }) => source.path !== '').sort((a, b) => byCodeUnits(a.location, b.location));
  const moves = moving.map(({ location, name }) => ({ from: location, to: paths.child(root.location, name) }));
  const moved = await moveFiles(draft, moves, options, { links: links.map(({ location }) => location) });

  const left = new Set(
    draft.parts.flatMap(({ part, location }) => (part.kind === 'move' ? paths.parent(location) : [])),
  );
  const notes = [...moved.notes];
  for (const { link, end } of targets.sort((a, b) => byCodeUnits(a.link.location, b.link.location))) {
    if (end?.type === 'folder' && [...left].some((folder) => paths.exact.contains(end.location, folder)))
      notes.push(
        `The symbolic link '${link.location}' leads to a folder whose files move out. It will no longer reach them.`,
      );
  }

  for (const directory of [...directories.values()].reverse()) {
    const location = directory === root || throughLink(directory) ? undefined : await draft.resolve(directory.location);
    if (location === undefined || !left.has(location) || (await draft.namesIn(location)).length > 0) continue;
    left.add(paths.parent(location));
    await draft.add({ kind: 'delete', location });
  }
  return {
    ...moved,
    name: `Flatten ${paths.name(root.location)} on disk`,
    skipped: [...skipped, ...moved.skipped],
    notes,
  };
}
