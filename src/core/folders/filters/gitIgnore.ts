import ignore, { type Ignore } from 'ignore';
import type { Disk } from '../../storage/disk';
import { exists } from '../../storage/lookups';
import type { Candidate } from './conditions';
import { gitFoldersOf, readGitText } from './gitFiles';
import type { Repositories, Repository } from './repositories';
import { RuleSieve } from './ruleSieve';

interface Level {
  readonly rules: Ignore;
  readonly sieve: RuleSieve;
  /** The way from the folder of the rules to the one being judged: empty, or with a slash at its end. */
  readonly prefix: string;
}

/** Where a folder is in its repository. */
interface Standing {
  readonly repository: Repository;
  /** The way from the repository's root: empty, or with a slash at its end. */
  readonly prefix: string;
  /** The folder is ignored, and shows only for the tracked files in it. */
  readonly ignored: boolean;
}

/** The git ignore rules in force in one folder, innermost first. No rule hides a tracked file. */
export class GitIgnore {
  /** The subfolders that a verdict has kept only for their tracked files. */
  private spared: Set<string> | undefined;

  private constructor(
    private readonly source: IgnoreSource,
    private readonly levels: readonly Level[],
    private readonly standing?: Standing,
  ) {}

  get repository(): Repository | undefined {
    return this.standing?.repository;
  }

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
    const { source } = this;
    const { disk } = source;
    const files = hasIgnoreFile ? [disk.paths.child(folder, '.gitignore')] : [];
    if (!repositoryRoot) return this.withRulesIn(files);
    const repository = await source.repositories.at(folder);
    files.push(disk.paths.child((await gitFoldersOf(disk, folder)).common, 'info/exclude'));
    if (source.withExcludesFile) files.push(await repository.excludesFile);
    return new GitIgnore(source, [], { repository, prefix: '', ignored: false }).withRulesIn(files);
  }

  /** Adds the rules in these files of the folder, the strongest first. */
  async withRulesIn(files: readonly string[]): Promise<GitIgnore> {
    return this.withRules(await Promise.all(files.map((file) => readGitText(this.source.disk, file))));
  }

  /** Call it after the verdict on that name. */
  below(name: string): GitIgnore {
    const { standing } = this;
    if (this.levels.length === 0 && !standing) return this;
    return new GitIgnore(
      this.source,
      this.levels.map(({ rules, sieve, prefix }) => ({ rules, sieve, prefix: `${prefix}${name}/` })),
      standing && { ...standing, prefix: `${standing.prefix}${name}/`, ignored: this.spared?.has(name) === true },
    );
  }

  apply(candidates: readonly Candidate[]): readonly Candidate[] {
    if (this.levels.length === 0) return candidates;
    const keeps = this.verdicts();
    return candidates.filter((candidate) => keeps(candidate) !== false);
  }

  /** False only if `apply` would keep all of these. */
  mayHide(names: readonly string[]): boolean {
    return this.standing?.ignored === true || this.levels.some(({ sieve, prefix }) => names.some(sieve.in(prefix)));
  }

  /** The test gives false for what is ignored, true for what a `!` keeps, and undefined where no rule speaks. */
  verdicts(): (candidate: Candidate) => boolean | undefined {
    const { standing } = this;
    const byRules = standing?.ignored ? () => false : this.verdictsOfRules();
    return (candidate) => {
      const verdict = byRules(candidate);
      const { name, folder } = candidate;
      if (verdict !== false || !standing?.repository.tracked.has(standing.prefix + name, folder)) return verdict;
      if (folder && !candidate.symlink) (this.spared ??= new Set()).add(name);
      return undefined;
    };
  }

  /**
   * Whether the folder is ignored as a whole: by name, as `build/` does, or by content, as `logs/*` does. Dot files
   * do not count, since a `.gitkeep` is often excepted.
   */
  ignoresAll(candidates: readonly Candidate[]): boolean {
    for (const { rules, prefix } of this.levels.filter((level) => level.prefix !== '')) {
      const { ignored, unignored } = rules.test(bytewise(prefix));
      if (ignored) return true;
      if (unignored) break;
    }
    const anyName: Candidate = { name: '\u0001', folder: false, symlink: false };
    const keeps = this.verdictsOfRules();
    return [anyName, ...candidates.filter(({ name }) => !name.startsWith('.'))].every((each) => keeps(each) === false);
  }

  private verdictsOfRules(): (candidate: Candidate) => boolean | undefined {
    const judges = this.levels.map((level) => ({
      level,
      mayMatch: level.sieve.in(level.prefix),
      rules: undefined as Ignore | undefined,
    }));
    return ({ name, folder, symlink }) => {
      for (const judge of judges) {
        if (!judge.mayMatch(name)) continue;
        // To git, a link to a folder is a file.
        const way = judge.level.prefix + (folder && !symlink ? `${name}/` : name);
        const { ignored, unignored } = (judge.rules ??= this.judgeOf(judge.level)).test(bytewise(way));
        if (ignored || unignored) return unignored;
      }
      return undefined;
    };
  }

  private withRules(texts: readonly string[]): GitIgnore {
    const { ignoreCase } = this.source;
    const own = texts
      // Git puts an exclude file of comments into each repository.
      .filter((text) => /^[^#\r\n]/m.test(text))
      .map((text) => ({
        rules: ignore({ ignoreCase, allowRelativePaths: true }).add(bytewise(text)),
        sieve: new RuleSieve(text, ignoreCase),
        prefix: '',
      }));
    return new GitIgnore(this.source, [...own, ...this.levels], this.standing);
  }

  /**
   * A copy of the rules for one folder, because the library remembers every path that it is asked about. The folder
   * is known to show, so the copy must not hold its parents against it.
   */
  private judgeOf({ rules, prefix }: Level): Ignore {
    const judge = ignore({ ignoreCase: this.source.ignoreCase, allowRelativePaths: true }).add(rules);
    if (prefix === '' || !judge.test(bytewise(prefix)).ignored) return judge;
    const names = prefix.slice(0, -1).split('/');
    return judge.add(names.map((_, depth) => `!/${'*/'.repeat(depth + 1)}`));
  }
}

/** To git, `?` is one byte, and only ASCII has case. So each other byte becomes a character for private use. */
function bytewise(text: string): string {
  return text.replace(/[^\0-\x7f]+/g, (run) =>
    Array.from(Buffer.from(run), (byte) => String.fromCharCode(0xe000 + byte)).join(''),
  );
}

export interface IgnoreSource {
  readonly disk: Disk;
  readonly ignoreCase: boolean;
  readonly repositories: Repositories;
  /** Whether the file that `core.excludesFile` names counts. */
  readonly withExcludesFile: boolean;
}
