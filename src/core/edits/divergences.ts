import { firstIndex } from '../util/collections';
import type { EditNode } from './editTree';
import type { NodeReplacement } from './rendering';
import { applyReplacements, clusters, growthOf, inDocumentOrder, overlap, type Replacement } from './replacements';
import type { PreparedStep } from './revision';
import { actsOnText, allBut, switchedOff, withDescendants, type Inactive } from './selection';

// How a step is carried over to a text that differs from the one that it was written for.

export interface NumberedStep extends PreparedStep {
  /** The index, counted through all steps, of its first group. */
  readonly firstGroup: number;
}

/** Where the real text differs from the one that a step was written for, and which group is the reason. */
export interface Divergence extends Replacement {
  readonly cause: number | undefined;
}

function conflictOf(node: EditNode, divergences: readonly Divergence[]): Divergence | undefined {
  const divergence = divergences[firstIndex(divergences, ({ end }) => end > node.start)];
  return divergence && overlap(divergence, node) ? divergence : undefined;
}

/** The edits of a step that do nothing. Adds the groups that are on but held back to `blocked`, with the cause. */
export function inactiveIn(
  step: NumberedStep,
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
export function rebase(actual: readonly Replacement[], divergences: readonly Divergence[]): Replacement[] {
  let [shift, next] = [0, 0];
  return actual.map(({ start, end, text }) => {
    for (let passed = divergences[next]; passed && passed.end <= start; passed = divergences[++next])
      shift += growthOf(passed);
    return { start: start + shift, end: end + shift, text };
  });
}

/** The divergences after a step, in the offsets of the text that the next one was written for. */
export function diverge(
  step: NumberedStep,
  actual: readonly NodeReplacement[],
  before: readonly Divergence[],
  applies: (group: number) => boolean,
): Divergence[] {
  const asAuthored = ({ node, text }: NodeReplacement, index: number): boolean =>
    node === step.authored[index]?.node && text === step.authored[index].text;
  if (before.length === 0 && actual.length === step.authored.length && actual.every(asAuthored)) return [];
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
      step.before.text,
      run.flatMap((item) => item.authored ?? []),
      start,
      end,
    );
    const actualText = applyReplacements(
      step.before.text,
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
