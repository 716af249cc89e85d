import { sameLines } from '../../edits/lines';
import { difference, toEdit } from '../../edits/replacements';
import { mapBounded, pacer } from '../../util/async';
import { isUntitled, type UnsavedEditor, type World } from '../editors';
import {
  inverseOf,
  sameBytes,
  type DiskItem,
  type EditOperation,
  type ModeOperation,
  type MoveOperation,
  type Operation,
  type TreeOperation,
  type WriteOperation,
} from '../operations';
import { ProblemError, readOnly, toProblem, type Problem } from '../problems';
import { isDirty, readCurrentSnapshot } from '../text/snapshot';
import { unedited, type Content } from './content';
import { textOperation } from './textOperation';
import { DraftTree, type DraftNode, type Lookup } from './tree';
import { UnsavedWork } from './unsavedWork';

/**
 * The operations that take back a change that was done, or every file whose later work is in the way. What is back
 * already stays in the list, as settled, so that a redo is whole.
 */
export async function planReversal(
  world: World,
  done: readonly Operation[],
): Promise<{ operations: Operation[]; problems: Problem[] }> {
  await world.editors.catchUp();
  const planner = new ReversalPlanner(world);
  const inverses = done.map(inverseOf).reverse();
  await mapBounded(inverses, (operation) => planner.prefetch(operation).catch(() => undefined));
  for (const operation of inverses) {
    if (pacer.due) await pacer.rest();
    await planner.play(operation);
  }
  return planner;
}

function inTheWay(location: string, how: string): ProblemError {
  return new ProblemError(
    'stale',
    `'${location}' ${how} since the change, and that work would be lost. Put it back as it was, or restore files one by one with Show History.`,
    location,
  );
}

class ReversalPlanner {
  readonly operations: Operation[] = [];
  readonly problems: Problem[] = [];
  private readonly tree: DraftTree;
  private readonly unsaved: UnsavedWork;
  private readonly troubled = new Set<string | undefined>();
  /** The files whose unsaved edits are the change's own, and are taken back before anything else. */
  private readonly savedAgain = new Set<Content>();

  constructor(private readonly world: World) {
    this.tree = new DraftTree(world);
    this.unsaved = new UnsavedWork(world.editors.unsaved());
  }

  async prefetch(operation: Operation): Promise<void> {
    const node = operation.kind === 'write' ? (await this.tree.find(operation.location, false)).node : undefined;
    if (node?.type === 'file' && operation.kind === 'write' && node.content.size === operation.before.length)
      await node.content.bytes();
  }

  play(operation: Operation): Promise<void> {
    const location = operation.kind === 'move' ? operation.from : operation.location;
    return this.noting(location, () => {
      switch (operation.kind) {
        case 'write':
          return this.write(operation);
        case 'edit':
          return this.edit(operation);
        case 'move':
          return this.move(operation);
        case 'mode':
          return this.mode(operation);
        case 'create':
          return this.create(operation);
        case 'delete':
          return this.delete(operation);
      }
    });
  }

  private async noting(location: string, work: () => Promise<void>): Promise<void> {
    await work().catch((error: unknown) => {
      const problem = toProblem(error, location);
      if (!this.troubled.has(problem.location)) this.problems.push(problem);
      this.troubled.add(problem.location);
    });
  }

  private settle(operation: Operation): void {
    this.operations.push({ ...operation, settled: true });
  }

  private async write(operation: WriteOperation): Promise<void> {
    const { location } = operation;
    const node = await this.existing(location);
    this.assertNoUnsavedEdits(node, location, this.unsaved.in(node.origin));
    if (await this.has(node, operation.after)) return this.settle(operation);
    if (!(await this.has(node, operation.before))) throw inTheWay(location, 'has been edited');
    if (node.origin?.stat?.readOnly) throw readOnly(location);
    node.content.write(operation.after);
    this.operations.push(operation);
  }

  private async mode(operation: ModeOperation): Promise<void> {
    const { content } = await this.existing(operation.location);
    if (content.mode === operation.after) return this.settle(operation);
    if ((content.mode ?? operation.before) !== operation.before)
      throw inTheWay(operation.location, 'has been given other permissions');
    content.mode = operation.after;
    this.operations.push(operation);
  }

  private async edit(wanted: EditOperation): Promise<void> {
    const { location, before, after } = wanted;
    const node = isUntitled(location) ? undefined : await this.existing(location);
    if (node)
      this.assertNoUnsavedEdits(
        node,
        location,
        this.unsaved.in(node.origin).filter(({ text }) => !text),
      );
    const current = node?.content.written
      ? (await node.content.text(location)).snapshot
      : await readCurrentSnapshot(this.world, node?.origin?.location ?? location);
    if (!sameLines(current.text, before.text)) {
      if (sameLines(current.text, after.text)) return this.settle(wanted);
      throw inTheWay(location, 'has been edited');
    }
    const dirty = isDirty(current);
    const bytes = current.file?.bytes;
    let operation: Operation | undefined;
    if (sameBytes(bytes, before.bytes)) {
      operation = { kind: 'edit', location, before: { text: current.text, dirty, bytes }, after };
    } else if (bytes && after.bytes && !dirty && !after.dirty) {
      operation = { kind: 'write', location, before: bytes, after: after.bytes };
    } else {
      // It has been saved since, with no other edit: take the text back, and leave it saved.
      const text = unedited(current);
      const steps = [{ edit: toEdit(difference(current.text, after.text)) }];
      operation = await textOperation({ ...text, revision: text.revision.after(steps) }, location);
    }
    if (!operation) return;
    this.operations.push(operation);
    const left =
      operation.kind === 'write' ? operation.after : operation.kind === 'edit' ? operation.after.bytes : undefined;
    if (node && left) node.content.write(left);
    if (node && operation.kind === 'edit' && !operation.after.dirty) this.savedAgain.add(node.content);
  }

  private async move(operation: MoveOperation): Promise<void> {
    const node = await this.existing(operation.from);
    const found = await this.tree.find(operation.to, false);
    if (!operation.announce) this.unsaved.assertCanFollow(this.world, node.origin, operation.to);
    const folder = found.node === node ? found.base : await this.folderFor(found);
    await this.tree.put(node, folder, this.world.disk.paths.name(operation.to));
    await this.unsaved.assertNoneIsHeld(this.world, this.tree, found.location);
    this.operations.push(operation);
  }

  private async create(operation: TreeOperation): Promise<void> {
    const { location, items } = operation;
    const found = await this.tree.find(location, false);
    if (found.node?.type === 'folder' && items.length === 1 && items[0]?.type === 'folder')
      return this.settle(operation);
    await this.tree.graft(await this.folderFor(found), this.world.disk.paths.name(location), items);
    this.operations.push(operation);
  }

  /** What is already gone is no loss. A folder that has gained other files stays, with those. */
  private async delete({ location, items }: TreeOperation): Promise<void> {
    const locationOf = ({ path }: DiskItem): string => this.world.disk.paths.resolve(location, ...path);
    const going = new Set<DiskItem>();
    for (const item of items.toReversed()) {
      const own = locationOf(item);
      if (pacer.due) await pacer.rest();
      await this.noting(own, async () => {
        const { node } = await this.tree.find(own, false);
        if (!node || (item.type === 'folder' && (await this.tree.childrenOf(node)).length > 0)) return;
        if (node.type !== item.type) throw inTheWay(own, 'has been replaced');
        if (item.type === 'link' && (await node.content.linkTarget()) !== item.target)
          throw inTheWay(own, 'has been replaced');
        if (item.type === 'file' && !(await this.has(node, item.bytes))) throw inTheWay(own, 'has been edited');
        if (item.type !== 'folder') this.assertNoUnsavedEdits(node, own, this.unsaved.through(node.origin));
        this.tree.remove(node);
        going.add(item);
      });
    }
    if (going.size === items.length) return void this.operations.push({ kind: 'delete', location, items });
    for (const item of items.toReversed()) {
      const operation: Operation = { kind: 'delete', location: locationOf(item), items: [{ ...item, path: [] }] };
      if (going.has(item)) this.operations.push(operation);
      else this.settle(operation);
    }
  }

  private assertNoUnsavedEdits(node: DraftNode, location: string, editors: readonly UnsavedEditor[]): void {
    if (editors.length > 0 && !this.savedAgain.has(node.content)) throw inTheWay(location, 'has gained unsaved edits');
  }

  private async has({ type, content }: DraftNode, bytes: Uint8Array): Promise<boolean> {
    return type === 'file' && content.size === bytes.length && sameBytes(await content.bytes(), bytes);
  }

  private async existing(location: string): Promise<DraftNode> {
    const { node } = await this.tree.find(location, false);
    if (node) return node;
    throw new ProblemError(
      'missing',
      `'${location}' has been moved or deleted since the change. Put it back first.`,
      location,
    );
  }

  /** The folder to put something into, made again if it has gone. */
  private folderFor({ node, base, names, location }: Lookup): Promise<DraftNode> {
    const taken = node ? location : base.type === 'folder' ? undefined : this.tree.locationOf(base);
    if (taken)
      throw new ProblemError(
        'occupied',
        `'${taken}' has been made since the change, and is in the way. Move or delete it first.`,
        taken,
      );
    return this.tree.makeFolders(base, names.slice(0, -1), this.operations);
  }
}
