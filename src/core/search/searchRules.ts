import type { Candidate } from '../folders/filters/conditions';
import { EditorExcludes, type ExcludeSetting } from '../folders/filters/editorExcludes';
import { GitIgnore, type IgnoreSource } from '../folders/filters/gitIgnore';
import type { Repositories } from '../folders/filters/repositories';
import type { Disk } from '../storage/disk';
import { exists } from '../storage/lookups';

/** The settings that VS Code's Search goes by, for one workspace folder. */
export interface SearchSettings {
  readonly workspaceFolder: string | undefined;
  readonly filesExclude: ExcludeSetting;
  readonly searchExclude: ExcludeSetting;
  readonly useIgnoreFiles: boolean;
  readonly useParentIgnoreFiles: boolean;
  readonly followSymlinks: boolean;
  readonly useGlobalIgnoreFiles: boolean;
  readonly repositories: Repositories;
}

export type Exclusion = 'search.exclude' | 'files.exclude' | 'ignore files';

/** Beside git's, and stronger: ripgrep's own, the strongest first. */
const ownIgnoreFiles = ['.rgignore', '.ignore'];

interface Shared {
  readonly disk: Disk;
  readonly useIgnoreFiles: boolean;
  readonly excludes: readonly [Exclusion, EditorExcludes][];
}

/** What Search would leave out of one folder, but for the files that git tracks. */
export class SearchRules {
  private constructor(
    private readonly shared: Shared,
    readonly folder: string,
    /** The way from where the search starts: empty, or with a slash at its end. */
    readonly prefix: string,
    private readonly git: GitIgnore,
    private readonly own: GitIgnore,
  ) {}

  /** For a folder that the user has chosen, which is searched even if a rule would leave it out as a whole. */
  static async startingAt(disk: Disk, folder: string, settings: SearchSettings): Promise<SearchRules> {
    const { paths } = disk;
    const { workspaceFolder = folder, useIgnoreFiles, filesExclude, searchExclude } = settings;
    const way = paths.below(workspaceFolder, folder) ?? [];
    // A `false` in `search.exclude` takes a pattern of `files.exclude` back.
    const hidden = Object.fromEntries(
      Object.entries(filesExclude).filter(([glob]) => !Object.hasOwn(searchExclude, glob)),
    );
    const excludes: Shared['excludes'] = [
      ['files.exclude', new EditorExcludes(hidden, way, paths.ignoreCase)],
      ['search.exclude', new EditorExcludes(searchExclude, way, paths.ignoreCase)],
    ];
    const source: IgnoreSource = {
      disk,
      ignoreCase: paths.ignoreCase,
      repositories: settings.repositories,
      withExcludesFile: settings.useGlobalIgnoreFiles,
    };
    const none = GitIgnore.none(source);
    const above = paths
      .ancestors(folder)
      .slice(0, !useIgnoreFiles ? 0 : settings.useParentIgnoreFiles ? undefined : way.length);
    let rules = new SearchRules({ disk, useIgnoreFiles, excludes }, above.at(-1) ?? folder, '', none, none);
    for (const next of [folder, ...above].slice(0, -1).reverse()) {
      const names = ['.git', '.gitignore', ...ownIgnoreFiles];
      const there = await Promise.all(
        names.map((name) => exists(disk, paths.child(rules.folder, name)).catch(() => false)),
      );
      const entered = await rules.entered(names.filter((_, index) => there[index]));
      const name = paths.name(next);
      const isIgnored = entered.isIgnored()({ name, folder: true, symlink: false });
      rules = isIgnored ? new SearchRules(rules.shared, next, '', none, none) : entered.below(name, '');
    }
    return rules;
  }

  /** With the folder's own ignore files, if they are among these names of its members. */
  async entered(names: readonly string[]): Promise<SearchRules> {
    const { shared, folder } = this;
    const [isRepository, hasGitIgnore] = [names.includes('.git'), names.includes('.gitignore')];
    const files = ownIgnoreFiles
      .filter((name) => names.includes(name))
      .map((name) => shared.disk.paths.child(folder, name));
    if (!shared.useIgnoreFiles || !(isRepository || hasGitIgnore || files.length > 0)) return this;
    const git =
      isRepository || hasGitIgnore ? await this.git.withOwnRules(folder, isRepository, hasGitIgnore) : this.git;
    return new SearchRules(shared, folder, this.prefix, git, await this.own.withRulesIn(files));
  }

  below(name: string, prefix = `${this.prefix}${name}/`): SearchRules {
    const { shared } = this;
    return new SearchRules(
      shared,
      shared.disk.paths.child(this.folder, name),
      prefix,
      this.git.below(name),
      this.own.below(name),
    );
  }

  /** Gives the members that stay. */
  sift(members: readonly Candidate[], leaveOut: (name: string, why: Exclusion) => void): readonly Candidate[] {
    let kept = members;
    const narrow = (why: Exclusion, next: readonly Candidate[]): void => {
      const staying = new Set(next.length < kept.length ? next : []);
      if (next.length < kept.length) for (const member of kept) if (!staying.has(member)) leaveOut(member.name, why);
      kept = next;
    };
    for (const [why, excludes] of this.shared.excludes) narrow(why, excludes.apply(kept, this.prefix));
    const isIgnored = this.isIgnored();
    narrow(
      'ignore files',
      kept.filter((member) => !isIgnored(member)),
    );
    return kept;
  }

  private isIgnored(): (member: Candidate) => boolean {
    const [own, git] = [this.own.verdicts(), this.git.verdicts()];
    return (member) => (own(member) ?? git(member)) === false;
  }
}
