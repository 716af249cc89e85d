import type { Stat } from '../../storage/disk';
import { isMissing, messageOf } from '../../storage/errors';
import { canonicalLocation } from '../../storage/identity';
import { watchLocation } from '../../storage/watchLocation';
import { Coalescer, Queue } from '../../util/async';
import { present } from '../../util/collections';
import { disposeAll, type Disposable } from '../../util/events';
import type { Entry } from '../definition/types';
import { gitStatesIn } from '../filters/conditions';
import { declaredFilters, type ActiveFilter } from '../filters/filterSet';
import type { Directory } from './directory';
import { DirectoryReader, type ReaderOptions } from './directoryReader';
import { LiveTree, type LiveTreeOwner } from './liveTree';
import type { Member, ShownPath } from './member';
import type { TreeServices } from './services';
import { levelsKept, subfolderTree } from './subfolders';

/** All that decides what a link shows. Plain data: a link whose spec is unchanged is kept, with what it has read. */
export interface LinkSpec extends ReaderOptions {
  readonly path: ShownPath;
  readonly filters: readonly ActiveFilter[];
  readonly entry: Pick<Entry, 'flatten' | 'folders' | 'type'>;
}

export interface TargetState {
  readonly type: Member['type'];
  readonly realLocation: string;
  /** Why the target cannot be shown. */
  readonly problem?: string;
  /** The same in two or three words. */
  readonly brief?: string;
  /** Differs once the target has been written or replaced. */
  readonly version?: string;
}

/** The live side of an entry with a target. Nothing is read or watched before it is first asked for. */
export class Link implements Disposable {
  private opened: Promise<LiveTree> | undefined;
  private openTree: LiveTree | undefined;
  private state: TargetState;
  private readonly queue = new Queue();
  private readonly coalescer = new Coalescer(() => void this.recheck().catch((error) => this.services.logError(error)));
  private watches: Disposable[] = [];
  /** Since the last look: whether the target's content changed, and whether it may have been replaced. */
  private readonly noticed = { content: false, replaced: false };
  private disposed = false;

  constructor(
    private readonly services: TreeServices,
    readonly spec: LinkSpec,
    private readonly owner: Omit<LiveTreeOwner, 'path'>,
  ) {
    this.state = { type: spec.entry.type ?? 'folder', realLocation: spec.target };
  }

  /** Current once `open` has resolved. */
  get target(): TargetState {
    return this.state;
  }

  /** Undefined until `open` has resolved. */
  get tree(): LiveTree | undefined {
    return this.openTree;
  }

  /** Whether what it shows depends on git's state. */
  get followsGit(): boolean {
    const { filters, entry } = this.spec;
    const below = Object.values(entry.folders ?? {}).flatMap(declaredFilters);
    return [...filters, ...below].some(({ condition }) => gitStatesIn(condition).length > 0);
  }

  open(): Promise<LiveTree> {
    return (this.opened ??= this.queue.run(async () => {
      const { target, filters, entry, path } = this.spec;
      const reader = await DirectoryReader.create(this.services, this.spec);
      await this.inspect();
      const rules = { filters, subfolder: subfolderTree(entry), levels: levelsKept(entry.flatten) };
      this.openTree = new LiveTree(this.services, reader, { ...this.owner, path }, target, rules);
      if (this.disposed) this.dispose();
      return this.openTree;
    }));
  }

  /** Every way from the target to a location, given with and without its links resolved. */
  waysTo(spellings: readonly string[]): string[][] {
    const starts: [ShownPath, string][] = [
      [[], this.spec.target],
      [[], this.state.realLocation],
    ];
    for (const [directory, links] of this.openTree?.links ?? []) {
      for (const [name, real] of links) starts.push([[...directory.path, name], real]);
    }
    const ways = new Map<string, string[]>();
    for (const [path, start] of starts) {
      for (const spelling of spellings) {
        const below = this.services.disk.paths.below(start, spelling);
        if (below) ways.set([...path, ...below].join('/'), [...path, ...below]);
      }
    }
    return [...ways.values()];
  }

  /**
   * Notes a change that no watch may have reported yet. `how` is `content` if only bytes have changed, and `above` to reread
   * the folders on the way to it too.
   */
  touch(spellings: readonly string[], how: 'content' | 'name' | 'above'): void {
    const above = how === 'above';
    const tree = this.openTree;
    if (!tree) return;
    if (spellings.some((spelling) => this.services.disk.paths.contains(spelling, this.spec.target)))
      this.notice(how === 'content');
    for (const way of this.waysTo(spellings)) {
      let directory: Directory | undefined = tree.root;
      for (const [index, name] of way.entries()) {
        const next: Directory | undefined =
          index < way.length - 1 ? directory.subdirectoryNamed(name, tree.ignoreCase) : undefined;
        if (above || !next) tree.touch(directory, above ? undefined : name, how === 'content');
        if (!next) break;
        directory = next;
      }
    }
  }

  /** Takes in everything that has been noticed. */
  async flush(): Promise<void> {
    if (this.noticed.content || this.noticed.replaced) await this.recheck();
    await this.openTree?.flush();
  }

  dispose(): void {
    this.disposed = true;
    disposeAll([this.coalescer, this.openTree, ...this.watches]);
  }

  private notice(content: boolean): void {
    this.noticed[content ? 'content' : 'replaced'] = true;
    this.coalescer.request();
  }

  private recheck(): Promise<void> {
    return this.queue.run(async () => {
      const { content, replaced } = this.noticed;
      if (this.disposed || (!content && !replaced)) return;
      this.noticed.content = this.noticed.replaced = false;
      const before = this.state;
      await this.inspect();
      const { type, problem, version } = this.state;
      if (replaced) this.openTree?.touch(this.openTree.root, '');
      // The system reports a folder above that was merely touched as it does one that was replaced.
      const written = type === 'file' && (content || version !== before.version);
      const what = type !== before.type || problem !== before.problem ? 'target' : written ? 'content' : undefined;
      const { path, target } = this.spec;
      const member: Member = { name: present(path.at(-1)), type, kind: 'entry', location: target };
      if (what) this.owner.changed([{ kind: 'changed', what: [what], path, member }]);
    });
  }

  private async lookForMissedChange(): Promise<void> {
    const version = await this.services.disk.stat(this.spec.target).then(versionOf, () => undefined);
    if (version !== this.state.version) this.notice(false);
  }

  private async inspect(): Promise<void> {
    const { disk } = this.services;
    const { target, confinedTo } = this.spec;
    const realLocation = await canonicalLocation(disk, target);
    const barred = confinedTo?.every((root) => !disk.paths.contains(root, realLocation));
    const stale = this.watches;
    const watched = this.disposed || barred ? [] : [...new Set([target, realLocation])];
    this.watches = watched.map((location) => watchLocation(disk, location, (content) => this.notice(content)));
    if (watched.length > 0) this.watches.push(disk.onDidOverflow(() => void this.lookForMissedChange()));
    disposeAll(stale);

    const broken = (brief: string, problem: string): TargetState => ({
      type: this.state.type,
      realLocation,
      problem,
      brief,
    });
    if (barred) {
      this.state = broken(
        'Restricted Mode',
        `'${target}' is outside the workspace. Trust this workspace to follow the link.`,
      );
      return;
    }
    this.state = await disk.stat(target).then(
      (stat) =>
        stat.type === 'other'
          ? broken('special file', `'${target}' is neither a file nor a folder.`)
          : { type: stat.type, realLocation, version: versionOf(stat) },
      (error: unknown) =>
        isMissing(error)
          ? broken('target missing', `The target '${target}' does not exist. Create it, or use Change Target.`)
          : broken('target unreadable', messageOf(error)),
    );
  }
}

function versionOf({ identity, size, created, modified }: Stat): string {
  return [identity, size, created, modified].join();
}
