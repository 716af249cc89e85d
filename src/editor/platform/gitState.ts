import * as vscode from 'vscode';
import type { GitFilter } from '../../core/folders/filters/conditions';
import type { Disk } from '../../core/storage/disk';
import { foreignRootOf } from '../../core/storage/foreignLocation';
import { canonicalLocation } from '../../core/storage/identity';
import { exists } from '../../core/storage/lookups';
import { disposeAll, Emitter } from '../../core/util/events';
import { logError } from './log';

/** The part of the built-in git extension's API, version 1, that is used here. */
export interface GitApi {
  readonly state: 'uninitialized' | 'initialized';
  readonly onDidChangeState: vscode.Event<unknown>;
  readonly repositories: readonly Repository[];
  readonly onDidOpenRepository: vscode.Event<Repository>;
  readonly onDidCloseRepository: vscode.Event<Repository>;
  toGitUri(uri: vscode.Uri, ref: string): vscode.Uri;
  openRepository(root: vscode.Uri): Promise<Repository | null>;
}

interface Repository {
  readonly rootUri: vscode.Uri;
  readonly state: Record<(typeof changeLists)[number], readonly { uri: vscode.Uri; status: number }[] | undefined> & {
    readonly onDidChange: vscode.Event<void>;
  };
  status(): Promise<void>;
}

export type GitStatus = 'new' | 'modified' | 'deleted';

const changeLists = ['indexChanges', 'mergeChanges', 'workingTreeChanges', 'untrackedChanges'] as const;
/** By the git extension's `Status` numbers: added, renamed, copied, untracked, and the intents to add and rename. */
const newStatuses = new Set([1, 3, 4, 7, 9, 10]);
const deletedStatuses = new Set([2, 6]);
const stagedDeletion = 2;
const ignoredStatus = 8;

/** What git says of files. The git extension is not woken before the first question. */
export class GitState implements vscode.Disposable {
  private readonly changes = new Emitter<readonly string[]>();
  /** Tells the locations whose status has changed. */
  readonly onDidChange = this.changes.event;

  private api: Promise<GitApi | undefined> | undefined;
  private statuses = new Map<string, { location: string; status: GitStatus; code: number }>();
  /** The statuses found below each folder. */
  private below = new Map<string, Set<GitStatus>>();
  private readonly disposables: vscode.Disposable[] = [];

  constructor(private readonly disk: Disk) {}

  /** Opens the repository that a folder is in, if VS Code has not. Undefined if git is off or there is none. */
  async repositoryOf(folder: string): Promise<Repository | undefined> {
    if (foreignRootOf(folder) !== undefined) return undefined;
    const api = await (this.api ??= this.connect());
    const { paths } = this.disk;
    const real = await canonicalLocation(this.disk, folder);
    for (const root of api ? [real, ...paths.ancestors(real)] : []) {
      const open = api?.repositories.find(({ rootUri }) => paths.equal(rootUri.fsPath, root));
      if (open) return open;
      if (!(await exists(this.disk, paths.child(root, '.git')).catch(() => false))) continue;
      const opened = await api?.openRepository(vscode.Uri.file(root));
      await opened?.status();
      return opened ?? undefined;
    }
    return undefined;
  }

  /** Gives a test for the direct members of `folder`. */
  async testFor(filter: GitFilter, folder: string): Promise<(location: string) => boolean> {
    const { paths } = this.disk;
    await this.repositoryOf(folder);
    const real = await canonicalLocation(this.disk, folder);
    const wanted: GitStatus[] = filter === 'changed' ? ['new', 'modified'] : [filter];
    return (location) => {
      const key = paths.key(paths.child(real, paths.name(location)));
      return wanted.some((status) => this.statuses.get(key)?.status === status || this.below.get(key)?.has(status));
    };
  }

  /** Starts following the repositories that VS Code has open. */
  async wake(): Promise<void> {
    await (this.api ??= this.connect());
  }

  /** @param location With its links resolved. */
  statusOf(location: string): GitStatus | undefined {
    return this.statuses.get(this.disk.paths.key(location))?.status;
  }

  /** The files below a folder that git knows and the disk has lost, each with the URI of its last version. */
  async deletedBelow(folder: string): Promise<{ location: string; lastVersion: vscode.Uri }[]> {
    const api = await this.api;
    const deleted = [...this.statuses.values()].filter(
      ({ status, location }) => status === 'deleted' && this.disk.paths.contains(folder, location),
    );
    // An empty ref is the index, which has a file for as long as its deletion is not staged.
    return api
      ? deleted.map(({ location, code }) => ({
          location,
          lastVersion: api.toGitUri(vscode.Uri.file(location), code === stagedDeletion ? 'HEAD' : ''),
        }))
      : [];
  }

  dispose(): void {
    disposeAll(this.disposables);
  }

  private async connect(): Promise<GitApi | undefined> {
    try {
      const extension = await vscode.extensions.getExtension<{ getAPI(version: 1): GitApi }>('vscode.git')?.activate();
      const api = extension?.getAPI(1);
      if (!api) return this.retryLater();
      const follow = (repository: Repository): void => {
        this.disposables.push(repository.state.onDidChange(() => this.update(api)));
        this.update(api);
      };
      this.disposables.push(
        api.onDidOpenRepository(follow),
        api.onDidCloseRepository(() => this.update(api)),
      );
      api.repositories.forEach(follow);
      return api;
    } catch (error) {
      logError(error);
      return this.retryLater();
    }
  }

  /** Git may be switched on, or the workspace trusted, by the time of the next question. */
  private retryLater(): undefined {
    setTimeout(() => (this.api = undefined), 1000);
    return undefined;
  }

  private update(api: GitApi): void {
    const { paths } = this.disk;
    const before = this.statuses;
    this.statuses = new Map();
    this.below = new Map();
    for (const { uri, status: code } of api.repositories.flatMap(({ state }) =>
      changeLists.flatMap((list) => state[list] ?? []),
    )) {
      if (code === ignoredStatus) continue;
      const key = paths.key(uri.fsPath);
      // A file that was added and then edited is still new.
      const isNew = newStatuses.has(code) || this.statuses.get(key)?.status === 'new';
      this.statuses.set(key, {
        code,
        location: uri.fsPath,
        status: deletedStatuses.has(code) ? 'deleted' : isNew ? 'new' : 'modified',
      });
    }
    for (const [key, { status }] of this.statuses) {
      for (const folder of paths.ancestors(key))
        this.below.set(folder, (this.below.get(folder) ?? new Set<GitStatus>()).add(status));
    }
    const changed = [...before, ...this.statuses].filter(
      ([key]) => before.get(key)?.status !== this.statuses.get(key)?.status,
    );
    if (changed.length > 0) this.changes.fire([...new Set(changed.map(([, { location }]) => location))]);
  }
}
