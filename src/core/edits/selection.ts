import { MalformedEditError, type EditNode, type EditTree } from './editTree';
import type { EditGroup } from './types';

/** The edits of a tree that are switched off. Such an edit leaves its text alone, as a marker does. */
export type Inactive = ReadonlySet<EditNode>;

/** The edits of each group. */
export function resolveGroups(tree: EditTree, groups: readonly EditGroup[] = []): EditNode[][] {
  const fault = (message: string): never => {
    throw new MalformedEditError(message);
  };
  const given: unknown = groups;
  if (!Array.isArray(given)) fault('The groups must be a list.');
  return groups.map((group) => {
    if (!Array.isArray((group as EditGroup | null)?.edits)) fault('A group must have a list of edit ids.');
    return group.edits.map(
      (id) => tree.byId.get(id) ?? fault(`The group '${group.name}' names the edit ${id}, which is not in the tree.`),
    );
  });
}

/** These edits, all below them, and the other end of each move or copy among those: half a move would lose text. */
export function switchedOff(edits: readonly EditNode[]): Inactive {
  const off = withDescendants(edits);
  for (const node of [...off]) if (node.partner) off.add(node.partner);
  return off;
}

/** Everything but these edits, all below them, and the other end of each move or copy among those. */
export function allBut(tree: EditTree, edits: readonly EditNode[]): Inactive {
  const on = switchedOff(edits);
  return new Set(tree.nodes.filter((node) => !on.has(node)));
}

export function withDescendants(edits: readonly EditNode[]): Set<EditNode> {
  const all = new Set(edits);
  for (const node of all) for (const child of node.children) all.add(child);
  return all;
}

/** Whether the edit reads or writes the text at its own range, rather than only holding others. */
export function actsOnText({ kind }: EditNode): boolean {
  return kind !== 'multi' && kind !== 'marker';
}

/** The edits at or below a node that act on text, without those below another such edit. In document order. */
export function outermostEdits(node: EditNode, found: EditNode[] = []): EditNode[] {
  if (actsOnText(node)) found.push(node);
  else for (const child of node.children) outermostEdits(child, found);
  return found;
}
