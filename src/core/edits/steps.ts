import { firstIndex, present } from '../util/collections';
import { diverge, inactiveIn, rebase, type Divergence, type NumberedStep } from './divergences';
import { Rendering } from './rendering';
import { applyReplacements, compose, type Replacement } from './replacements';
import { Revision } from './revision';
import { actsOnText, withDescendants } from './selection';
import type { Edit, EditGroup, Step } from './types';

export interface Evaluation {
  readonly text: string;
  /** The net effect on the original text. */
  readonly replacements: readonly Replacement[];
  /** The groups that are on but cannot apply, each with the group whose switching is the reason, if there is one. */
  readonly blocked: ReadonlyMap<number, number | undefined>;
}

export interface FirstEdit {
  readonly kind: Edit['kind'];
  readonly old: string;
  readonly text: string;
}

/** Edit trees in sequence on one text. Immutable; groups are counted through all steps. */
export class Steps {
  readonly groups: readonly EditGroup[];
  private readonly original: string;
  private readonly prepared: readonly NumberedStep[];

  constructor(revision: Revision) {
    let count = 0;
    this.original = revision.original;
    this.prepared = revision.steps.map((step) => ({
      ...step,
      firstGroup: (count += step.groups.length) - step.groups.length,
    }));
    this.groups = this.prepared.flatMap(({ groups }) => groups);
  }

  /** Throws a `MalformedEditError`. */
  static on(text: string, steps: readonly Step[]): Steps {
    return new Steps(Revision.of(text).after(steps));
  }

  /**
   * Applies the steps with other groups switched on than were given. Later steps move with the text. One of their
   * edits that reads or writes text which is now different goes off, with its groups.
   *
   * @param ungrouped Whether edits outside the groups that are on apply too.
   */
  evaluate(isOn = (group: number): boolean => this.groups[group]?.enabled !== false, ungrouped = true): Evaluation {
    const blocked = new Map<number, number | undefined>();
    const perStep: Replacement[][] = [];
    let divergences: Divergence[] = [];
    for (const step of this.prepared) {
      const inactive = inactiveIn(step, divergences, isOn, ungrouped, blocked);
      const actual = new Rendering(step.before, step.tree, inactive).replacements();
      perStep.push(rebase(actual, divergences));
      if (step !== this.prepared.at(-1))
        divergences = diverge(step, actual, divergences, (group) => isOn(group) && !blocked.has(group));
    }
    const replacements = compose(perStep);
    return { text: applyReplacements(this.original, replacements), replacements, blocked };
  }

  /** A group's first edit that acts on text, with the text that it covers. */
  firstEditOf(group: number): FirstEdit | undefined {
    const step = present(this.prepared[firstIndex(this.prepared, ({ firstGroup }) => firstGroup > group) - 1]);
    const node = [...withDescendants(present(step.members[group - step.firstGroup]))].find(actsOnText);
    if (!node) return undefined;
    const { kind, start, end, text } = node;
    return { kind, old: start === end ? '' : step.before.text.slice(start, end), text };
  }
}

/** A step in which each replacement is a group of its own. */
export function stepOf(
  replacements: readonly (Replacement & Partial<Pick<EditGroup, 'name' | 'category'>>)[],
  commonCategory?: string,
): Required<Step> {
  return {
    edit: {
      kind: 'multi',
      children: replacements.map(({ start, end, text }, id): Edit => ({
        kind: 'replace',
        id,
        offset: start,
        length: end - start,
        text,
      })),
    },
    groups: replacements.map(({ name = '', category = commonCategory }, id) => ({ name, category, edits: [id] })),
  };
}

/** A step in which all replacements are one group. */
export function jointStepOf(replacements: readonly Replacement[]): Required<Step> {
  return { ...stepOf(replacements), groups: [{ name: '', edits: [...replacements.keys()] }] };
}
