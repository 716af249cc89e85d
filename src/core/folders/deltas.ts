import { forEachPaced } from '../util/async';
import type { TreeDelta } from './tree/member';

/**
 * Reduces deltas, oldest first, to one for each path. Law: replaying the result gives the same listing.
 * @param hiddenApart Whether a member that is hidden counts as another than the same one shown.
 */
export async function mergeDeltas(deltas: readonly TreeDelta[], hiddenApart = true): Promise<TreeDelta[]> {
  const byPath = new Map<string, TreeDelta>();
  await forEachPaced(deltas, (delta) => {
    const key = `${hiddenApart && delta.hidden ? '/' : ''}${delta.path.join('/')}`;
    const earlier = byPath.get(key);
    const merged = earlier ? followedBy(earlier, delta) : delta;
    if (merged) byPath.set(key, merged);
    else byPath.delete(key);
  });
  const wholes = new Set<string>();
  for (const { kind, member, path } of byPath.values())
    if (kind !== 'changed' && member.type === 'folder') wholes.add(path.join('/'));
  const insideWhole = ({ path }: TreeDelta): boolean =>
    path.some((_, depth) => wholes.has(path.slice(0, depth).join('/')));
  return wholes.size === 0 ? [...byPath.values()] : [...byPath.values()].filter((delta) => !insideWhole(delta));
}

function followedBy(earlier: TreeDelta, later: TreeDelta): TreeDelta | undefined {
  if (earlier.kind === 'added')
    return later.kind === 'removed' ? undefined : { ...later, kind: 'added', what: undefined };
  if (later.kind === 'removed') return later;
  if (earlier.kind === 'changed')
    return { ...later, kind: 'changed', what: [...new Set([...(earlier.what ?? []), ...(later.what ?? [])])] };
  if (later.kind === 'changed') return earlier;
  const sameType = earlier.member.type === later.member.type;
  return {
    ...later,
    kind: 'changed',
    what: later.what ?? (sameType ? ['replaced'] : ['replaced', 'type']),
    before: earlier.member,
  };
}

export interface Move {
  readonly from: string;
  readonly to: string;
}

/** Where each thing has ended up after moves, oldest first: a chain or a swap counts by its ends. */
export function netMoves(moves: readonly Move[]): Move[] {
  const origins = new Map<string, string>();
  for (const { from, to } of moves) {
    const origin = origins.get(from) ?? from;
    origins.delete(from);
    origins.set(to, origin);
  }
  return [...origins].map(([to, from]) => ({ from, to })).filter(({ from, to }) => from !== to);
}
