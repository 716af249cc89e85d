import type { Disk, Stat } from '../../storage/disk';
import { ifMissing } from '../../storage/errors';
import type { Item, Operation } from '../operations';
import { ProblemError } from '../parts';

const mostLinks = 40;

/** A file, folder or link as it will be once the operations planned so far have run. */
export class VirtualNode {
  parent: VirtualNode | undefined;
  /** By folded name; null where a name is known to be free. */
  readonly children = new Map<string, Promise<VirtualNode | null>>();
  /** For each name that the plan has filled or freed, the index of the part that did so last. */
  readonly changedBy = new Map<string, number>();
  /** Set where they are not, or no longer, those at `origin`. */
  bytes: Uint8Array | undefined;
  target: string | undefined;
  mode: number | undefined;

  /** @param origin Where it is on disk now; undefined for what the plan makes. */
  constructor(
    public name: string,
    readonly type: Item['type'] | 'other',
    readonly origin?: string,
    readonly stat?: Stat,
  ) {}

  get size(): number {
    return this.type === 'file' ? (this.bytes?.length ?? this.stat?.size ?? 0) : 0;
  }
}

/** Where a location leads. */
export interface Slot {
  /** With its links resolved. */
  readonly location: string;
  readonly node: VirtualNode | undefined;
  /** The deepest node above it that exists, and the names from there on. */
  readonly base: VirtualNode;
  readonly names: readonly string[];
  /** The parts whose work the way to it depends on. */
  readonly needs: readonly number[];
}

/** The disk with planned operations laid over it. It reads only what is asked for, once, and writes nothing. */
export class VirtualTree {
  private readonly roots = new Map<string, VirtualNode>();

  constructor(private readonly disk: Disk) {}

  /** @param follow Whether a link at the end is followed too. */
  async resolve(location: string, follow: boolean): Promise<Slot> {
    const pending = this.disk.paths.steps(location).reverse();
    const needs: number[] = [];
    let current = this.root(pending.pop() ?? location);
    let links = 0;
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      if (name === '.' || name === '..') {
        current = name === '.' ? current : (current.parent ?? current);
        continue;
      }
      const part = current.changedBy.get(this.key(name));
      if (part !== undefined) needs.push(part);
      const child = await this.child(current, name);
      if (!child) {
        const names = [name, ...pending.reverse()];
        return {
          location: this.disk.paths.resolve(this.locationOf(current), ...names),
          node: undefined,
          base: current,
          names,
          needs,
        };
      }
      if (child.type !== 'link' || (pending.length === 0 && !follow)) {
        current = child;
        continue;
      }
      if (++links > mostLinks)
        throw new ProblemError('missing', `'${location}' is a symbolic link that leads back to itself.`, location);
      const target = await this.targetOf(child);
      const steps = this.disk.paths.steps(target);
      if (this.disk.paths.isAbsolute(target)) current = this.root(steps.shift() ?? target);
      pending.push(...steps.reverse());
    }
    return {
      location: this.locationOf(current),
      node: current,
      base: current.parent ?? current,
      names: [current.name],
      needs,
    };
  }

  locationOf(node: VirtualNode): string {
    return node.parent ? this.disk.paths.child(this.locationOf(node.parent), node.name) : node.name;
  }

  /** Whether it has been neither deleted nor left in a deleted folder. */
  holds(node: VirtualNode): boolean {
    return node.parent ? this.holds(node.parent) : this.roots.get(this.key(node.name)) === node;
  }

  attach(parent: VirtualNode, name: string, node: VirtualNode, part?: number): VirtualNode {
    Object.assign(node, { parent, name });
    parent.children.set(this.key(name), Promise.resolve(node));
    if (part !== undefined) parent.changedBy.set(this.key(name), part);
    return node;
  }

  detach(node: VirtualNode, part?: number): void {
    node.parent?.children.set(this.key(node.name), Promise.resolve(null));
    if (part !== undefined) node.parent?.changedBy.set(this.key(node.name), part);
    node.parent = undefined;
  }

  async childrenOf(node: VirtualNode): Promise<VirtualNode[]> {
    if (node.type !== 'folder') return [];
    const listed = node.origin === undefined ? [] : await this.disk.readDirectory(node.origin);
    for (const { name } of listed) void this.child(node, name).catch(() => undefined);
    for (const { name } of listed.filter((entry) => entry.name.includes('\ufffd'))) {
      if (node.changedBy.has(this.key(name)) || (await this.child(node, name))) continue;
      const location = this.disk.paths.child(node.origin ?? '', name);
      throw new ProblemError(
        'invalid',
        `The name of '${location}' is not valid UTF-8, so it cannot be reached. Rename it in a terminal.`,
        location,
      );
    }
    return (await Promise.all(node.children.values())).filter((child) => child !== null);
  }

  /** A node and all below it, parents first. */
  async subtree(node: VirtualNode): Promise<{ node: VirtualNode; path: string[] }[]> {
    const all = [{ node, path: [] as string[] }];
    for (const { node: parent, path } of all) {
      for (const child of await this.childrenOf(parent)) all.push({ node: child, path: [...path, child.name] });
    }
    return all;
  }

  async bytesOf(node: VirtualNode): Promise<Uint8Array> {
    return (node.bytes ??= await this.disk.readFile(node.origin ?? ''));
  }

  async targetOf(node: VirtualNode): Promise<string> {
    return (node.target ??= await this.disk.readLink(node.origin ?? ''));
  }

  /** Puts items into the tree as new nodes, and returns those in the same order. */
  graft(parent: VirtualNode, name: string, items: readonly Item[], part?: number): VirtualNode[] {
    const folders = new Map<string, VirtualNode>();
    return items.map((item) => {
      const node = new VirtualNode('', item.type);
      if (item.type === 'file') node.bytes = item.bytes;
      if (item.type === 'link') node.target = item.target;
      else node.mode = item.mode;
      if (item.type === 'folder') folders.set(item.path.join('/'), node);
      const above = item.path.length === 0 ? parent : (folders.get(item.path.slice(0, -1).join('/')) ?? parent);
      return this.attach(above, item.path.at(-1) ?? name, node, part);
    });
  }

  /** Makes the folders that are missing above a slot, adding the operations for that, and returns the last. */
  createParents({ base, names }: Slot, operations: Operation[]): VirtualNode {
    return names.slice(0, -1).reduce((parent, name) => {
      const folder = this.attach(parent, name, new VirtualNode(name, 'folder'), parent.changedBy.get(this.key(name)));
      operations.push({ kind: 'create', location: this.locationOf(folder), items: [{ path: [], type: 'folder' }] });
      return folder;
    }, base);
  }

  private root(name: string): VirtualNode {
    const root = this.roots.get(this.key(name)) ?? new VirtualNode(name, 'folder', name);
    this.roots.set(this.key(name), root);
    return root;
  }

  private child(parent: VirtualNode, name: string): Promise<VirtualNode | null> {
    let child = parent.children.get(this.key(name));
    if (!child) parent.children.set(this.key(name), (child = this.read(parent, name)));
    return child;
  }

  private async read(parent: VirtualNode, name: string): Promise<VirtualNode | null> {
    if (parent.origin === undefined || parent.type !== 'folder') return null;
    const origin = this.disk.paths.child(parent.origin, name);
    const stat = await this.disk.statLink(origin).catch(ifMissing);
    return stat
      ? Object.assign(new VirtualNode(name, stat.symlink ? 'link' : stat.type, origin, stat), {
          parent,
          mode: stat.mode,
        })
      : null;
  }

  private key(name: string): string {
    return this.disk.paths.key(name);
  }
}
