import { limits, megabytes } from '../../limits';
import { mapBounded } from '../../util/async';
import type { Item } from '../operations';
import { stampOf } from '../text/snapshot';
import { ProblemError } from '../parts';
import type { VirtualNode, VirtualTree } from './tree';

/** Counts the content that a change must keep in order to be undone. */
export class Budget {
  private left: number = limits.changeBytes;

  spend(bytes: number, location: string): void {
    if (bytes <= this.left) return void (this.left -= bytes);
    const message = `With '${location}', this change is past the ${megabytes(limits.changeBytes)} that can be kept for undoing it. Do it in smaller parts.`;
    throw new ProblemError('tooLarge', message, location);
  }
}

/** Reads a file or a whole folder. `nodes` are in the order of `items`. */
export async function readItems(
  tree: VirtualTree,
  root: VirtualNode,
  budget: Budget,
): Promise<{ items: Item[]; nodes: VirtualNode[] }> {
  const all = await tree.subtree(root);
  budget.spend(
    all.reduce((sum, { node }) => sum + node.size, 0),
    tree.locationOf(root),
  );
  const items = await mapBounded(all, async ({ node, path }): Promise<Item> => {
    const { type, mode } = node;
    if (type === 'file') return { path, type, mode, bytes: await tree.bytesOf(node) };
    if (type === 'link') return { path, type, target: await tree.targetOf(node) };
    if (type === 'folder') return { path, type, mode };
    const location = tree.locationOf(node);
    throw new ProblemError(
      'invalid',
      `'${location}' is a pipe, socket or device, which could not be brought back. Remove it first.`,
      location,
    );
  });
  return { items, nodes: all.map(({ node }) => node) };
}

/** Equal for trees with the same names and bytes. For a single file it is the stamp of its bytes. */
export function contentStamp(items: readonly Item[]): string {
  const [first] = items;
  if (first?.type === 'file') return stampOf(first.bytes);
  const lines = items.map((item) =>
    JSON.stringify([item.path, item.type === 'file' ? stampOf(item.bytes) : item.type === 'link' && item.target]),
  );
  return stampOf(lines.sort().join('\n'));
}
