import { isMissing, messageOf } from '../../storage/errors';
import { hasMember, namesByType, type FolderNames } from '../../storage/folderNames';
import { followLink } from '../../storage/identity';
import { exists } from '../../storage/lookups';
import { mapBounded } from '../../util/async';
import { emptyList, getOrCreate } from '../../util/collections';
import type { Filter } from '../definition/types';
import { compileCondition, type Batch, type Candidate, type Matcher } from '../filters/conditions';
import { EditorExcludes, type ExcludeSetting } from '../filters/editorExcludes';
import { applyFilters } from '../filters/filterSet';
import { GitIgnore, type IgnoreSource } from '../filters/gitIgnore';
import type { Repository } from '../filters/repositories';
import type { Directory } from './directory';
import type { TreeServices } from './services';

/** What is the same for every folder below one link. */
export interface ReaderOptions {
  readonly target: string;
  readonly workspaceFolder: string;
  readonly showIgnored: boolean | undefined;
  readonly filesExclude: ExcludeSetting;
  /** In Restricted Mode, the real folders that no link may lead out of. */
  readonly confinedTo: readonly string[] | undefined;
}

/** One folder as it is now. */
export class Listing {
  /** Where each symbolic link leads, broken ones too. */
  links?: Map<string, string>;
  /** For each of those links, the locations that decide what it shows. */
  dependencies?: Map<string, string[]>;
  /** Set for the outermost folder in which its index decides what shows. */
  repository?: Repository;
  problem?: string;
  /** When a filter on age will judge otherwise. */
  recheckAt?: number;

  /** The names are those that show. */
  constructor(
    public files: readonly string[] = emptyList(),
    public folders: readonly string[] = emptyList(),
    public gitIgnore?: GitIgnore,
  ) {}

  showing(shown: readonly Candidate[]): this {
    const [files, folders] = [emptyList<string>(), emptyList<string>()];
    for (const { name, folder } of shown) (folder ? folders : files).push(name);
    // Unlike `push`, `slice` leaves no spare room in a list that is kept.
    this.files = files.slice();
    this.folders = folders;
    return this;
  }
}

/** Reads the folders below one link, following symbolic links and applying every kind of filter. */
export class DirectoryReader {
  private readonly matchers = new Map<Filter, Matcher>();
  private readonly excludes: EditorExcludes;
  private readonly ignoreSource: IgnoreSource;

  private constructor(
    private readonly services: TreeServices,
    private readonly options: ReaderOptions,
    readonly ignoreCase: boolean,
  ) {
    const { disk, repositories } = services;
    const targetPath = disk.paths.below(options.workspaceFolder, options.target) ?? [];
    this.excludes = new EditorExcludes(options.filesExclude, targetPath, ignoreCase);
    this.ignoreSource = { disk, ignoreCase, repositories, withExcludesFile: true };
  }

  static async create(services: TreeServices, options: ReaderOptions): Promise<DirectoryReader> {
    return new DirectoryReader(services, options, await services.disk.ignoresCase(options.target));
  }

  /** The ignore rules that reach the target from above, and the files that they come from. */
  async rulesAbove(): Promise<{ rules?: GitIgnore; files: string[] }> {
    const { target, workspaceFolder, showIgnored } = this.options;
    return showIgnored ? { files: [] } : GitIgnore.above(this.ignoreSource, target, workspaceFolder);
  }

  mayFollow(realLocation: string): boolean {
    return this.options.confinedTo?.some((root) => this.services.disk.paths.contains(root, realLocation)) ?? true;
  }

  /**
   * A folder that is gone is empty. One that cannot be read is empty too, and says why.
   * @param known Its members, if they have just been read and were not enough for `byNames`.
   */
  async read(directory: Directory, inherited: GitIgnore | undefined, known?: FolderNames): Promise<Listing> {
    const listing = new Listing();
    if (!this.mayFollow(directory.realLocation)) return listing;
    let names: FolderNames;
    try {
      names = known ?? namesByType(await this.services.disk.readDirectory(directory.location));
    } catch (error) {
      if (!isMissing(error)) listing.problem = messageOf(error);
      return listing;
    }

    const plainListing = known ? undefined : this.byNames(directory, inherited, names);
    if (plainListing) return plainListing;

    const [repositoryRoot, hasIgnoreFile] = [hasMember(names, '.git'), hasMember(names, '.gitignore')];
    const { plain, unusual } = sortOut(names);
    let candidates: readonly Candidate[] = plain;
    if (unusual.length > 0) {
      const linked = new Set(names.links);
      const inspect = (name: string): Promise<Candidate | undefined> =>
        this.inspect(directory, name, linked.has(name), listing);
      candidates = plain.concat(
        (await mapBounded([...new Set(unusual)], inspect)).filter((each) => each !== undefined),
      );
    }

    listing.gitIgnore =
      repositoryRoot || hasIgnoreFile
        ? await inherited?.withOwnRules(directory.location, repositoryRoot, hasIgnoreFile)
        : inherited;
    const kept = this.lessIgnored(candidates, directory, listing, repositoryRoot);
    return listing.showing(directory.rules.filters.length > 0 ? await this.filter(directory, kept, listing) : kept);
  }

  /** What `read` would give; or undefined if that takes more than the names, as it does for few folders. */
  byNames(directory: Directory, inherited: GitIgnore | undefined, names: FolderNames): Listing | undefined {
    const { files, folders, links } = names;
    if (directory.rules.filters.length > 0 || links.length > 0 || !arePlain(files) || !arePlain(folders))
      return undefined;
    const listing = new Listing(files, folders, inherited);
    const mayHide =
      this.excludes.mayHide(files) ||
      this.excludes.mayHide(folders) ||
      (inherited && (this.ignoringStartsAt(directory) || inherited.mayHide(files) || inherited.mayHide(folders)));
    return mayHide ? listing.showing(this.lessIgnored(sortOut(names).plain, directory, listing, false)) : listing;
  }

  private lessIgnored(
    candidates: readonly Candidate[],
    directory: Directory,
    listing: Listing,
    repositoryRoot: boolean,
  ): readonly Candidate[] {
    let kept = candidates;
    if (listing.gitIgnore && this.hidesGitIgnored(directory)) {
      const startsHere = this.ignoringStartsAt(directory);
      if (startsHere && !repositoryRoot && listing.gitIgnore.ignoresAll(kept))
        listing.gitIgnore = GitIgnore.none(this.ignoreSource);
      kept = listing.gitIgnore.apply(kept);
      if (startsHere || repositoryRoot) listing.repository = listing.gitIgnore.repository;
    }
    return this.options.showIgnored ? kept : this.excludes.apply(kept, directory.prefix);
  }

  private ignoringStartsAt({ parent }: Directory): boolean {
    return !parent || !this.hidesGitIgnored(parent);
  }

  /** By default a linked folder shows what the Explorer would, and a flattened one what Search would. */
  private hidesGitIgnored({ rules }: Directory): boolean {
    return this.options.showIgnored === false || rules.levels !== Infinity;
  }

  private filter(directory: Directory, candidates: readonly Candidate[], listing: Listing): Promise<Candidate[]> {
    const batch: Batch = {
      services: this.services,
      location: directory.location,
      candidates,
      recheckAt: (time) => (listing.recheckAt = Math.min(time, listing.recheckAt ?? time)),
      report: (problem) => (listing.problem = problem),
    };
    return applyFilters(directory.rules.filters, batch, (condition) =>
      getOrCreate(this.matchers, condition, () => compileCondition(condition, this.ignoreCase)),
    );
  }

  /** Looks at a symbolic link, or at a name that may not be valid Unicode. */
  private async inspect(
    directory: Directory,
    name: string,
    symlink: boolean,
    listing: Listing,
  ): Promise<Candidate | undefined> {
    const { disk } = this.services;
    const location = disk.paths.child(directory.location, name);
    if (name.includes('\ufffd') && !(await exists(disk, location).catch(() => true))) {
      listing.problem = `The name of '${location}' is not valid UTF-8, so it is left out. Rename it in a terminal.`;
      return undefined;
    }
    const stat = await disk.stat(location).catch(() => undefined);
    if (symlink) {
      const { end, via } = await followLink(disk, directory.realLocation, name);
      if (!this.mayFollow(end)) return undefined;
      (listing.links ??= new Map()).set(name, end);
      (listing.dependencies ??= new Map()).set(name, [...new Set([...via, end])]);
    }
    return stat && stat.type !== 'other' ? { name, folder: stat.type === 'folder', symlink } : undefined;
  }
}

/** Whether none brings rules of its own, or needs a closer look. */
function arePlain(names: readonly string[]): boolean {
  return !names.some((name) => name === '.git' || name === '.gitignore' || name.includes('\ufffd'));
}

/** `unusual` are the names that need a closer look: links, and those that may not be valid Unicode. */
function sortOut({ files, folders, links }: FolderNames): { plain: Candidate[]; unusual: string[] } {
  const plain: Candidate[] = [];
  const unusual = links.slice();
  const add = (name: string, folder: boolean): number =>
    name.includes('\ufffd') ? unusual.push(name) : plain.push({ name, folder, symlink: false });
  for (const name of files) add(name, false);
  for (const name of folders) add(name, true);
  return { plain, unusual };
}
