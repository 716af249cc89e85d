import { foldName } from '../../storage/paths';
import { disposeAll, type Disposable } from '../../util/events';
import type { ActiveFilter } from '../filters/filterSet';
import type { GitIgnore } from '../filters/gitIgnore';
import type { FlatNames } from './flatNames';
import type { FlatSource } from './floatingFile';
import type { ShownPath } from './member';
import type { Subfolder } from './subfolders';

/** A flattened folder: the one list that the files of a whole subtree show in. */
export interface Flattening {
  readonly root: Directory;
  readonly names: FlatNames;
  /** A scan that was cancelled, or went past the limit, leaves its reason here until Refresh. */
  stopped?: string;
  scanned: boolean;
}

/** What the definition says of one real folder. */
export interface DirectoryRules {
  readonly filters: readonly ActiveFilter[];
  readonly subfolder: Subfolder | undefined;
  /** See `levelsKept`. */
  readonly levels: number;
}

const noSubdirectories: ReadonlyMap<string, Directory> = new Map();

/** A real folder below a link, with what passed the filters when it was last read. Only its `LiveTree` changes it. */
export class Directory {
  readonly depth: number;
  /** Set at and below a flattened folder. */
  flat: { readonly folder: Flattening; readonly source: FlatSource } | undefined;

  files: readonly string[] = [];
  subdirectories = noSubdirectories;
  /** When the last reading began; undefined before the first. */
  readAt: number | undefined;
  /** The rules in force here, which the subdirectories inherit. */
  gitIgnore: GitIgnore | undefined;
  watch: Disposable | undefined;
  /** Timers and watches that last until the next reading. */
  reminders: Disposable[] | undefined;
  disposed = false;
  private index: { files: readonly string[]; byKey: Map<string, string> } | undefined;

  /** @param symlink Whether this folder is reached through a link of its own name. */
  constructor(
    readonly parent: Directory | undefined,
    readonly name: string,
    readonly location: string,
    public realLocation: string,
    readonly symlink: boolean,
    readonly rules: DirectoryRules,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  /** The way from the link's target. */
  get path(): ShownPath {
    return this.pathFrom(0);
  }

  /** The same as a text: empty, or with a slash at its end. */
  get prefix(): string {
    return this.parent ? `${this.parent.prefix}${this.name}/` : '';
  }

  /** The nearest folder, from here upwards, below which no link was followed to get here. */
  get linkFreeRoot(): Directory {
    return this.symlink || !this.parent ? this : this.parent.linkFreeRoot;
  }

  /** The way from the folder above it that has this depth. */
  pathFrom(depth: number): ShownPath {
    const names = new Array<string>(this.depth - depth);
    for (let { name, parent } = this as Directory; parent && parent.depth >= depth; { name, parent } = parent)
      names[parent.depth - depth] = name;
    return names;
  }

  /** The disk's spelling of a file's name. */
  fileNamed(name: string, ignoreCase: boolean): string | undefined {
    const key = (each: string): string => (ignoreCase ? foldName(each, true) : each);
    if (this.index?.files !== this.files) {
      this.index = { files: this.files, byKey: new Map(this.files.flatMap((file) => [[key(file), file] as const])) };
      // A disk that tells apart what the platform does not may hold both spellings.
      if (ignoreCase) for (const file of this.files) this.index.byKey.set(`/${file}`, file);
    }
    return this.index.byKey.get(`/${name}`) ?? this.index.byKey.get(key(name));
  }

  subdirectoryNamed(name: string, ignoreCase: boolean): Directory | undefined {
    const exact = this.subdirectories.get(name);
    if (exact || !ignoreCase) return exact;
    return [...this.subdirectories.values()].find((each) => foldName(each.name, true) === foldName(name, true));
  }

  /** This folder and all that are known below it. */
  subtree(): Directory[] {
    const all: Directory[] = [this];
    for (const directory of all) for (const child of directory.subdirectories.values()) all.push(child);
    return all;
  }

  /** Forgets the last reading. The subdirectories are the caller's to dispose. */
  reset(): void {
    disposeAll([this.watch, ...(this.reminders ?? [])]);
    this.watch = this.reminders = this.readAt = undefined;
    this.files = [];
    this.subdirectories = noSubdirectories;
  }
}
