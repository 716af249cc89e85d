import { execFile } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import type { Disk } from '../../storage/disk';
import { foreignRootOf } from '../../storage/foreignLocation';
import { watchLocation } from '../../storage/watchLocation';
import { Coalescer, Queue } from '../../util/async';
import { getOrCreate, present } from '../../util/collections';
import { Emitter, type Disposable } from '../../util/events';
import { gitFoldersOf } from './gitFiles';
import { TrackedFiles } from './trackedFiles';

export interface GitAccess {
  /** Undefined if none should be run. */
  program(): Promise<string | undefined>;
  /** A repository's settings can name programs for git to run, so git is run in none that is not trusted. */
  isTrusted(): boolean;
}

/** Gives git's output, or undefined if git is not there or fails. */
type AskGit = (...args: string[]) => Promise<Buffer | undefined>;

/** What only git can tell about ignoring: the exclude file that its settings name, and which files are tracked. */
export class Repositories {
  private readonly changes = new Emitter<readonly string[]>();
  /** Tells the locations that have become tracked, or are so no longer. */
  readonly onDidChange = this.changes.event;
  private readonly known = new Map<string, Repository>();
  private userFile: Promise<string> | undefined;

  constructor(
    private readonly disk: Disk,
    private readonly git: GitAccess,
  ) {}

  /** Where the user's own exclude file is, or would be, outside any repository. */
  userIgnoreFile(): Promise<string> {
    const home = os.homedir();
    const usual = path.resolve(home, process.env.XDG_CONFIG_HOME || '.config', 'git/ignore');
    const ask: AskGit = (...args) => this.run(args);
    return (this.userFile ??= excludesFileOf(ask, home, '--global').then((file) => file ?? usual));
  }

  /** @param root Has a `.git`. */
  async at(root: string): Promise<Repository> {
    const repository = getOrCreate(this.known, root, () => {
      // With a `.git` that is no repository, git would answer for one further up.
      const env = { GIT_CEILING_DIRECTORIES: this.disk.paths.parent(root) };
      const ask: AskGit = async (...args) =>
        this.git.isTrusted() && foreignRootOf(root) === undefined
          ? this.run(['-C', root, '-c', 'core.fsmonitor=', ...args], env)
          : undefined;
      const excludesFile = excludesFileOf(ask, root).then((file) => file ?? this.userIgnoreFile());
      return new Repository(this.disk, root, excludesFile, ask, (locations) => this.changes.fire(locations));
    });
    await repository.update();
    return repository;
  }

  /** Makes it ask git anew. */
  forget(): void {
    this.known.clear();
    this.userFile = undefined;
  }

  private async run(args: readonly string[], env?: NodeJS.ProcessEnv): Promise<Buffer | undefined> {
    const program = await this.git.program();
    if (program === undefined) return undefined;
    // Windows looks for a program in the current folder first.
    const options = { cwd: os.homedir(), env: { ...process.env, ...env }, maxBuffer: 2 ** 30, windowsHide: true };
    const answer = await promisify(execFile)(program, args, { ...options, encoding: 'buffer' }).catch(() => undefined);
    return answer?.stdout;
  }
}

export class Repository {
  tracked = TrackedFiles.none;
  private index: { readonly location: string; readonly version: string } | undefined;
  private readonly queue = new Queue();
  /** Outlives each watch, which a new reading of its folder replaces at any time. */
  private readonly updates = new Coalescer(() => void this.update(), 200);

  /** @param excludesFile Gives an empty text if the settings say that there is none. */
  constructor(
    private readonly disk: Disk,
    private readonly root: string,
    readonly excludesFile: Promise<string>,
    private readonly ask: AskGit,
    private readonly changed: (locations: readonly string[]) => void,
  ) {}

  /** Runs git only if the index has been written since. */
  update(): Promise<void> {
    const { disk, root } = this;
    return this.queue.run(async () => {
      const location = disk.paths.child((await gitFoldersOf(disk, root)).own, 'index');
      const stat = await disk.stat(location).catch(() => undefined);
      const version = [stat?.identity, stat?.size, stat?.modified].join();
      if (version === this.index?.version) return;
      const list = stat && (await this.ask('ls-files', '-z'));
      const before = this.index && this.tracked;
      [this.index, this.tracked] = [{ location, version }, list ? new TrackedFiles(list) : TrackedFiles.none];
      const paths = (await before?.difference(this.tracked)) ?? [];
      if (paths.length > 0) this.changed(paths.map((each) => disk.paths.resolve(root, each)));
    });
  }

  /** Keeps it up to date until disposed. */
  watch(): Disposable {
    // The index may have been written since it was read.
    this.updates.request();
    return watchLocation(this.disk, present(this.index).location, () => this.updates.request());
  }
}

async function excludesFileOf(ask: AskGit, base: string, ...scope: string[]): Promise<string | undefined> {
  const value = (await ask('config', ...scope, '--includes', '--path', 'core.excludesFile'))?.toString().trim();
  return value && path.resolve(base, value);
}
