import { simplyFolded } from '../../storage/identity';
import { withExecutable } from '../../storage/modes';
import { present } from '../../util/collections';
import { stampOf } from '../../util/stamps';
import { isUntitled, type World } from '../editors';
import { sameBytes, type AnyOperation, type DiskItem } from '../operations';
import { locationOfPart, type FilePart } from '../parts';
import { invalid, locked, missing, occupied, readOnly, stale, unsaved } from '../problems';
import { encodeFile } from '../text/encodings';
import { closedSnapshot } from '../text/snapshot';
import type { Content } from './content';
import { Budget, contentStamp, readItems } from './items';
import type { PlannedPart } from './plannedPart';
import type { DraftNode, DraftTree, Lookup } from './tree';
import type { UnsavedWork } from './unsavedWork';

/**
 * Plays the parts that are no edits of text on a draft's tree. A part with a problem throws it, but first leaves the
 * tree as if it had been done, as far as that can be: the later parts were written for that, and so come to need it.
 */
export class FilePlanner {
  readonly operations: AnyOperation[] = [];
  /** What has been made, moved, deleted, written or given another mode. */
  readonly touched = new Set<DraftNode>();
  /** The files that have had edits, a copy's share of its original's included. */
  readonly edited = new Set<Content>();
  readonly budget: Budget;

  /** @param keep Whether to read what would be destroyed, so that the change can be undone. */
  constructor(
    private readonly world: World,
    private readonly tree: DraftTree,
    private readonly unsavedWork: UnsavedWork,
    private readonly keep: boolean,
  ) {
    this.budget = new Budget(keep ? undefined : Infinity);
  }

  async play(part: FilePart, planned: PlannedPart): Promise<void> {
    const untitled = [locationOfPart(part), ...('to' in part ? [part.to] : [])].find(isUntitled);
    if (untitled !== undefined)
      throw invalid(`'${untitled}' is untitled, so only its text can change. Save it first.`, untitled);
    // A copy of a link is a copy of what it leads to: a relative link would lead nowhere from its new place.
    const follow = part.kind === 'mode' || part.kind === 'write' || part.kind === 'copy';
    const found = await this.find(locationOfPart(part), follow, planned);
    planned.location = found.location;
    planned.folder = found.node?.type === 'folder';
    switch (part.kind) {
      case 'create':
        return this.createFile(part, found, planned);
      case 'createFolder':
        return void (await this.create(found, [{ path: [], type: 'folder' }], planned));
      case 'link':
        return this.link(part, found, planned);
      case 'mode':
        return this.setMode(part.executable, found);
      case 'write':
        return this.write(part, found, planned);
      case 'delete':
        return this.delete(part, found, planned);
      case 'move':
      case 'copy':
        return this.transfer(part, found, planned);
    }
  }

  async find(location: string, follow: boolean, planned: PlannedPart): Promise<Lookup> {
    const found = await this.tree.find(location, follow);
    for (const earlier of found.needs) planned.needs.add(earlier);
    return found;
  }

  private async createFile(part: FilePart & { kind: 'create' }, found: Lookup, planned: PlannedPart): Promise<void> {
    const { contents, mode } = part;
    const { location } = found;
    const encoding = this.world.editors.encodingFor(location);
    const bytes = await this.orClaim(found, planned, () => {
      const own = typeof contents === 'string' ? encodeFile(contents, encoding, location) : contents;
      this.budget.spend(own.length, location);
      return own;
    });
    const [node] = await this.create(found, [{ path: [], type: 'file', bytes, mode }], planned);
    if (typeof contents === 'string') present(node).content.write(bytes, encoding);
  }

  private async link(part: FilePart & { kind: 'link' }, found: Lookup, planned: PlannedPart): Promise<void> {
    const { target, replaces } = part;
    if (replaces !== undefined) {
      const stamp = contentStamp([{ path: [], type: 'link', target: replaces }]);
      await this.delete({ kind: 'delete', location: found.location, stamp, confirmed: true }, found, planned);
    }
    await this.create(
      replaces === undefined ? found : { ...found, node: undefined },
      [{ path: [], type: 'link', target }],
      planned,
    );
  }

  private setMode(executable: boolean, found: Lookup): void {
    const node = existing(found);
    const before = node.content.mode ?? 0o644;
    node.content.mode = withExecutable(before, executable);
    this.touched.add(node);
    this.operations.push({ kind: 'mode', location: found.location, before, after: node.content.mode });
  }

  private async write(part: FilePart & { kind: 'write' }, found: Lookup, planned: PlannedPart): Promise<void> {
    const { location } = found;
    const { bytes, force, stamp } = part;
    const node = existing(found);
    const { content, origin } = node;
    if (node.type !== 'file') throw invalid(`'${location}' is not a file, so it cannot be written. Choose a file.`);
    if (content.settledBy) planned.needs.add(content.settledBy);
    content.settledBy = planned;
    this.budget.spend(content.size + bytes.length, location);
    const before = this.keep ? await content.bytes() : undefined;
    content.write(bytes);
    this.touched.add(node);
    planned.items = before && [{ path: [], type: 'file', bytes: before }];
    if (origin?.stat?.readOnly) throw readOnly(origin.location);
    if (!force && origin && this.world.editors.isLocked(origin.location)) throw locked(origin.location);
    if (!force && this.unsavedWork.in(origin).length > 0) throw unsaved(location, 'would be written over');
    if (!before) return void this.operations.push({ kind: 'unkept', does: 'write', location, bytes });
    if (stamp !== undefined && stamp !== stampOf(before)) throw stale(location);
    if (!sameBytes(before, bytes)) this.operations.push({ kind: 'write', location, before, after: bytes, force });
  }

  private async delete(part: FilePart & { kind: 'delete' }, found: Lookup, planned: PlannedPart): Promise<void> {
    const { location } = found;
    const { trash, stamp } = part;
    const node = existing(found);
    if (!node.position) throw invalid(`'${location}' is a root, which cannot be deleted. Delete what is in it.`);
    const read = this.keep ? this.readAll(node, planned) : Promise.resolve(undefined);
    const { items, nodes = [node] } = (await read.finally(() => this.tree.remove(node, planned))) ?? {};
    planned.items = items;
    this.touched.add(node);
    this.operations.push(
      items ? { kind: 'delete', location, items, trash } : { kind: 'unkept', does: 'delete', location, trash },
    );
    if (items && stamp !== undefined && stamp !== contentStamp(items)) throw stale(location);
    if (part.confirmed) return;
    if (node.type === 'file' && node.origin?.stat?.readOnly) throw readOnly(node.origin.location);
    // What was moved out of a folder before has taken its editor along, so a folder counts by what is in it.
    const [editor] = nodes.flatMap(({ type, origin }) =>
      items && type === 'folder' ? [] : this.unsavedWork.through(origin),
    );
    if (editor) throw unsaved(editor.file.location, 'would be deleted');
  }

  private async transfer(
    part: FilePart & { kind: 'move' | 'copy' },
    source: Lookup,
    planned: PlannedPart,
  ): Promise<void> {
    const { paths } = this.world.disk;
    const found = await this.find(part.to, false, planned);
    planned.destination = found.location;
    if (part.kind === 'move' && source.node && found.node === source.node) return this.respell(part, source, planned);
    const node = await this.orClaim(found, planned, async () => {
      if (!source.node) await this.tree.claim(source, planned, false);
      if (source.node && paths.exact.contains(source.location, found.location))
        throw found.node === source.node
          ? occupied(found.location)
          : invalid(`'${source.location}' cannot go into itself. Choose a folder outside it.`);
      return existing(source);
    });
    return part.kind === 'move' ? this.move(node, found, planned, part.announce) : this.copy(node, found, planned);
  }

  /** A move to a name that the disk takes for the one that the file has. */
  private async respell(
    part: FilePart & { kind: 'move' | 'copy' },
    source: Lookup,
    planned: PlannedPart,
  ): Promise<void> {
    const { paths } = this.world.disk;
    const [folder, name] = [paths.parent(part.from), paths.name(part.to)];
    if (name !== source.names[0])
      return this.move(
        existing(source),
        { ...source, node: undefined, names: [name], location: paths.child(paths.parent(source.location), name) },
        planned,
        part.announce,
      );
    const wanted = paths.parent(part.to);
    if (!paths.exact.equal(folder, wanted) && simplyFolded(folder) === simplyFolded(wanted))
      throw invalid(
        `This disk takes '${wanted}' for '${folder}', so the move would change nothing. Rename that folder itself.`,
      );
  }

  private async move(node: DraftNode, found: Lookup, planned: PlannedPart, announce = false): Promise<void> {
    const [from, to] = [this.tree.locationOf(node), (planned.destination = found.location)];
    const { origin } = node;
    // Between devices a move is a copy and a delete, which only the journal can make safe.
    const crosses =
      this.keep &&
      found.base.device !== node.device &&
      !(origin && (await this.world.editors.showsAnythingAt(origin.location)));
    const items = crosses
      ? await this.orClaim(found, planned, async () => (await readItems(this.tree, node, this.budget)).items)
      : undefined;
    await this.fill(found, (folder, name) => this.tree.put(node, folder, name, planned));
    this.touched.add(node);
    if (items) this.operations.push({ kind: 'create', location: to, items }, { kind: 'delete', location: from, items });
    else this.operations.push({ kind: 'move', from, to, announce });
    if (!announce) this.unsavedWork.assertCanFollow(this.world, origin, to);
  }

  private async copy(node: DraftNode, found: Lookup, planned: PlannedPart): Promise<void> {
    if (!this.keep) {
      await this.fill(found, (folder, name) => this.tree.graft(folder, name, [{ path: [], type: 'folder' }], planned));
      const source = this.tree.locationOf(node);
      return void this.operations.push({ kind: 'unkept', does: 'copy', source, location: found.location });
    }
    const { items, nodes } = await this.orClaim(found, planned, () => this.readAll(node, planned));
    await this.create(found, items, planned, (copy, index) => {
      // A copy starts with the edits that its original has had so far.
      const { edited } = present(nodes[index]).content;
      if (!edited?.snapshot.file) return;
      copy.content.edited = { ...edited, snapshot: closedSnapshot(edited.snapshot.file), saveMode: 'keep' };
      this.edited.add(copy.content);
    });
  }

  /** Reads a file or a folder, and notes the parts that it would be another without. */
  private async readAll(root: DraftNode, planned: PlannedPart): Promise<{ items: DiskItem[]; nodes: DraftNode[] }> {
    for (const earlier of await this.tree.partsChanging(root)) planned.needs.add(earlier);
    const read = await readItems(this.tree, root, this.budget);
    for (const { content } of read.nodes) if (content.settledBy) planned.needs.add(content.settledBy);
    return read;
  }

  private async create(
    found: Lookup,
    items: readonly DiskItem[],
    planned: PlannedPart,
    made?: (node: DraftNode, index: number) => void,
  ): Promise<DraftNode[]> {
    planned.items = items;
    planned.folder = items[0]?.type === 'folder';
    const nodes = await this.fill(found, async (folder, name) => {
      const grafted = await this.tree.graft(folder, name, items, planned);
      if (made) grafted.forEach(made);
      return grafted;
    });
    this.touched.add(present(nodes[0]));
    this.operations.push({ kind: 'create', location: found.location, items });
    return nodes;
  }

  /** Has something put at a name, making the folders above it. Throws afterwards if the name cannot be had. */
  private async fill<T>(found: Lookup, put: (folder: DraftNode, name: string) => Promise<T>): Promise<T> {
    const { base, names, location, node } = found;
    const name = names.at(-1);
    if (name === undefined) throw occupied(location);
    const obstacle = node ? location : base.type === 'folder' ? undefined : this.tree.locationOf(base);
    const result = await put(
      await this.tree.makeFolders(base, names.slice(0, -1), obstacle === undefined ? this.operations : []),
      name,
    );
    if (obstacle !== undefined) throw occupied(obstacle);
    const problem = names.map((each) => this.world.disk.paths.nameProblem(each)).find(Boolean);
    if (problem) throw invalid(`'${location}' cannot be made. ${problem}`, location);
    await this.unsavedWork.assertNoneIsHeld(this.world, this.tree, location);
    return result;
  }

  /** If `work` fails, nothing can stand in for what should have come to this name, so later parts find nothing there. */
  private async orClaim<T>(found: Lookup, planned: PlannedPart, work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      await this.tree.claim(found, planned, true);
      throw error;
    }
  }
}

export function existing({ node, location }: Lookup): DraftNode {
  if (!node) throw missing(location);
  return node;
}
