import * as vscode from 'vscode';
import type { GitFilter } from '../../core/folders/filters/conditions';
import type { Disk } from '../../core/storage/disk';
import { foreignRootOf } from '../../core/storage/foreignLocation';
import { canonicalLocation } from '../../core/storage/identity';
import { exists } from '../../core/storage/lookups';
import { present } from '../../core/util/collections';
import { disposeAll, Emitter } from '../../core/util/events';
import { changeLists, gitApi, type GitApi, type Repository } from './gitApi';
import { logError } from './log';

export type GitStatus = 'new' | 'modified' | 'deleted';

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
  private statuses = new Map<string, { location: string; uri: vscode.Uri; status: GitStatus; code: number }>();
  /** The statuses found below each folder. */
  private below = new Map<string, Set<GitStatus>>();
  /** A repository may be open under a name that leads through a link. */
  private readonly realRoots = new Map<string, string>();
  private readonly disposables: vscode.Disposable[] = [];

  constructor(private readonly disk: Disk) {}

  /** Opens the repository that a folder is in, if VS Code has not. Undefined if git is off or there is none. */
  async repositoryOf(folder: string): Promise<Repository | undefined> {
    if (foreignRootOf(folder) !== undefined) return undefined;
    const api = await (this.api ??= this.connect());
    if (!api) return undefined;
    const { paths } = this.disk;
    const real = await canonicalLocation(this.disk, folder);
    await this.update(api);
    for (const root of [real, ...paths.ancestors(real)]) {
      const open = api.repositories.find((repository) => paths.exact.equal(this.realRootOf(repository), root));
      if (open) return open;
      if (!(await exists(this.disk, paths.child(root, '.git')).catch(() => false))) continue;
      const opened = await api.openRepository(vscode.Uri.file(await this.asTheWindowSpells(root)));
      await opened?.status();
      await this.update(api);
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
      const key = paths.exact.key(paths.child(real, paths.name(location)));
      return wanted.some((status) => this.statuses.get(key)?.status === status || this.below.get(key)?.has(status));
    };
  }

  /** Starts following the repositories that VS Code has open. */
  async wake(): Promise<void> {
    await (this.api ??= this.connect());
  }

  /** @param location With its links resolved. */
  statusOf(location: string): GitStatus | undefined {
    return this.statuses.get(this.disk.paths.exact.key(location))?.status;
  }

  /** The files below a folder that git knows and the disk has lost, each with the URI of its last version. */
  async deletedBelow(folder: string): Promise<{ location: string; lastVersion: vscode.Uri }[]> {
    const api = await this.api;
    const deleted = [...this.statuses.values()].filter(
      ({ status, location }) => status === 'deleted' && this.disk.paths.contains(folder, location),
    );
    // An empty ref is the index, which has a file for as long as its deletion is not staged.
    return api
      ? deleted.map(({ location, uri, code }) => ({
          location,
          lastVersion: api.toGitUri(uri, code === stagedDeletion ? 'HEAD' : ''),
        }))
      : [];
  }

  dispose(): void {
    disposeAll(this.disposables);
  }

  private async connect(): Promise<GitApi | undefined> {
    try {
      const api = await gitApi();
      if (!api) return this.retryLater();
      const update = (): void => void this.update(api, true).catch(logError);
      const follow = (repository: Repository): void => void this.disposables.push(repository.state.onDidChange(update));
      this.disposables.push(
        api.onDidOpenRepository(follow),
        api.onDidOpenRepository(update),
        api.onDidCloseRepository(update),
      );
      api.repositories.forEach(follow);
      await this.update(api, true);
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

  private realRootOf({ rootUri }: Repository): string {
    return this.realRoots.get(rootUri.fsPath) ?? rootUri.fsPath;
  }

  /** Git's extension opens a repository only under the name that the workspace has for it. */
  private async asTheWindowSpells(root: string): Promise<string> {
    const { paths } = this.disk;
    for (const { uri } of vscode.workspace.workspaceFolders?.filter(({ uri: own }) => own.scheme === 'file') ?? []) {
      const names = paths.exact.below(await canonicalLocation(this.disk, uri.fsPath), root);
      if (names) return paths.resolve(uri.fsPath, ...names);
    }
    return root;
  }

  /** @param changed Whether statuses may have changed, or only the repositories. */
  private async update(api: GitApi, changed = false): Promise<void> {
    const unknown = api.repositories.map(({ rootUri }) => rootUri.fsPath).filter((root) => !this.realRoots.has(root));
    const found =
      unknown.length > 0 ? await Promise.all(unknown.map((root) => canonicalLocation(this.disk, root))) : [];
    unknown.forEach((root, index) => this.realRoots.set(root, present(found[index])));
    if (changed || unknown.length > 0) this.readStatuses(api);
  }

  private readStatuses(api: GitApi): void {
    const paths = this.disk.paths.exact;
    const before = this.statuses;
    this.statuses = new Map();
    this.below = new Map();
    for (const repository of api.repositories) {
      const [spelt, real] = [repository.rootUri.fsPath, this.realRootOf(repository)];
      for (const { uri, status: code } of changeLists.flatMap((list) => repository.state[list] ?? [])) {
        if (code === ignoredStatus) continue;
        const location =
          spelt === real ? uri.fsPath : paths.resolve(real, uri.fsPath.slice(paths.child(spelt, '').length));
        const key = paths.key(location);
        // A file that was added and then edited is still new.
        const isNew = newStatuses.has(code) || this.statuses.get(key)?.status === 'new';
        this.statuses.set(key, {
          code,
          uri,
          location,
          status: deletedStatuses.has(code) ? 'deleted' : isNew ? 'new' : 'modified',
        });
      }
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
