import { limits } from '../../limits';
import { ResourceError } from '../../storage/errors';
import { foreignRootOf } from '../../storage/foreignLocation';
import { canonicalLocation } from '../../storage/identity';
import { watchLocation } from '../../storage/watchLocation';
import { Coalescer, Queue } from '../../util/async';
import { getOrCreate } from '../../util/collections';
import { disposeAll, type Disposable } from '../../util/events';
import type { GitIgnore } from '../filters/gitIgnore';
import { childDirectory, closesLoop } from './descent';
import { Directory, type DirectoryRules, type Flattening } from './directory';
import type { DirectoryReader, Listing } from './directoryReader';
import type { FlatNames } from './flatNames';
import { FlatSource } from './floatingFile';
import type { ShownPath, TreeDelta } from './member';
import type { Naming } from './naming';
import { RoundReader, type Reading } from './roundReader';
import type { TreeServices } from './services';
import { TreeChanges } from './treeChanges';
import { TreeWatches } from './treeWatches';

export interface LiveTreeOwner {
  readonly path: ShownPath;
  /** The names of a flattened folder. They outlive the tree, so that they hold still when the definition changes. */
  namesFor(path: ShownPath, location: string, ignoreCase: boolean): FlatNames;
  changed(deltas: readonly TreeDelta[]): void;
  problemsChanged(): void;
}

/** Why a folder is to be read. */
interface Work {
  /** Everything below is to be read again too. */
  deep: boolean;
  /** The names that were reported; true if only the content changed. */
  readonly touched?: Map<string, boolean>;
}

const firstReading: Readonly<Work> = { deep: false };

interface TreeReading extends Reading {
  readonly work: Work;
  readonly first: boolean;
}

/** One pass over some folders, parents before children. */
interface Round {
  readonly byDepth: Map<Directory, Work>[];
  /** Those to read now: of one depth, and any new ones below them, which wait for nothing but their parent. */
  pending: Directory[];
  readonly changes: TreeChanges;
  /** Set for the first reading of a flattened folder, which may be stopped. */
  readonly scanning?: Flattening;
  /** Takes the files of such a scan. */
  readonly naming?: Naming;
  items: number;
  files: number;
}

/**
 * The real folders below one link. A folder is read when it is first asked for, or with the flattened folder that it
 * is in, and is watched from then on. An event only says which folder to read again; what changed is the difference.
 */
export class LiveTree implements Disposable {
  readonly root: Directory;
  /** Where the symbolic links lead, by the folder that they are in. */
  readonly links = new Map<Directory, ReadonlyMap<string, string>>();
  private readonly problems = new Map<Directory, string>();
  private readonly queue = new Queue();
  private readonly watches: TreeWatches;
  private readonly coalescer = new Coalescer(() => void this.flush().catch((error) => this.services.logError(error)));
  private dirty = new Map<Directory, Required<Work>>();
  private rulesAbove: GitIgnore | undefined;
  private ruleWatches: Disposable[] = [];

  constructor(
    private readonly services: TreeServices,
    private readonly reader: DirectoryReader,
    private readonly owner: LiveTreeOwner,
    target: string,
    rules: DirectoryRules,
  ) {
    this.root = this.attach(new Directory(undefined, '', target, target, false, rules));
    this.watches = new TreeWatches(services, this.root, this.touch, () => owner.problemsChanged());
  }

  get ignoreCase(): boolean {
    return this.reader.ignoreCase;
  }

  /** What went wrong in reading a folder, or any folder that is flattened into it. */
  problemsOf(directory: Directory): string[] {
    const own = [...this.problems].filter(([each]) => (each.flat?.folder.root ?? each) === directory);
    const general = [directory.flat?.folder.stopped, directory === this.root ? this.watches.problem : undefined];
    return [...new Set([...general, ...own.map(([, problem]) => problem)])].filter((problem) => problem !== undefined);
  }

  isLoaded(directory: Directory): boolean {
    return directory.flat?.folder.scanned ?? directory.readAt !== undefined;
  }

  /** Makes sure that a folder has been read. Throws if its scan was stopped. */
  async load(directory: Directory): Promise<void> {
    if (this.isLoaded(directory)) return;
    await this.queue.run(async () => {
      if (this.isLoaded(directory) || directory.disposed) return;
      await (directory.flat ? this.scan(directory.flat.folder) : this.run(this.round([[directory, { deep: false }]])));
    });
  }

  /**
   * Notes that a folder must be read again. An empty name stands for "anything, at any depth"; no name stands for
   * "any of its direct members".
   */
  readonly touch = (directory: Directory, name?: string, content = false): void => {
    if (directory.disposed || directory.readAt === undefined) return;
    const work = getOrCreate(this.dirty, directory, () => ({ deep: false, touched: new Map<string, boolean>() }));
    if (name === '' || name === '.gitignore' || (name === '.git' && !content)) work.deep = true;
    if (name) work.touched.set(name, content && work.touched.get(name) !== false);
    this.coalescer.request();
  };

  /** Reads the touched folders now. */
  flush(): Promise<void> {
    return this.queue.run(async () => {
      const { dirty } = this;
      this.dirty = new Map();
      if (dirty.size > 0) await this.run(this.round(dirty));
    });
  }

  dispose(): void {
    disposeAll([this.coalescer, this.watches, ...this.ruleWatches]);
    for (const directory of this.root.subtree()) this.drop(directory);
  }

  private async scan(folder: Flattening): Promise<void> {
    if (folder.stopped) throw new ResourceError('Unavailable', folder.stopped);
    await folder.names.removeAll();
    let round: Round | undefined;
    const done = folder.names.addAsFound(async (naming) => {
      await this.run((round = this.round([[folder.root, { deep: false }]], folder, naming)));
      // The names outlive their tree, and are by then another's.
      return !folder.root.disposed;
    });
    const name = [...this.owner.path, ...folder.root.path].join('/');
    const cancel = (): void => {
      if (!folder.scanned) folder.stopped ??= `The scan of '${name}' was cancelled. Use Refresh to scan again.`;
    };
    this.services.scanStarted({ name, done, cancel, filesSoFar: () => round?.files ?? 0 });
    try {
      await done;
      folder.scanned = true;
      folder.stopped = undefined;
    } catch (error) {
      for (const directory of folder.root.subtree().slice(1)) this.drop(directory);
      folder.root.reset();
      throw error;
    } finally {
      this.owner.problemsChanged();
    }
  }

  private round(work: Iterable<[Directory, Work]>, scanning?: Flattening, naming?: Naming): Round {
    const changes = new TreeChanges(this.services.disk.paths, this.owner.path);
    const round: Round = { byDepth: [], pending: [], changes, scanning, naming, items: 0, files: 0 };
    for (const [directory, each] of work) (round.byDepth[directory.depth] ??= new Map()).set(directory, each);
    return round;
  }

  private async run(round: Round): Promise<void> {
    const reader = new RoundReader(this.services, this.reader, foreignRootOf(this.root.location) === undefined);
    try {
      for (const level of round.byDepth as (Map<Directory, Work> | undefined)[]) {
        if (!level) continue;
        const ofRoot = level.get(this.root);
        if (ofRoot && (this.root.readAt === undefined || ofRoot.deep)) await this.prepareRoot();
        await reader.read<TreeReading>((round.pending = [...level.keys()]), {
          begin: (directory) => this.begin(directory, level.get(directory) ?? firstReading, round),
          finish: (reading, listing) => this.finish(reading, listing, round),
        });
      }
      if (this.root.disposed) return;
      const deltas = await round.changes.commit();
      if (deltas.length > 0) this.owner.changed(deltas);
    } finally {
      reader.dispose();
      this.watches.catchUp();
    }
  }

  private begin(directory: Directory, work: Work, round: Round): TreeReading | undefined {
    if (round.scanning?.stopped) throw new ResourceError('Unavailable', round.scanning.stopped);
    const first = directory.readAt === undefined;
    // A folder without a reading that was touched before has been reset, by a stopped scan.
    if (directory.disposed || (first && work.touched)) return undefined;
    // A folder that has grown to the limit bit by bit takes no more subfolders, but still follows those that it has.
    const held = first ? (directory.flat?.folder.names.count ?? 0) : 0;
    if (held + round.items > limits.flattenedItems) return void this.stopAtLimit(directory, round);

    if (this.reader.mayFollow(directory.realLocation)) this.watches.beforeReading(directory, work.deep);
    directory.readAt = Date.now();
    const inherited = directory.parent ? directory.parent.gitIgnore?.below(directory.name) : this.rulesAbove;
    return { directory, inherited, work, first };
  }

  private finish({ directory, work, first }: TreeReading, listing: Listing, round: Round): void {
    if (directory.disposed) return;
    round.items += listing.files.length + listing.folders.length;
    // A scan is refused whole, also if it is its last folder that takes it past the limit.
    if (round.scanning && round.items > limits.flattenedItems) return this.stopAtLimit(directory, round);
    directory.gitIgnore = listing.gitIgnore;
    this.watches.afterReading(directory, listing);
    if (listing.links) this.links.set(directory, listing.links);
    else if (!first) this.links.delete(directory);
    this.setProblem(directory, listing.problem);
    this.updateFiles(directory, listing, work, round, first);
    this.updateSubdirectories(directory, listing, work, round, first);
  }

  private stopAtLimit(directory: Directory, { scanning }: Round): void {
    const limit = limits.flattenedItems.toLocaleString('en');
    const problem = `More than the limit of ${limit} files and folders are below this folder. Exclude some, then use Refresh.`;
    if (!scanning) return this.setProblem(directory, problem);
    throw new ResourceError('Unavailable', (scanning.stopped = problem));
  }

  private async prepareRoot(): Promise<void> {
    const { disk } = this.services;
    this.root.realLocation = await canonicalLocation(disk, this.root.location);
    const { rules, files } = await this.reader.rulesAbove();
    if (this.root.disposed) return;
    this.rulesAbove = rules;
    const stale = this.ruleWatches;
    this.ruleWatches = files.map((file) => watchLocation(disk, file, () => this.touch(this.root, '')));
    disposeAll(stale);
  }

  private updateFiles(directory: Directory, { files }: Listing, { touched }: Work, round: Round, first: boolean): void {
    round.files += files.length;
    if (!first) round.changes.compareFiles(directory, files, touched);
    else if (directory.flat && round.naming) round.naming.add(directory.flat.source, files);
    else if (directory.flat) round.changes.files('added', directory, files);
    directory.files = files;
  }

  private updateSubdirectories(directory: Directory, listing: Listing, work: Work, round: Round, first: boolean): void {
    const { paths } = this.services.disk;
    const before = directory.subdirectories;
    if (before.size === 0 && listing.folders.length === 0) return;
    const after = new Map<string, Directory>();
    for (const name of listing.folders) {
      const symlink = listing.links?.has(name) === true;
      const real = listing.links?.get(name) ?? paths.child(directory.realLocation, name);
      if ((symlink || directory.linkFreeRoot !== this.root) && closesLoop(directory, real)) continue;
      const known = before.get(name);
      const kept = known?.realLocation === real ? known : undefined;
      after.set(name, kept ?? this.attach(childDirectory(paths, directory, name, real, symlink)));
    }
    for (const [name, child] of before) {
      if (after.get(name) === child) continue;
      for (const gone of child.subtree()) {
        if (directory.flat) round.changes.files('removed', gone, gone.files);
        this.drop(gone);
      }
      round.changes.folder('removed', directory, name);
    }
    for (const [name, child] of after) {
      const isNew = before.get(name) !== child;
      if (isNew && !first) round.changes.folder('added', directory, name);
      if (isNew && directory.flat) round.pending.push(child);
      // A name that came or went may now be another folder, whose subfolders merely have the same names.
      if (child.readAt === undefined || !(work.deep || work.touched?.get(name) === false)) continue;
      const level = (round.byDepth[child.depth] ??= new Map<Directory, Work>());
      level.set(child, { ...level.get(child), deep: true });
    }
    directory.subdirectories = after;
  }

  /** Joins a new folder to the flattened folder that it is in, or makes it one. */
  private attach(directory: Directory): Directory {
    if (directory.rules.levels > 0) return directory;
    const folder = directory.parent?.flat?.folder ?? {
      root: directory,
      names: this.owner.namesFor([...this.owner.path, ...directory.path], directory.location, this.ignoreCase),
      scanned: false,
    };
    const path = directory.pathFrom(folder.root.depth).join('/');
    directory.flat = { folder, source: new FlatSource(this.services.disk.paths, directory.location, path) };
    return directory;
  }

  private drop(directory: Directory): void {
    directory.reset();
    directory.disposed = true;
    this.links.delete(directory);
    this.setProblem(directory, undefined);
  }

  private setProblem(directory: Directory, problem: string | undefined): void {
    if (this.problems.get(directory) === problem) return;
    if (problem) this.problems.set(directory, problem);
    else this.problems.delete(directory);
    this.owner.problemsChanged();
  }
}
