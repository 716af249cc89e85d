import { getOrCreate, present } from '../util/collections';
import type { Disk, Stat } from './disk';
import { ifMissing, ResourceError } from './errors';
import { foreignRootOf } from './foreignLocation';
import { foldName, type Paths } from './paths';

// The one place that says which real file a location is. A path is how a file is spelt, never what it is: every answer
// here comes from the disk.

/** A name on disk, whether or not anything has it. */
export interface RealFile {
  /** With the links above it resolved, and spelt as the disk spells it. It stays on the drive that it was named by. */
  readonly location: string;
  /** Equal for all spellings of this name, on mapped drives too. Only for comparing. */
  readonly place: string;
  /** Equal for all names of this file, hard links included. */
  readonly key: string;
  /** Of a link itself. Undefined if nothing is there. */
  readonly stat: Stat | undefined;
}

/** What a walk sees of the files: the disk, or a draft that lies over it. */
export interface Terrain<Node> {
  root(name: string): Promise<Node>;
  child(folder: Node, name: string): Promise<Node | undefined>;
  /** Undefined for what is no symbolic link. */
  targetOf(node: Node): Promise<string> | undefined;
}

/** Linux gives up after this many too. */
const mostLinks = 40;

/**
 * Goes along a location name by name, through links. Gives the last thing that exists and the names left after it.
 * @param follow Whether a link at the end is followed too.
 */
export async function walk<Node>(
  paths: Paths,
  terrain: Terrain<Node>,
  location: string,
  follow: boolean,
): Promise<{ node: Node; missing: string[] }> {
  const pending = paths.steps(location).reverse();
  let way = [await terrain.root(present(pending.pop()))];
  let links = 0;
  for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
    if (name === '..' && way.length > 1) way.pop();
    if (name === '.' || name === '..') continue;
    const folder = present(way.at(-1));
    const child = await terrain.child(folder, name);
    if (!child) return { node: folder, missing: [name, ...pending.reverse()] };
    const target = follow || pending.length > 0 ? terrain.targetOf(child) : undefined;
    if (!target) {
      way.push(child);
      continue;
    }
    if (++links > mostLinks)
      throw new ResourceError('FileNotFound', `'${location}' is a symbolic link that leads back to itself.`);
    const steps = paths.steps(await target);
    if (paths.isAbsolute(await target)) way = [await terrain.root(present(steps.shift()))];
    pending.push(...steps.reverse());
  }
  return { node: present(way.at(-1)), missing: [] };
}

/** For what has no other name and is not asked of a disk, such as an untitled document. */
export function onlyName(location: string): RealFile {
  return { location, place: location, key: location, stat: undefined };
}

/** Real files as they are at one moment: each question is put to the disk once. Make a new one after a change. */
export class RealFiles {
  private readonly roots = new Map<string, Promise<RealFile>>();
  private readonly entries = new Map<string, Promise<RealFile | undefined>>();
  private readonly listings = new Map<string, Promise<ReadonlySet<string> | undefined>>();
  private readonly blindness = new Map<string, Promise<boolean>>();

  constructor(private readonly disk: Disk) {}

  /** `way` has every name that leads to it, links included, and ends with its own. */
  async of(location: string, follow = true): Promise<RealFile & { readonly way: readonly RealFile[] }> {
    const way: RealFile[] = [];
    const terrain: Terrain<RealFile> = {
      root: (name) => this.root(name),
      child: (folder, name) => this.entry(folder, name).then((entry) => (entry && way.push(entry), entry)),
      targetOf: ({ location: link, stat }) => (stat?.symlink ? this.disk.readLink(link) : undefined),
    };
    const { node, missing } = await walk(this.disk.paths, terrain, location, follow);
    const file = missing.reduce((folder, name) => present(way[way.push(this.named(folder, name)) - 1]), node);
    return { ...file, way };
  }

  /** The `place` of a location that is real already. */
  async placeOf(location: string): Promise<string> {
    if (!this.disk.paths.isAbsolute(location)) return location;
    const [root, ...names] = this.disk.paths.steps(location);
    return this.disk.paths.resolve((await this.root(present(root))).place, ...names);
  }

  root(location: string): Promise<RealFile> {
    return getOrCreate(this.roots, location, async () => {
      const place = await this.disk.realRoot(location);
      return { location, place, key: place, stat: undefined };
    });
  }

  /** What a folder has under a name, which it may spell otherwise. */
  entry(folder: RealFile, name: string): Promise<RealFile | undefined> {
    const location = this.disk.paths.child(folder.location, name);
    return getOrCreate(this.entries, location, async () => {
      const stat = await this.disk.statLink(location).catch(ifMissing);
      return stat && this.named(folder, await this.spellingOf(folder, name, stat), stat);
    });
  }

  ignoresCase({ location }: RealFile, member?: string): Promise<boolean> {
    return getOrCreate(this.blindness, location, () => this.disk.ignoresCase(location, member));
  }

  private named(folder: RealFile, name: string, stat?: Stat): RealFile {
    const { paths } = this.disk;
    const place = paths.child(folder.place, name);
    // Inode numbers alone tell nothing: some network and virtual machine shares give many files the same one.
    const key = stat?.type === 'file' && stat.hardLinked ? stat.identity : place;
    return { location: paths.child(folder.location, name), place, key, stat };
  }

  private async spellingOf(folder: RealFile, name: string, stat: Stat): Promise<string> {
    const { disk } = this;
    const listed = await getOrCreate(this.listings, folder.location, () => this.namesToCheck(folder, name));
    if (!listed || listed.has(name)) return name;
    const isLike = (fold: (text: string) => string): string[] =>
      [...listed].filter((each) => fold(each) === fold(name));
    for (const each of [...isLike(simplyFolded), ...isLike((text) => foldName(text, true))]) {
      const other = await disk.statLink(disk.paths.child(folder.location, each)).catch(ifMissing);
      if (other?.identity === stat.identity) return each;
    }
    // A short name of Windows, such as PROGRA~1, or a file that is newer than the listing.
    return stat.symlink
      ? name
      : disk.paths.name(await canonicalLocation(disk, disk.paths.child(folder.location, name)));
  }

  /** Undefined where a name can be taken as it is given, or the folder cannot be listed. */
  private async namesToCheck(folder: RealFile, member: string): Promise<ReadonlySet<string> | undefined> {
    const { disk } = this;
    if (foreignRootOf(folder.location) !== undefined) return undefined;
    // Even a Mac disk that minds case takes two forms of one accent for the same.
    if (!disk.paths.ignoreCase && !(await this.ignoresCase(folder, member))) return undefined;
    const entries = await disk.readDirectory(folder.location).catch(() => undefined);
    return entries && new Set(entries.map(({ name }) => name));
  }
}

/** The form in which every disk that ignores case takes two names for one. Some go further. */
export function simplyFolded(name: string): string {
  return name.toLowerCase().normalize();
}

/** The `location` of a real file, for one question. Resolves the links in as much of the location as exists. */
export async function canonicalLocation(disk: Disk, location: string): Promise<string> {
  return (await disk.realLocation(location).catch(() => undefined)) ?? canonicalName(disk, location);
}

/** Resolves the links above the location, but not the one that it may itself be. */
export async function canonicalName(disk: Disk, location: string): Promise<string> {
  const parent = disk.paths.parent(location);
  if (parent === location) return location;
  return disk.paths.child(await canonicalLocation(disk, parent), disk.paths.name(location));
}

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
