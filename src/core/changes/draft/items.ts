import { limits, megabytes } from '../../limits';
import { mapBounded } from '../../util/async';
import { stampOf } from '../../util/stamps';
import type { DiskItem } from '../operations';
import { ProblemError } from '../problems';
import type { DraftNode, DraftTree } from './tree';

/** Counts the content that a change must keep in order to be undone. */
export class Budget {
  constructor(public left: number = limits.changeBytes) {}

  spend(bytes: number, location: string): void {
    if (bytes <= this.left) return void (this.left -= bytes);
    const message = `With '${location}', this change is past the ${megabytes(limits.changeBytes)} that can be kept for undoing it. Do it in smaller parts.`;
    throw new ProblemError('tooLarge', message, location);
  }
}

/** Reads a file or a whole folder. `nodes` are in the order of `items`. */
export async function readItems(
  tree: DraftTree,
  root: DraftNode,
  budget: Budget,
): Promise<{ items: DiskItem[]; nodes: DraftNode[] }> {
  const all = await tree.subtree(root);
  budget.spend(
    all.reduce((sum, { node }) => sum + (node.type === 'file' ? node.content.size : 0), 0),
    tree.locationOf(root),
  );
  const items = await mapBounded(all, async ({ node, path }): Promise<DiskItem> => {
    const { type, content } = node;
    const { mode } = content;
    if (type === 'file') return { path, type, mode, bytes: await content.bytes() };
    if (type === 'link') return { path, type, target: await content.linkTarget() };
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
export function contentStamp(items: readonly DiskItem[]): string {
  const [first] = items;
  if (first?.type === 'file') return stampOf(first.bytes);
  const lines = items.map((item) =>
    JSON.stringify([item.path, item.type === 'file' ? stampOf(item.bytes) : item.type === 'link' && item.target]),
  );
  return stampOf(lines.sort().join('\n'));
}
