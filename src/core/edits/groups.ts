import { present } from '../util/collections';
import type { EditNode } from './editTree';
import type { PreparedStep } from './revision';
import { actsOnText } from './selection';

/** Edits of one step that are switched together. */
export interface Group {
  readonly name: string;
  readonly category: string | undefined;
  readonly enabled: boolean;
  /** False for one that stands for an edit which the author put into no group. */
  readonly given: boolean;
  readonly edits: readonly EditNode[];
}

/** The author's groups, and then one for each edit that is in none, so that every edit can be switched. */
export function groupsOf({ tree, groups, members }: PreparedStep): Group[] {
  const all = groups.map(({ name, category, enabled }, index): Group => ({
    name,
    category,
    enabled: enabled !== false,
    given: true,
    edits: present(members[index]),
  }));
  const covered = new Set<EditNode | undefined>();
  for (const edits of members) for (const edit of edits) covered.add(edit);
  for (const node of tree.nodes) {
    if (covered.has(node)) continue;
    const inside = covered.has(node.parent);
    if (inside || actsOnText(node)) covered.add(node);
    if (!inside && actsOnText(node))
      all.push({ name: '', category: undefined, enabled: true, given: false, edits: [node] });
  }
  return all;
}

/** Whether each group stands alone: no edit is in two, lies below another's, or is one end of a move or copy. */
export function arePlain(groups: readonly Group[]): boolean {
  const edits = groups.flatMap((group) => group.edits);
  const isPlain = (edit: EditNode): boolean => actsOnText(edit) && edit.children.length === 0 && !edit.partner;
  return edits.every(isPlain) && new Set(edits).size === edits.length;
}

/** Pairs of groups that share an edit, or the two ends of a move or copy. */
export function entangledPairs(groups: readonly Group[]): [number, number][] {
  const owners = new Map<EditNode, number>();
  return groups.flatMap(({ edits }, index) =>
    edits.flatMap((edit): [number, number][] => {
      const other = owners.get(edit) ?? (edit.partner && owners.get(edit.partner));
      owners.set(edit, index);
      return other === undefined ? [] : [[other, index]];
    }),
  );
}
