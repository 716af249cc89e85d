import { refuse } from '../../storage/errors';
import { mapBounded, pacer } from '../../util/async';
import { isUntitled } from '../editors';
import { bytesAfter } from './textOperation';
import type { DraftNode, DraftTree } from './tree';

/** A file or a symbolic link. The bytes of a link are its target. */
export interface FileState {
  readonly location: string;
  readonly bytes: Uint8Array;
  readonly mode: number | undefined;
  readonly link: boolean;
}

/** What becomes of one file. A side is undefined where the file does not exist. */
export interface FileEffect {
  readonly before: FileState | undefined;
  readonly after: FileState | undefined;
}

/** The effects on the files at and below some nodes. Unsaved text that has edits counts as saved. */
export async function effectsOn(tree: DraftTree, touched: readonly DraftNode[]): Promise<FileEffect[]> {
  const nodes = new Set<DraftNode>();
  for (const root of touched) {
    if (pacer.due) await pacer.rest();
    if (!nodes.has(root)) for (const { node } of await tree.subtree(root)) nodes.add(node);
  }
  const leaves = [...nodes].filter(
    ({ type, exists, origin }) => (type === 'file' || type === 'link') && (exists || origin),
  );
  return mapBounded(leaves, async (node) => {
    const { origin, content } = node;
    const location = tree.locationOf(node);
    if (isUntitled(location)) refuse(`'${location}' is untitled, so a patch cannot hold it. Save or untick it.`);
    const link = node.type === 'link';
    const target = link ? Buffer.from(await content.linkTarget()) : undefined;
    const now = async (): Promise<Uint8Array> =>
      target ?? (content.edited ? bytesAfter(content.edited, location) : content.bytes());
    return {
      before: origin && {
        location: origin.location,
        link,
        mode: origin.stat?.mode,
        bytes: target ?? (await content.originalBytes()),
      },
      after: node.exists ? { location, link, mode: content.mode, bytes: await now() } : undefined,
    };
  });
}
