import { firstIndex } from '../util/collections';
import { buildTree, type EditNode, type EditTree } from './editTree';
import { Rendering, type NodeReplacement } from './rendering';
import {
  applyReplacements,
  clusters,
  compose,
  growthOf,
  inDocumentOrder,
  invert,
  overlap,
  stretchMapper,
  type Replacement,
} from './replacements';
import { actsOnText, allBut, resolveGroups, switchedOff, withDescendants, type Inactive } from './selection';
import type { Edit, EditGroup, Step } from './types';

/** A step, with the text that its offsets refer to. */
interface PreparedStep {
  readonly text: string;
  readonly tree: EditTree;
  /** The index, counted through all steps, of its first group. */
  readonly firstGroup: number;
  readonly members: readonly (readonly EditNode[])[];
  /** What it does with its groups as they were given. */
  readonly authored: readonly NodeReplacement[];
}

/** Where the real text differs from the one that a step was written for, and which group is the reason. */
interface Divergence extends Replacement {
  readonly cause: number | undefined;
}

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

function conflictOf(node: EditNode, divergences: readonly Divergence[]): Divergence | undefined {
  const divergence = divergences[firstIndex(divergences, ({ end }) => end > node.start)];
  return divergence && overlap(divergence, node) ? divergence : undefined;
}

function inactiveIn(
  step: PreparedStep,
  divergences: readonly Divergence[],
  isOn: (group: number) => boolean,
  ungrouped: boolean,
  blocked: Map<number, number | undefined>,
): Inactive {
  const { tree, members, firstGroup } = step;
  const conflicts = new Map<EditNode, Divergence>();
  for (const node of divergences.length > 0 ? tree.nodes.filter(actsOnText) : []) {
    const divergence = conflictOf(node, divergences);
    if (divergence) conflicts.set(node, divergence);
  }
  const on = members.map((edits, index) => {
    if (!isOn(firstGroup + index)) return false;
    const conflict = conflicts.size > 0 ? [...switchedOff(edits)].find((node) => conflicts.has(node)) : undefined;
    if (conflict) blocked.set(firstGroup + index, conflicts.get(conflict)?.cause);
    return !conflict;
  });
  if (!ungrouped)
    return new Set([...allBut(tree, members.filter((_, index) => on[index]).flat()), ...conflicts.keys()]);

  const inactive = switchedOff([...members.filter((_, index) => !on[index]).flat(), ...conflicts.keys()]);
  // A group all of whose edits lie below those of one that is off.
  for (const [index, edits] of members.entries()) {
    if (!on[index] || edits.length === 0 || !edits.every((edit) => inactive.has(edit))) continue;
    const cause = members.findIndex((others, other) => !on[other] && switchedOff(others).has(edits[0] as EditNode));
    blocked.set(firstGroup + index, cause < 0 ? undefined : firstGroup + cause);
  }
  return inactive;
}

/** From the offsets that a step was written for to those of the real text. No replacement overlaps a divergence. */
function rebase(actual: readonly Replacement[], divergences: readonly Divergence[]): Replacement[] {
  let [shift, next] = [0, 0];
  return actual.map(({ start, end, text }) => {
    for (let passed = divergences[next]; passed && passed.end <= start; passed = divergences[++next])
      shift += growthOf(passed);
    return { start: start + shift, end: end + shift, text };
  });
}

/** The divergences after a step, in the offsets of the text that the next one was written for. */
function diverge(
  step: PreparedStep,
  actual: readonly NodeReplacement[],
  before: readonly Divergence[],
  applies: (group: number) => boolean,
): Divergence[] {
  const authoredNodes = new Map(step.authored.map((replacement) => [replacement.node, replacement]));
  const actualNodes = new Map(actual.map((replacement) => [replacement.node, replacement]));
  const groupsOf = new Map<EditNode, number[]>();
  for (const [index, edits] of step.members.entries()) {
    for (const node of withDescendants(edits))
      groupsOf.set(node, [...(groupsOf.get(node) ?? []), step.firstGroup + index]);
  }
  const causeOf = (node: EditNode): number | undefined =>
    groupsOf.get(node)?.find((group) => !applies(group)) ?? groupsOf.get(node)?.[0];

  const inTreeOrder = (node: EditNode): EditNode[] => [node, ...node.children.flatMap(inTreeOrder)];
  const edits = inTreeOrder(step.tree.root).filter((node) => authoredNodes.has(node) || actualNodes.has(node));
  const items = [
    ...before.map((divergence) => ({ ...divergence, authored: undefined, actual: divergence })),
    ...edits.map((node) => ({
      start: node.start,
      end: node.end,
      cause: causeOf(node),
      authored: authoredNodes.get(node),
      actual: actualNodes.get(node),
    })),
  ];
  let shift = 0;
  return clusters(items.sort(inDocumentOrder)).flatMap(({ start, end, items: run }) => {
    const authoredText = applyReplacements(
      step.text,
      run.flatMap((item) => item.authored ?? []),
      start,
      end,
    );
    const actualText = applyReplacements(
      step.text,
      run.flatMap((item): Replacement[] => (item.actual ? [item.actual] : [])),
      start,
      end,
    );
    const newStart = start + shift;
    shift += authoredText.length - (end - start);
    return authoredText === actualText
      ? []
      : { start: newStart, end: newStart + authoredText.length, text: actualText, cause: run[0]?.cause };
  });
}
