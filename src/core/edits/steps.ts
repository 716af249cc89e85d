import { conflictOf, diverge, inactiveIn, rebase, type Divergence, type PreparedStep } from './divergences';
import { buildTree, type EditNode } from './editTree';
import { Rendering } from './rendering';
import { applyReplacements, compose, inDocumentOrder, invert, stretchMapper, type Replacement } from './replacements';
import { actsOnText, resolveGroups, switchedOff, withDescendants } from './selection';
import type { Edit, EditGroup, Step } from './types';

export interface Evaluation {
  readonly text: string;
  /** The net effect on the original text. */
  readonly replacements: readonly Replacement[];
  /** What each step does to the text that the one before leaves. */
  readonly perStep: readonly (readonly Replacement[])[];
  /** The groups that are on but cannot apply, each with the group whose switching is the reason, if there is one. */
  readonly blocked: ReadonlyMap<number, number | undefined>;
}

/** Edit trees in sequence on one text. Immutable; groups are counted through all steps. */
export class Steps {
  readonly groups: readonly EditGroup[];
  private readonly prepared: PreparedStep[] = [];

  /** Throws a `MalformedEditError`. */
  constructor(
    readonly original: string,
    steps: readonly Step[],
  ) {
    let [text, firstGroup] = [original, 0];
    for (const [index, { edit, groups = [] }] of steps.entries()) {
      const tree = buildTree(edit, text.length);
      const members = resolveGroups(tree, groups);
      const off = switchedOff(members.filter((_, group) => groups[group]?.enabled === false).flat());
      // A cycle is a fault of the tree, also while a group that is off hides it.
      if (off.size > 0) new Rendering(text, tree);
      const authored = new Rendering(text, tree, off).replacements();
      this.prepared.push({ text, tree, firstGroup, members, authored });
      if (index < steps.length - 1) text = applyReplacements(text, authored);
      firstGroup += groups.length;
    }
    this.groups = steps.flatMap(({ groups = [] }) => groups);
  }

  /**
   * Applies the steps with other groups switched on than were given. Later steps move with the text. One of their
   * edits that reads or writes text which is now different goes off, with its groups.
   *
   * @param ungrouped Whether edits outside the groups that are on apply too.
   */
  evaluate(
    isOn = (group: number): boolean => this.groups[group]?.enabled !== false,
    ungrouped = true,
    beforeStep?: (step: PreparedStep, divergences: readonly Divergence[]) => void,
  ): Evaluation {
    const blocked = new Map<number, number | undefined>();
    const perStep: Replacement[][] = [];
    let divergences: Divergence[] = [];
    let replacements: readonly Replacement[] = [];
    let text = this.original;
    for (const step of this.prepared) {
      beforeStep?.(step, divergences);
      const inactive = inactiveIn(step, divergences, isOn, ungrouped, blocked);
      const actual = new Rendering(step.text, step.tree, inactive).replacements();
      const rebased = rebase(actual, divergences);
      perStep.push(rebased);
      replacements = compose(replacements, text, rebased);
      text = applyReplacements(text, rebased);
      if (step !== this.prepared.at(-1))
        divergences = diverge(step, actual, divergences, (group) => isOn(group) && !blocked.has(group));
    }
    return { text, replacements, perStep, blocked };
  }

  /**
   * The same steps, written anew for these switches, so that a further step can be written for their result. Blocked
   * groups are left out. Only for steps in which each group is one edit without children.
   */
  rewritten(isOn: (group: number) => boolean): Step[] {
    const steps: Step[] = [];
    this.evaluate(isOn, true, ({ members, firstGroup }, divergences) => {
      const fitting = members.flatMap(([node], index) =>
        node && !conflictOf(node, divergences) ? { ...node, group: firstGroup + index } : [],
      );
      const children = rebase(fitting.sort(inDocumentOrder), divergences).map(({ start, end, text }, id): Edit => ({
        kind: 'replace',
        id,
        offset: start,
        length: end - start,
        text,
      }));
      const groups = fitting.map(({ group }, id): EditGroup => ({
        name: '',
        ...this.groups[group],
        edits: [id],
        enabled: isOn(group),
      }));
      steps.push({ edit: { kind: 'multi', children }, groups });
    });
    return steps;
  }

  /** For each group, the stretches of the original text that its edits read or write. */
  stretches(): [start: number, end: number][][] {
    let net: readonly Replacement[] = [];
    return this.prepared.flatMap(({ text, members, authored }) => {
      const back = stretchMapper(invert(this.original, net));
      net = compose(net, text, authored);
      return members.map((edits) =>
        [...switchedOff(edits)].filter(actsOnText).map(({ start, end }) => back(start, end)),
      );
    });
  }

  /** A group's first edit that acts on text, with the text that it covers. */
  firstEditOf(group: number): { kind: Edit['kind']; old: string; text: string } | undefined {
    const step = this.prepared.findLast(({ firstGroup }) => firstGroup <= group);
    const node = [...withDescendants(step?.members[group - step.firstGroup] ?? [])].find(actsOnText);
    return step && node && { kind: node.kind, old: step.text.slice(node.start, node.end), text: node.text };
  }

  /** Pairs of groups that share an edit, or the two ends of a move or copy. */
  entangledGroups(): [number, number][] {
    return this.prepared.flatMap(({ members, firstGroup }) => {
      const owners = new Map<EditNode, number>();
      return members.flatMap((edits, index) =>
        edits.flatMap((edit): [number, number][] => {
          const other = owners.get(edit) ?? (edit.partner && owners.get(edit.partner));
          owners.set(edit, firstGroup + index);
          return other === undefined ? [] : [[other, firstGroup + index]];
        }),
      );
    });
  }
}
