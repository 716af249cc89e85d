import { sameLines } from '../../edits/lines';
import { difference } from '../../edits/replacements';
import { mapBounded, pacer } from '../../util/async';
import { isUntitled } from '../editors';
import {
  inverseOf,
  sameBytes,
  type EditOperation,
  type Item,
  type ModeOperation,
  type MoveOperation,
  type Operation,
  type TreeOperation,
  type WriteOperation,
} from '../operations';
import { readOnly, toProblem } from '../problems';
import { isDirty, readCurrentSnapshot, type World } from '../text/snapshot';
import { ProblemError, type Problem } from '../parts';
import { operationOf, startTextPlan } from './textOperation';
import { VirtualTree, type Slot, type VirtualNode } from './tree';

/** The operations that take back a change that was done, or every file whose later work is in the way. */
export async function planUndo(
  world: World,
  done: readonly Operation[],
): Promise<{ operations: Operation[]; problems: Problem[] }> {
  await world.editors.catchUp();
  const planner = new UndoPlanner(world);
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

class UndoPlanner {
  readonly operations: Operation[] = [];
  readonly problems: Problem[] = [];
  private readonly tree: VirtualTree;
  /** The files whose unsaved edits are the change's own, and are taken back before anything else. */
  private readonly savedAgain = new Set<VirtualNode>();

  constructor(private readonly world: World) {
    this.tree = new VirtualTree(world.disk);
  }

  async prefetch(operation: Operation): Promise<void> {
    const node = operation.kind === 'write' ? (await this.tree.resolve(operation.location, false)).node : undefined;
    if (node?.type === 'file' && operation.kind === 'write' && node.size === operation.before.length)
      await this.tree.bytesOf(node);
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
      if (!this.problems.some((each) => each.location === problem.location)) this.problems.push(problem);
    });
  }

  private async write(operation: WriteOperation): Promise<void> {
    const { location } = operation;
    const node = await this.existing(location);
    this.assertNoUnsavedEdits(node, location);
    if (await this.has(node, operation.after)) return;
    if (!(await this.has(node, operation.before))) throw inTheWay(location, 'has been edited');
    if (node.stat?.readOnly) throw readOnly(location);
    node.bytes = operation.after;
    this.operations.push(operation);
  }

  private async mode(operation: ModeOperation): Promise<void> {
    const node = await this.existing(operation.location);
    if (node.mode === operation.after) return;
    if ((node.mode ?? operation.before) !== operation.before)
      throw inTheWay(operation.location, 'has been given other permissions');
    node.mode = operation.after;
    this.operations.push(operation);
  }

  private async edit({ location, before, after }: EditOperation): Promise<void> {
    const node = isUntitled(location) ? undefined : await this.existing(location);
    const current = await readCurrentSnapshot(this.world, node?.origin ?? location);
    if (!sameLines(current.text, before.text)) {
      if (sameLines(current.text, after.text)) return;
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
      operation = operationOf(
        { ...startTextPlan(current), replacements: difference(current.text, after.text) },
        location,
      );
    }
    if (node && operation)
      node.bytes =
        operation.kind === 'write' ? operation.after : operation.kind === 'edit' ? operation.after.bytes : undefined;
    if (node && operation?.kind === 'edit' && !operation.after.dirty) this.savedAgain.add(node);
    if (operation) this.operations.push(operation);
  }

  private async move(operation: MoveOperation): Promise<void> {
    const node = await this.existing(operation.from);
    const found = await this.tree.resolve(operation.to, false);
    const respelt =
      found.node === node ||
      (node.stat !== undefined && found.node?.stat?.identity === node.stat.identity && found.base === node.parent);
    const parent = respelt ? found.base : this.parentFor(found);
    this.tree.detach(node);
    this.tree.attach(parent, this.world.disk.paths.name(operation.to), node);
    this.operations.push(operation);
  }

  private async create(operation: TreeOperation): Promise<void> {
    const slot = await this.tree.resolve(operation.location, false);
    if (slot.node?.type === 'folder' && operation.items.length === 1 && operation.items[0]?.type === 'folder') return;
    this.tree.graft(this.parentFor(slot), slot.names.at(-1) ?? '', operation.items);
    this.operations.push(operation);
  }

  /** What is already gone is no loss. A folder that has gained other files stays, with those. */
  private async delete({ location, items }: TreeOperation): Promise<void> {
    const going: Item[] = [];
    for (const item of items.toReversed()) {
      const own = this.world.disk.paths.resolve(location, ...item.path);
      await this.noting(own, async () => {
        const { node } = await this.tree.resolve(own, false);
        if (
          !node ||
          (item.type === 'folder' && node.type === 'folder' && (await this.tree.childrenOf(node)).length > 0)
        )
          return;
        if (node.type !== item.type) throw inTheWay(own, 'has been replaced');
        if (item.type === 'link' && (await this.tree.targetOf(node)) !== item.target)
          throw inTheWay(own, 'has been replaced');
        if (item.type === 'file' && !(await this.has(node, item.bytes))) throw inTheWay(own, 'has been edited');
        this.assertNoUnsavedEdits(node, own);
        this.tree.detach(node);
        going.push(item);
      });
    }
    going.reverse();
    if (going[0]?.path.length === 0) return void this.operations.push({ kind: 'delete', location, items: going });
    for (const item of going.reverse()) {
      this.operations.push({
        kind: 'delete',
        location: this.world.disk.paths.resolve(location, ...item.path),
        items: [{ ...item, path: [] }],
      });
    }
  }

  private assertNoUnsavedEdits(node: VirtualNode, location: string): void {
    const document =
      node.origin === undefined || this.savedAgain.has(node) ? undefined : this.world.editors.documentAt(node.origin);
    if (document?.dirty) throw inTheWay(location, 'has gained unsaved edits');
  }

  private async has(node: VirtualNode, bytes: Uint8Array): Promise<boolean> {
    return node.type === 'file' && node.size === bytes.length && sameBytes(await this.tree.bytesOf(node), bytes);
  }

  private async existing(location: string): Promise<VirtualNode> {
    const { node } = await this.tree.resolve(location, false);
    if (node) return node;
    throw new ProblemError(
      'missing',
      `'${location}' has been moved or deleted since the change. Put it back first.`,
      location,
    );
  }

  /** The folder to put something into, made again if it has gone. */
  private parentFor(slot: Slot): VirtualNode {
    const { node, base, location } = slot;
    const taken = node ? location : base.type === 'folder' ? undefined : this.tree.locationOf(base);
    if (taken)
      throw new ProblemError(
        'occupied',
        `'${taken}' has been made since the change, and is in the way. Move or delete it first.`,
        taken,
      );
    return this.tree.createParents(slot, this.operations);
  }
}
