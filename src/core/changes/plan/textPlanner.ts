import { fileKey } from '../../storage/identity';
import { getOrCreate } from '../../util/collections';
import type { Operation } from '../operations';
import { locked, readOnly, stale } from '../problems';
import {
  closedSnapshot,
  decodeText,
  isBehindDisk,
  readSnapshot,
  sameContent,
  stampOf,
  type TextSnapshot,
  type World,
} from '../text/snapshot';
import { ProblemError, type TextPart } from '../parts';
import type { Budget } from '../draft/items';
import { extendTextPlan, operationOf, startTextPlan, type TextPlan } from '../draft/textOperation';
import type { VirtualNode, VirtualTree } from '../draft/tree';

export interface PlannedText {
  /** Where the file is once the change is done. */
  readonly location: string;
  /** Where it is before; undefined for a file that the change makes. */
  readonly origin: string | undefined;
  readonly plan: TextPlan;
}

/** A file, or the location of an untitled document. */
type Holder = VirtualNode | string;

/** Follows each file's text through a change, wherever the file goes and whichever of its names a part uses. */
export class TextPlanner {
  private readonly plans = new Map<Holder, TextPlan>();
  private readonly snapshots = new Map<Holder, Promise<TextSnapshot>>();
  /** Hard links are one file, and the first that is met stands for all. */
  private readonly byFile = new Map<string, Set<VirtualNode>>();

  constructor(
    private readonly world: World,
    private readonly tree: VirtualTree,
    private readonly budget: Budget,
  ) {}

  async prefetch(node: VirtualNode): Promise<void> {
    await this.snapshotOf(node);
  }

  async edit(named: Holder, part: TextPart, index: number): Promise<void> {
    const holder = typeof named === 'string' ? named : this.representative(named);
    const location = this.originOf(holder) ?? part.location;
    let plan = this.plans.get(holder);
    if (!plan) {
      const current = await this.snapshotOf(holder);
      if (isBehindDisk(current)) {
        throw new ProblemError(
          'stale',
          `'${location}' has changed on disk, and its editor still shows the old text. Revert it and try again.`,
          location,
        );
      }
      if (part.base && !sameContent(part.base, current)) throw stale(location);
      plan = startTextPlan(current, part.base);
    }
    if (part.stamp !== undefined && part.stamp !== stampOf(plan.text)) throw stale(location);
    this.plans.set(holder, extendTextPlan(plan, part, index));
  }

  /** A copy starts with the edits that its original has had so far. */
  copy(original: VirtualNode, copy: VirtualNode): void {
    const plan = this.plans.get(this.representative(original));
    if (plan?.current.file)
      this.plans.set(copy, { ...plan, current: closedSnapshot(plan.current.file), saveMode: 'keep' });
  }

  partsEditing(node: VirtualNode): readonly number[] {
    return this.plans.get(node)?.parts ?? [];
  }

  /** Leaves out the files that a later part deletes. */
  all(): (PlannedText & { holder: Holder })[] {
    return [...this.plans].flatMap(([first, plan]) => {
      const holder = typeof first === 'string' ? first : [...this.namesOf(first)].find((node) => this.tree.holds(node));
      if (holder === undefined) return [];
      return {
        holder,
        plan,
        origin: this.originOf(holder),
        location: typeof holder === 'string' ? holder : this.tree.locationOf(holder),
      };
    });
  }

  operationFor({ holder, plan, location, origin }: PlannedText & { holder: Holder }): Operation | undefined {
    const operation = operationOf(plan, location);
    if (!operation) return undefined;
    if (typeof holder !== 'string' && holder.stat?.readOnly) throw readOnly(origin ?? location);
    if (origin !== undefined && this.world.editors.isLocked(origin)) throw locked(origin);
    this.budget.spend(
      operation.kind === 'write' ? operation.before.length + operation.after.length : plan.text.length * 6,
      location,
    );
    return operation;
  }

  private representative(node: VirtualNode): VirtualNode {
    return [...this.namesOf(node)][0] ?? node;
  }

  private namesOf(node: VirtualNode): Set<VirtualNode> {
    if (!node.stat || node.origin === undefined) return new Set([node]);
    return getOrCreate(this.byFile, fileKey(node.origin, node.stat), () => new Set()).add(node);
  }

  private originOf(holder: Holder): string | undefined {
    return typeof holder === 'string' ? holder : holder.origin;
  }

  private snapshotOf(holder: Holder): Promise<TextSnapshot> {
    return getOrCreate(this.snapshots, holder, async () => {
      if (typeof holder === 'string') return readSnapshot(this.world, holder);
      if (holder.origin !== undefined) return readSnapshot(this.world, holder.origin, holder.stat);
      const location = this.tree.locationOf(holder);
      if (!holder.bytes) throw new ProblemError('invalid', `'${location}' is not a file, so it has no text.`, location);
      return closedSnapshot(decodeText(holder.bytes, this.world.editors.encodingFor(location), location));
    });
  }
}
