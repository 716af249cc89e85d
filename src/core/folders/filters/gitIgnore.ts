import ignore, { type Ignore } from 'ignore';
import type { Disk } from '../../storage/disk';
import { exists } from '../../storage/lookups';
import type { Candidate } from './conditions';

interface Level {
  readonly rules: Ignore;
  /** The way from the folder of the rules to the one being judged: empty, or with a slash at its end. */
  readonly prefix: string;
}

/** The git ignore rules in force in one folder, innermost first. Immutable. */
export class GitIgnore {
  private constructor(
    private readonly source: IgnoreSource,
    private readonly levels: readonly Level[],
  ) {}

  static none(source: IgnoreSource): GitIgnore {
    return new GitIgnore(source, []);
  }

  /**
   * The rules that reach `folder` from above, and the files they would be read from. They start at the repository's
   * root; outside a repository, at `fallbackRoot` if that lies above.
   */
  static async above(
    source: IgnoreSource,
    folder: string,
    fallbackRoot: string,
  ): Promise<{ rules: GitIgnore; files: string[] }> {
    const { disk } = source;
    const { paths } = disk;
    let root = paths.contains(fallbackRoot, folder) ? fallbackRoot : folder;
    let repository = false;
    for (const candidate of [folder, ...paths.ancestors(folder)]) {
      repository = await exists(disk, paths.child(candidate, '.git')).catch(() => false);
      if (!repository) continue;
      root = candidate;
      break;
    }
    let rules = GitIgnore.none(source);
    const files: string[] = repository ? [paths.resolve(root, '.git/info/exclude')] : [];
    let current = root;
    for (const name of paths.below(root, folder) ?? []) {
      rules = (await rules.withOwnRules(current, repository && current === root, true)).below(name);
      files.push(paths.child(current, '.gitignore'));
      current = paths.child(current, name);
    }
    return { rules, files };
  }

  /** Adds the folder's own `.gitignore`. A repository's root starts afresh, with its and the user's exclude files. */
  async withOwnRules(folder: string, repositoryRoot: boolean, hasIgnoreFile: boolean): Promise<GitIgnore> {
    const { disk, userFile } = this.source;
    const files = [
      ...(hasIgnoreFile ? [disk.paths.child(folder, '.gitignore')] : []),
      ...(repositoryRoot
        ? [disk.paths.child(await commonGitFolder(disk, folder), 'info/exclude'), await userFile()]
        : []),
    ];
    const texts = await Promise.all(files.map((file) => readText(disk, file)));
    return (repositoryRoot ? GitIgnore.none(this.source) : this).withRules(texts);
  }

  /** Adds the rules in these files of the folder, the strongest first. */
  async withRulesIn(files: readonly string[]): Promise<GitIgnore> {
    return this.withRules(await Promise.all(files.map((file) => readText(this.source.disk, file))));
  }

  below(name: string): GitIgnore {
    if (this.levels.length === 0) return this;
    return new GitIgnore(
      this.source,
      this.levels.map(({ rules, prefix }) => ({ rules, prefix: `${prefix}${name}/` })),
    );
  }

  apply(candidates: readonly Candidate[]): readonly Candidate[] {
    if (this.levels.length === 0) return candidates;
    const keeps = this.verdicts();
    return candidates.filter((candidate) => keeps(candidate) !== false);
  }

  /** The test gives false for what is ignored, true for what a `!` keeps, and undefined where no rule speaks. */
  verdicts(): (candidate: Candidate) => boolean | undefined {
    const judges = this.levels.map((level) => ({ rules: this.judgeOf(level), prefix: level.prefix }));
    return ({ name, folder, symlink }) => {
      // To git, a link to a folder is a file.
      const own = folder && !symlink ? `${name}/` : name;
      for (const { rules, prefix } of judges) {
        const { ignored, unignored } = rules.test(prefix + own);
        if (ignored || unignored) return unignored;
      }
      return undefined;
    };
  }

  /**
   * Whether the folder is ignored as a whole: by name, as `build/` does, or by content, as `logs/*` does. Dot files
   * do not count, since a `.gitkeep` is often excepted.
   */
  ignoresAll(candidates: readonly Candidate[]): boolean {
    for (const { rules, prefix } of this.levels.filter((level) => level.prefix !== '')) {
      const { ignored, unignored } = rules.test(prefix);
      if (ignored) return true;
      if (unignored) break;
    }
    const anyName: Candidate = { name: '\u0001', folder: false, symlink: false };
    return this.apply([anyName, ...candidates.filter(({ name }) => !name.startsWith('.'))]).length === 0;
  }

  private withRules(texts: readonly string[]): GitIgnore {
    const { ignoreCase } = this.source;
    const own = texts
      .filter((text) => text !== '')
      .map((text) => ({ rules: ignore({ ignoreCase, allowRelativePaths: true }).add(text), prefix: '' }));
    return new GitIgnore(this.source, [...own, ...this.levels]);
  }

  /**
   * A copy of the rules for one folder, because the library remembers every path that it is asked about. The folder
   * is known to show, so the copy must not hold its parents against it.
   */
  private judgeOf({ rules, prefix }: Level): Ignore {
    const judge = ignore({ ignoreCase: this.source.ignoreCase, allowRelativePaths: true }).add(rules);
    if (prefix === '' || !judge.test(prefix).ignored) return judge;
    const names = prefix.slice(0, -1).split('/');
    return judge.add(names.map((_, depth) => `!/${'*/'.repeat(depth + 1)}`));
  }
}

export interface IgnoreSource {
  readonly disk: Disk;
  readonly ignoreCase: boolean;
  /** Where the user's own exclude file is, or would be. */
  readonly userFile: () => Promise<string>;
}

/** In a work tree or a submodule, `.git` is a file that says where the repository is. */
async function commonGitFolder(disk: Disk, root: string): Promise<string> {
  const dotGit = disk.paths.child(root, '.git');
  const pointer = /^gitdir: (.+)/.exec(await readText(disk, dotGit))?.[1];
  if (pointer === undefined) return dotGit;
  const folder = disk.paths.resolve(root, pointer);
  return disk.paths.resolve(folder, (await readText(disk, disk.paths.child(folder, 'commondir'))).trim());
}

/** As in git, a file that cannot be read has no rules. */
async function readText(disk: Disk, location: string): Promise<string> {
  try {
    return (await disk.stat(location)).type === 'file' ? new TextDecoder().decode(await disk.readFile(location)) : '';
  } catch {
    return '';
  }
}
