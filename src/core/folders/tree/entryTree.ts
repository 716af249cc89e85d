import { ResourceError } from '../../storage/errors';
import { canonicalLocation, canonicalName } from '../../storage/identity';
import { forEachPaced, mapBounded, Queue } from '../../util/async';
import { getOrCreate } from '../../util/collections';
import { disposeAll, Emitter, type Disposable } from '../../util/events';
import type { FoldersFile } from '../definition/types';
import type { Directory } from './directory';
import { FlatNames } from './flatNames';
import { entriesIn, layOut, markTableOf, type EntryLayout, type Layout, type Surroundings } from './layout';
import { Link, type LinkSpec } from './link';
import { hides, marksOf, type MarkTable } from './marks';
import type { Member, ShownPath, TreeDelta } from './member';
import type { TreeServices } from './services';
import { ShownFolder } from './shownFolder';
import { compareWithSnapshot, takeSnapshot } from './snapshot';

/** A member that was looked up by its path. */
export interface Resource {
  readonly path: ShownPath;
  readonly member: Member;
  readonly parent: ShownFolder;
  /** Set if the member is a folder. */
  readonly folder: ShownFolder | undefined;
  /** Set if the member is an entry. */
  readonly entry: EntryLayout | undefined;
}

/** Which folders a search for a location may read: also the flattened ones that may link to it, those on its way, or none. */
export type Reading = 'all' | 'on the way' | 'none';

export function resourceIn(parent: ShownFolder, member: Member): Resource {
  return {
    path: [...parent.path, member.name],
    member,
    parent,
    folder: member.type === 'folder' ? parent.open(member) : undefined,
    entry: member.kind === 'entry' ? parent.entryNamed(member.name) : undefined,
  };
}

/** The entries of one folders file, and all that they show. */
export class EntryTree implements Disposable {
  private readonly deltas = new Emitter<readonly TreeDelta[]>();
  readonly onDidChange = this.deltas.event;
  private readonly states = new Emitter<void>();
  /** Fires when a problem comes or goes, a scan ends or the definition is replaced. */
  readonly onDidChangeState = this.states.event;

  private layout: Layout | undefined;
  private marks: MarkTable = new Map();
  private links = new Map<string, Link>();
  private readonly names = new Map<string, FlatNames>();
  private readonly queue = new Queue();
  private readonly gitListeners: Disposable[];

  constructor(private readonly services: TreeServices) {
    const touch = (locations: readonly string[], concerns: (link: Link) => boolean): void => {
      for (const link of [...this.links.values()].filter(concerns))
        void forEachPaced(locations, (location) => link.touch([location], 'above'));
    };
    this.gitListeners = [
      services.onDidChangeGitState((locations) => touch(locations, ({ followsGit }) => followsGit)),
      services.repositories.onDidChange((locations) => touch(locations, ({ spec }) => !spec.showIgnored)),
    ];
  }

  /** The folder that holds the top-level entries. */
  get top(): ShownFolder {
    return new ShownFolder({ paths: this.services.disk.paths, marks: this.marks }, [], this.layout);
  }

  get entries(): EntryLayout[] {
    return this.layout ? entriesIn(this.layout) : [];
  }

  /**
   * Replaces the definition. Links that it leaves alone keep what they have read, and files keep their names, unless
   * `afresh` is set. Resolves once the folders that had been read are read again and the differences are reported.
   */
  define(file: FoldersFile, surroundings: Surroundings, afresh = false): Promise<void> {
    return this.queue.run(async () => {
      const before = this.layout && (await takeSnapshot(this.top));
      if (afresh) this.names.clear();
      const unused = new Map(this.links);
      this.links = new Map();
      this.layout = layOut(file, surroundings, (spec) => {
        const key = JSON.stringify(spec);
        const kept = afresh ? undefined : unused.get(key);
        if (kept) unused.delete(key);
        return getOrCreate(this.links, key, () => kept ?? this.createLink(spec));
      });
      this.marks = markTableOf(this.layout);
      disposeAll(unused.values());
      this.states.fire();
      const deltas: TreeDelta[] = [];
      if (before) await compareWithSnapshot(before, this.top, deltas);
      if (deltas.length > 0) this.deltas.fire(deltas);
    });
  }

  /** Only names that a folder shows are followed, so no path leads out of its entry. */
  async find(path: ShownPath): Promise<Resource | undefined> {
    return this.withCurrentLayout(async () => {
      let parent: ShownFolder | undefined = this.top;
      let resource: Resource | undefined;
      for (const name of path) {
        if (!parent) throw new ResourceError('FileNotADirectory', `'${resource?.path.join('/')}' is not a folder.`);
        const member: Member | undefined =
          (await parent.member(name)) ?? (await parent.reread().then(() => parent?.member(name)));
        if (!member) return undefined;
        resource = resourceIn(parent, member);
        parent = resource.folder;
      }
      return resource;
    });
  }

  async get(path: ShownPath): Promise<Resource> {
    const resource = await this.find(path);
    if (resource) return resource;
    throw new ResourceError('FileNotFound', `'${path.join('/')}' does not exist, or a filter hides it.`);
  }

  async folder(path: ShownPath): Promise<ShownFolder> {
    const folder = path.length === 0 ? this.top : (await this.get(path)).folder;
    if (folder) return folder;
    throw new ResourceError('FileNotADirectory', `'${path.join('/')}' is not a folder.`);
  }

  /** A folder with its members as they are now. */
  list(path: ShownPath): Promise<{ folder: ShownFolder; members: Member[] }> {
    return this.withCurrentLayout(async () => {
      const folder = await this.folder(path);
      await folder.reread();
      return { folder, members: await folder.members() };
    });
  }

  /** Every path that shows this location. */
  async aliasesOf(location: string, reading: Reading = 'all'): Promise<ShownPath[]> {
    const read = reading !== 'none';
    const spellings = await this.spellingsOf(location, true);
    const found = await this.withCurrentLayout(() =>
      mapBounded([...this.links.values()], async (link) => {
        const tree = read ? await link.open() : link.tree;
        if (!tree) return [];
        // A flattened folder may hold a symbolic link to the location, wherever that is.
        if (reading === 'all' && tree.root.flat) await tree.load(tree.root).catch(() => undefined);
        return mapBounded(link.waysTo(spellings), (way) => this.shownPathOf(link, way, read).catch(() => undefined));
      }),
    );
    return found.flat().filter((path) => path !== undefined);
  }

  /** Takes in changes at these locations now, without waiting for the watches. */
  async sync(locations: readonly string[], how: 'content' | 'name' = 'name'): Promise<void> {
    const open = [...this.links.values()].filter((link) => link.tree);
    if (open.length === 0) return;
    const spellings = await mapBounded(locations, (location) => this.spellingsOf(location, false));
    for (const link of open) await forEachPaced(spellings, (each) => link.touch(each, how));
    await Promise.all(open.map((link) => link.flush()));
  }

  dispose(): void {
    disposeAll([...this.gitListeners, ...this.links.values()]);
  }

  /** A lookup that the definition changed under may have met a disposed link, and is done again. */
  private async withCurrentLayout<T>(lookUp: () => Promise<T>): Promise<T> {
    for (;;) {
      const { layout } = this;
      const result = await lookUp();
      if (layout === this.layout) return result;
    }
  }

  private async spellingsOf(location: string, followed: boolean): Promise<string[]> {
    const { disk } = this.services;
    const resolved = followed ? [await canonicalLocation(disk, location)] : [];
    return [...new Set([location, await canonicalName(disk, location), ...resolved])];
  }

  private async shownPathOf(link: Link, way: readonly string[], read: boolean): Promise<ShownPath | undefined> {
    const tree = await link.open();
    let path = [...link.spec.path];
    let directory: Directory | undefined = tree.root;
    for (const [index, name] of way.entries()) {
      if (!read && !tree.isLoaded(directory)) return undefined;
      await tree.load(directory);
      const next: Directory | undefined = directory.subdirectoryNamed(name, tree.ignoreCase);
      const last = index === way.length - 1;
      const file = last && !next ? directory.fileNamed(name, tree.ignoreCase) : undefined;
      if (file !== undefined) {
        path = [...path, directory.flat?.folder.names.find(directory.flat.source, file)?.name ?? file];
        break;
      }
      if (!next || (last && directory.flat)) return undefined;
      if (!directory.flat) path = [...path, next.name];
      directory = next;
    }
    // An entry may hide it.
    const resource = await this.find(path);
    return (resource?.entry ?? resource?.parent.owner)?.link === link ? path : undefined;
  }

  private createLink(spec: LinkSpec): Link {
    return new Link(this.services, spec, {
      namesFor: (path, location, ignoreCase) =>
        getOrCreate(
          this.names,
          JSON.stringify([path, location]),
          () => new FlatNames(this.services.conflictStyle(), ignoreCase),
        ),
      changed: (deltas) => this.report(spec, deltas),
      problemsChanged: () => this.states.fire(),
    });
  }

  /** Leaves out what an entry inside the link hides. */
  private report(spec: LinkSpec, deltas: readonly TreeDelta[]): void {
    const depth = spec.path.length;
    const own = this.entries.find(({ link }) => link?.spec === spec);
    const shows = ({ path, member }: TreeDelta): boolean => {
      let layout: Layout | undefined = own;
      for (const name of path.slice(depth)) {
        if (layout?.entries.has(name)) return false;
        layout = layout?.subfolders.get(name);
      }
      return member.kind === 'entry' || !layout || entriesIn(layout).length === 0;
    };
    const shown = own && entriesIn(own).length > 0 ? deltas.filter(shows) : deltas;
    const marked =
      this.marks.size === 0
        ? shown
        : shown.map((delta) => ({ ...delta, hidden: hides(marksOf(this.marks, delta.path, delta.member)) }));
    if (own && shown.length > 0) this.deltas.fire(marked);
  }
}
