import type { Part } from '../changes/parts';
import type { Directory, Flattening } from '../folders/tree/directory';
import { FlatNames, type FilesOf, type FloatingFile } from '../folders/tree/flatNames';
import type { Disk } from '../storage/disk';
import { mapBounded } from '../util/async';
import { byCodeUnits, getOrCreate } from '../util/collections';
import type { Proposed } from '../preview/proposal';

/** Moves the files that a flattened folder shows into its own real folder, and deletes the folders that this empties. */
export async function flattenOnDisk(
  disk: Disk,
  { root }: Flattening,
  shown: readonly FloatingFile[],
): Promise<Proposed> {
  const { paths } = disk;
  const directories = new Map(root.subtree().map((directory) => [directory.location, directory]));
  const throughLink = (directory: Directory | undefined): boolean =>
    directory !== undefined && directory !== root && (directory.symlink || throughLink(directory.parent));
  const skipped: string[] = [];
  const below = await mapBounded(
    shown.filter(({ source }) => source.path !== ''),
    async (file) => {
      const linked = throughLink(directories.get(file.source.location)) || (await disk.statLink(file.location)).symlink;
      if (linked) skipped.push(`'${file.location}' stays: it is a symbolic link, or is reached through one.`);
      return linked ? [] : file;
    },
  );

  // All that the folder holds keeps its name, whether it shows or not.
  const own = (await disk.readDirectory(root.location)).map(({ name }) => name);
  const arrivals = new Map<string, FilesOf & { names: string[] }>(
    root.flat ? [['', { source: root.flat.source, names: own }]] : [],
  );
  for (const { source, realName } of below.flat())
    getOrCreate(arrivals, source.path, () => ({ source, names: [] as string[] })).names.push(realName);
  const named = await new FlatNames('beforeExtension', await disk.ignoresCase(root.location)).add([
    ...arrivals.values(),
  ]);
  const moving = named.filter(({ source }) => source.path !== '').sort((a, b) => byCodeUnits(a.location, b.location));
  const parts = moving.map(({ location, name }): Part => ({
    kind: 'move',
    from: location,
    to: paths.child(root.location, name),
  }));

  const gone = new Set(moving.map(({ location }) => location));
  for (const directory of [...directories.values()].reverse()) {
    const members = directory === root || throughLink(directory) ? [] : await disk.readDirectory(directory.location);
    if (members.length === 0 || !members.every(({ name }) => gone.has(paths.child(directory.location, name)))) continue;
    gone.add(directory.location);
    parts.push({ kind: 'delete', location: directory.location });
  }
  return { name: `Flatten ${paths.name(root.location)} on disk`, parts, skipped };
}
