import { isUtf8 } from 'node:buffer';
import type { Dirent } from 'node:fs';
import path from 'node:path';
import { binarySniff, decodeFile } from '../changes/text/encodings';
import { limits, megabytes } from '../limits';
import { messageOf } from '../storage/errors';
import { foldName, hostPaths } from '../storage/paths';
import { fs } from '../storage/systemFs';
import { getOrCreate } from '../util/collections';
import { MoveTable, Places } from './places';
import type { ScanSetup } from './types';

type Entry = Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

const paths = hostPaths.exact;
const mostLinks = 40;

/** The files as a worker sees them: it asks the disk each question once, and waits for the answer. */
export class SourceTree {
  readonly table: MoveTable;
  /** With no move done. */
  readonly now: Places;
  readonly files: readonly string[];
  /** Those that a move takes along. */
  readonly moving: readonly string[];
  /** What is wrong with the files that the finders have consulted, for the user to hear of. */
  readonly flaws = new Map<string, string>();
  private readonly listings = new Map<string, ReadonlyMap<string, Entry>>();
  /** The folders that may be entered but not listed. */
  private readonly unlisted = new Set<string>();
  private readonly realFolders = new Map<string, string>();
  private byName: Map<string, string[]> | undefined;

  constructor(private readonly setup: ScanSetup) {
    this.table = new MoveTable(setup.moves);
    this.now = new Places(this.table, () => false);
    this.files = setup.files === '' ? [] : setup.files.split('\0');
    this.moving = this.files.filter((file) => this.table.carries(file));
  }

  /** The searched files with a name. */
  named(name: string): readonly string[] {
    if (!this.byName) {
      this.byName = new Map();
      for (const file of this.files) getOrCreate(this.byName, path.basename(file), () => []).push(file);
    }
    return this.byName.get(name) ?? [];
  }

  /** The folders above a location, nearest first, up to the searched folder that it is in. Outside those, all of them. */
  foldersAbove(location: string): string[] {
    const above = paths.ancestors(location);
    const last = above.findLastIndex((folder) => this.setup.roots.includes(folder));
    return last < 0 ? above : above.slice(0, last + 1);
  }

  /** With the links above it resolved, and spelt as the disk spells it, as far as it exists. */
  real(location: string, links = 0): string {
    const absolute = paths.key(path.resolve(location));
    const parent = path.dirname(absolute);
    if (parent === absolute) return absolute;
    const folder = this.realFolder(parent, links);
    const name = path.basename(absolute);
    return paths.child(folder, this.entryIn(folder, name)?.name ?? name);
  }

  /** Of what a real location leads to now. */
  typeOf(real: string): 'file' | 'folder' | undefined {
    const parent = path.dirname(real);
    if (parent === real) return 'folder';
    const entry = this.entryAt(real);
    const stat = entry?.isSymbolicLink() ? attempt(() => fs.statSync(real)) : entry;
    return stat?.isFile() ? 'file' : stat?.isDirectory() ? 'folder' : undefined;
  }

  /** Undefined for anything but a symbolic link. */
  linkTargetOf(real: string): string | undefined {
    return this.entryAt(real)?.isSymbolicLink() ? attempt(() => fs.readlinkSync(real)) : undefined;
  }

  namesIn(folder: string): string[] {
    return [...this.listingOf(folder).keys()];
  }

  /** The origin of the file that a location names after some moves. */
  fileAt(location: string, places = this.now): string | undefined {
    return this.originAt(location, 'file', places);
  }

  /** The same for a folder that exists now; not for one that a move makes on its way. */
  folderAt(location: string, places = this.now): string | undefined {
    return this.originAt(location, 'folder', places);
  }

  /** Undefined for a binary file. Throws for one that cannot be read. */
  read(file: string, encoding = 'utf8'): string | undefined {
    const unsaved = this.setup.unsaved.get(file);
    if (unsaved !== undefined) return unsaved;
    const handle = fs.openSync(file, 'r');
    try {
      const { size } = fs.fstatSync(handle);
      if (size > 16 * binarySniff) {
        const start = Buffer.alloc(binarySniff);
        fs.readSync(handle, start, 0, binarySniff, 0);
        if (!decodeFile(start, encoding)) return undefined;
      }
      if (size > limits.textFileBytes)
        throw new Error(
          `It is larger than the limit of ${megabytes(limits.textFileBytes)}. Check its references yourself.`,
        );
      const bytes = fs.readFileSync(handle);
      const isPlain = encoding === 'utf8' && bytes[0] !== 0xef && !bytes.includes(0) && isUtf8(bytes);
      return isPlain ? bytes.toString() : decodeFile(bytes, encoding)?.text;
    } finally {
      fs.closeSync(handle);
    }
  }

  /** For a file that a finder consults on the way. One without text goes into `flaws`. */
  textOf(file: string | undefined): string | undefined {
    if (file === undefined) return undefined;
    try {
      return this.read(file) ?? void this.flaws.set(file, 'It is a binary file.');
    } catch (error) {
      return void this.flaws.set(file, messageOf(error));
    }
  }

  private originAt(location: string, type: 'file' | 'folder', places: Places): string | undefined {
    const [spelt, real] = [paths.key(path.resolve(location)), this.real(location)];
    const isThere = (origin: string): boolean => this.typeOf(origin) === type;
    // As it is spelt first: a disk that ignores case gives a new name the spelling of the old one.
    const arrival = places.arrivalAt(spelt, isThere) ?? (real === spelt ? undefined : places.arrivalAt(real, isThere));
    return arrival ?? (isThere(real) && places.placeOf(real) === real ? real : undefined);
  }

  private realFolder(folder: string, links: number): string {
    return getOrCreate(this.realFolders, folder, () => {
      const real = this.real(folder, links);
      const target = links < mostLinks ? this.linkTargetOf(real) : undefined;
      return target === undefined ? real : this.realFolder(path.resolve(path.dirname(real), target), links + 1);
    });
  }

  private entryAt(real: string): Entry | undefined {
    const [folder, name] = [path.dirname(real), path.basename(real)];
    const entry = this.listingOf(folder).get(name);
    return (
      entry ?? (this.unlisted.has(folder) ? attempt(() => Object.assign(fs.lstatSync(real), { name })) : undefined)
    );
  }

  private entryIn(folder: string, name: string): Entry | undefined {
    const listing = this.listingOf(folder);
    const entry = listing.get(name);
    if (entry || listing.size === 0 || !hostPaths.ignoreCase) return entry;
    const alike = getOrCreate(
      this.listings,
      `${folder}\0folded`,
      () => new Map([...listing].map(([each, own]) => [foldName(each, true), own])),
    ).get(foldName(name, true));
    return alike && fs.existsSync(paths.child(folder, name)) ? alike : undefined;
  }

  private listingOf(folder: string): ReadonlyMap<string, Entry> {
    return getOrCreate(this.listings, folder, () => {
      const entries =
        this.typeOf(folder) === 'folder' ? attempt(() => fs.readdirSync(folder, { withFileTypes: true })) : [];
      if (!entries) this.unlisted.add(folder);
      return new Map(entries?.map((entry) => [entry.name, entry]));
    });
  }
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
