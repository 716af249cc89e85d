import { onlyName, RealFiles, simplyFolded, walk, type RealFile, type Terrain } from '../../storage/identity';
import { mapBounded, pacer } from '../../util/async';
import { getOrCreate, present } from '../../util/collections';
import type { World } from '../editors';
import type { DiskItem, Operation } from '../operations';
import { invalid } from '../problems';
import { Content } from './content';
import type { PlannedPart } from './plannedPart';

/** One name in a folder, under all the spellings that the disk takes for it. */
interface Slot {
  node?: DraftNode;
  /** What had the name before it was last freed. */
  former?: DraftNode;
  /** The part that last filled or freed it, or would have. */
  changedBy?: PlannedPart;
}

interface Position {
  readonly folder: DraftNode;
  readonly name: string;
  readonly slot: Slot;
  /** The part that put it there; undefined for where it is on disk, and for a folder made on the way to another name. */
  readonly by: PlannedPart | undefined;
}

/** A file, folder or link under one name, wherever the draft takes it. */
export class DraftNode {
  /** Where it has been, first to last. A root has none. */
  readonly positions: Position[] = [];
  deleted = false;
  /** By the spellings that were asked for. */
  readonly slots = new Map<string, Promise<Slot>>();
  /** The names that the disk does not have, where it would ignore their case. */
  readonly foldedSlots = new Map<string, Slot>();

  /** @param origin Where it is on disk now; undefined for what the draft makes. */
  constructor(
    readonly type: DiskItem['type'] | 'other',
    readonly content: Content,
    readonly origin?: RealFile,
  ) {}

  get position(): Position | undefined {
    return this.positions.at(-1);
  }

  /** Whether it has been neither deleted nor left in a deleted folder. */
  get exists(): boolean {
    return !this.deleted && (this.position?.folder.exists ?? true);
  }

  get device(): string | undefined {
    return this.origin?.stat?.device ?? this.position?.folder.device;
  }

  /** The parts that make or move it or a folder that it has been in. */
  get placedBy(): PlannedPart[] {
    const folders = new Set<DraftNode>([this]);
    for (const node of folders) for (const { folder } of node.positions) folders.add(folder);
    return [...folders].flatMap(({ positions }) => positions.flatMap(({ by }) => by ?? []));
  }
}

/** Where a location leads. */
export interface Lookup {
  /** With its links resolved. */
  readonly location: string;
  readonly node: DraftNode | undefined;
  /** The deepest node above it that exists, and the names from there on. */
  readonly base: DraftNode;
  readonly names: readonly string[];
  /** The parts whose work the way to it depends on. */
  readonly needs: readonly PlannedPart[];
}

/** The names of a draft: the disk with moves, new files and deletes laid over it. It writes nothing. */
export class DraftTree {
  private readonly files: RealFiles;
  private readonly roots = new Map<string, DraftNode>();
  private readonly contents = new Map<string, Content>();
  private readonly names = new Map<Content, DraftNode[]>();

  /** @param earlier A tree whose answers from the disk are not asked for again. */
  constructor(
    private readonly world: World,
    earlier?: DraftTree,
  ) {
    this.files = earlier?.files ?? new RealFiles(world.disk);
    for (const [key, content] of earlier?.contents ?? []) this.contents.set(key, content.asOnDisk());
  }

  /**
   * @param follow Whether a link at the end is followed too.
   * @param formerly Lets a name that is free stand for what was moved away from it.
   */
  async find(location: string, follow: boolean, formerly = false): Promise<Lookup> {
    const { paths } = this.world.disk;
    const needs: PlannedPart[] = [];
    const terrain: Terrain<DraftNode> = {
      root: (name) => this.root(name),
      child: async (folder, name) => {
        const { node, former, changedBy } = await this.slotOf(folder, name);
        if (changedBy) needs.push(changedBy);
        return node ?? (formerly ? former : undefined);
      },
      targetOf: ({ type, content }) => (type === 'link' ? content.linkTarget() : undefined),
    };
    const { node, missing } = await walk(paths, terrain, location, follow);
    const found = this.locationOf(node);
    if (missing.length > 0)
      return { location: paths.resolve(found, ...missing), node: undefined, base: node, names: missing, needs };
    const { position } = node;
    return { location: found, node, base: position?.folder ?? node, names: position ? [position.name] : [], needs };
  }

  /** @param isOn Gives where it would be if only some parts were done. What one part needs must be among them. */
  locationOf(node: DraftNode, isOn?: (part: PlannedPart) => boolean): string {
    const { positions } = node;
    const position = isOn ? (positions.findLast(({ by }) => !by || isOn(by)) ?? positions[0]) : node.position;
    if (!position) return present(node.origin).location;
    return this.world.disk.paths.child(this.locationOf(position.folder, isOn), position.name);
  }

  /** The names of a file that have been met, in that order. */
  namesOf(content: Content): readonly DraftNode[] {
    return present(this.names.get(content));
  }

  /** A document that is in no folder. */
  untitled(location: string): DraftNode {
    return getOrCreate(this.roots, location, () => this.nodeOf('file', onlyName(location)));
  }

  async childrenOf(node: DraftNode): Promise<DraftNode[]> {
    if (node.type !== 'folder') return [];
    const { disk } = this.world;
    const { origin } = node;
    const listed = origin ? await disk.readDirectory(origin.location) : [];
    await mapBounded(listed, async ({ name }) => {
      const { node: child, former } = await this.slotOf(node, name);
      if (child || former || !name.includes('\ufffd')) return;
      const location = disk.paths.child(present(origin).location, name);
      throw invalid(
        `The name of '${location}' is not valid UTF-8, so it cannot be reached. Rename it in a terminal.`,
        location,
      );
    });
    return (await this.slotsIn(node)).flatMap((slot) => slot.node ?? []);
  }

  /** A node and all below it, parents first. */
  async subtree(node: DraftNode): Promise<{ node: DraftNode; path: string[] }[]> {
    const all = [{ node, path: [] as string[] }];
    for (const { node: parent, path } of all) {
      if (parent.type !== 'folder') continue;
      for (const child of await this.childrenOf(parent))
        all.push({ node: child, path: [...path, present(child.position).name] });
    }
    return all;
  }

  /** The parts that have filled or freed a name anywhere below a node. */
  async partsChanging(root: DraftNode): Promise<PlannedPart[]> {
    const parts: PlannedPart[] = [];
    const folders = [root];
    for (const folder of folders) {
      for (const { node, changedBy } of await this.slotsIn(folder)) {
        if (changedBy) parts.push(changedBy);
        if (node?.type === 'folder') folders.push(node);
      }
    }
    return parts;
  }

  /**
   * Gives a node a name, and frees the one that it had. What had the name is only hidden: that happens for a part with
   * a problem, so that the later parts see what they were written for.
   */
  async put(node: DraftNode, folder: DraftNode, name: string, by?: PlannedPart): Promise<void> {
    const slot = await this.slotOf(folder, name);
    this.free(node, by);
    node.positions.push({ folder, name, slot, by });
    Object.assign(slot, { node, changedBy: by ?? slot.changedBy });
  }

  remove(node: DraftNode, by?: PlannedPart): void {
    this.free(node, by);
    node.deleted = true;
  }

  /** Makes later parts that use a name need this one. With `hide`, they find nothing there. */
  async claim({ base, names }: Lookup, by: PlannedPart, hide: boolean): Promise<void> {
    const name = names.at(-1);
    if (name === undefined) return;
    const slot = await this.slotOf(await this.makeFolders(base, names.slice(0, -1), []), name);
    slot.changedBy = by;
    if (hide) slot.node = undefined;
  }

  /** Puts items into the tree as new nodes, and returns those in the same order. */
  async graft(folder: DraftNode, name: string, items: readonly DiskItem[], by?: PlannedPart): Promise<DraftNode[]> {
    const folders = new Map<string, DraftNode>();
    const nodes: DraftNode[] = [];
    for (const item of items) {
      if (pacer.due) await pacer.rest();
      const node = this.nodeOf(item.type);
      if (item.type === 'file') node.content.write(item.bytes);
      if (item.type === 'link') node.content.target = item.target;
      else node.content.mode = item.mode;
      if (item.type === 'folder') folders.set(item.path.join('/'), node);
      const above = item.path.length === 0 ? folder : present(folders.get(item.path.slice(0, -1).join('/')));
      await this.put(node, above, item.path.at(-1) ?? name, by);
      nodes.push(node);
    }
    return nodes;
  }

  /** Makes folders one in another, adding the operations for that, and returns the last. */
  async makeFolders(
    folder: DraftNode,
    names: readonly string[],
    operations: { push(operation: Operation): unknown },
  ): Promise<DraftNode> {
    for (const name of names) {
      const items = [{ path: [], type: 'folder' } as const];
      folder = present((await this.graft(folder, name, items))[0]);
      operations.push({ kind: 'create', location: this.locationOf(folder), items });
    }
    return folder;
  }

  private free(node: DraftNode, by: PlannedPart | undefined): void {
    if (node.position) Object.assign(node.position.slot, { node: undefined, former: node, changedBy: by });
  }

  private async slotsIn(folder: DraftNode): Promise<Slot[]> {
    return [...new Set(await Promise.all(folder.slots.values()))];
  }

  private async root(name: string): Promise<DraftNode> {
    const root = await this.files.root(name);
    return getOrCreate(this.roots, root.place, () => this.nodeOf('folder', root));
  }

  private slotOf(folder: DraftNode, name: string): Promise<Slot> {
    return getOrCreate(folder.slots, name, async (): Promise<Slot> => {
      const entry = folder.origin && folder.type === 'folder' ? await this.files.entry(folder.origin, name) : undefined;
      if (!entry?.stat)
        return (await this.ignoresCase(folder)) ? getOrCreate(folder.foldedSlots, simplyFolded(name), () => ({})) : {};
      const spelling = this.world.disk.paths.name(entry.location);
      if (spelling !== name) return this.slotOf(folder, spelling);
      const node = this.nodeOf(entry.stat.symlink ? 'link' : entry.stat.type, entry);
      const slot = { node };
      node.positions.push({ folder, name, slot, by: undefined });
      return slot;
    });
  }

  private ignoresCase({ origin, positions, type }: DraftNode): Promise<boolean> {
    return origin && type === 'folder'
      ? this.files.ignoresCase(origin)
      : this.ignoresCase(present(positions[0]).folder);
  }

  private nodeOf(type: DraftNode['type'], origin?: RealFile): DraftNode {
    const make = (): Content => new Content(this.world, origin);
    const content = origin ? getOrCreate(this.contents, origin.key, make) : make();
    const node = new DraftNode(type, content, origin);
    getOrCreate(this.names, content, () => []).push(node);
    return node;
  }
}
