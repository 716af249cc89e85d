import { present } from '../util/collections';
import { buildTree, type EditNode, type EditTree } from './editTree';
import { Rendering, type NodeReplacement } from './rendering';
import { applyReplacements, compose, growthOf, type Replacement } from './replacements';
import { resolveGroups, switchedOff } from './selection';
import type { Slices } from './slices';
import type { EditGroup, Step } from './types';

/** A step that is known to be well formed, with the text that it was written for. */
export interface PreparedStep {
  readonly before: Revision;
  readonly tree: EditTree;
  readonly groups: readonly EditGroup[];
  /** The edits of each group. */
  readonly members: readonly (readonly EditNode[])[];
  /** What it does with its groups as they were given. */
  readonly authored: readonly NodeReplacement[];
}

/**
 * A text as some steps leave it. Immutable. A further step costs time for its own edits only, since the text is spelt
 * out only for whoever asks.
 */
export class Revision {
  private constructor(
    /** `original`, for whoever needs only parts of it. */
    readonly originalSlices: Slices,
    readonly length: number,
    private readonly step?: PreparedStep,
    private spelt?: string,
  ) {}

  static of(text: Slices): Revision {
    return new Revision(text, text.length);
  }

  /** The text before the first step. */
  get original(): string {
    return this.originalSlices.toString();
  }

  /** `text`, for whoever needs only parts of it. */
  get slices(): Slices {
    return this.step ? this.text : this.originalSlices;
  }

  get text(): string {
    if (!this.step) return this.original;
    if (this.spelt !== undefined) return this.spelt;
    const steps = this.stepsSince(({ spelt }) => spelt !== undefined);
    const { before } = present(steps[0]);
    this.spelt = applyReplacements(before.slices, compose(steps.map(({ authored }) => authored)));
    // A long row of revisions would otherwise hold the whole text once for each.
    before.spelt = undefined;
    return this.spelt;
  }

  get isOriginal(): boolean {
    return this.step === undefined;
  }

  get steps(): PreparedStep[] {
    return this.stepsSince(() => false);
  }

  /** From the original to `text`. */
  get replacements(): readonly Replacement[] {
    return compose(this.steps.map(({ authored }) => authored));
  }

  /** Throws a `MalformedEditError`. */
  after(steps: readonly Step[]): Revision {
    return steps.reduce<Revision>((before, { edit, groups = [] }) => {
      const tree = buildTree(edit, before.length);
      const members = resolveGroups(tree, groups);
      const off = switchedOff(members.filter((_, group) => groups[group]?.enabled === false).flat());
      // A cycle is a fault of the tree, also while a group that is off hides it.
      if (off.size > 0) new Rendering(before, tree);
      const authored = new Rendering(before, tree, off).replacements();
      const length = authored.reduce((sum, replacement) => sum + growthOf(replacement), before.length);
      return new Revision(this.originalSlices, length, { before, tree, groups, members, authored });
    }, this);
  }

  hasText(other: Revision): boolean {
    return this === other || (this.length === other.length && this.text === other.text);
  }

  private stepsSince(isStart: (revision: Revision) => boolean): PreparedStep[] {
    const steps: PreparedStep[] = [];
    for (let { step } = this; step; step = isStart(step.before) ? undefined : step.before.step) steps.push(step);
    return steps.reverse();
  }
}
