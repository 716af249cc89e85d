import type { Draft } from '../changes/draft/draft';
import type { PlannedPart } from '../changes/draft/plannedPart';
import type { Move } from '../folders/deltas';
import type { Paths } from '../storage/paths';
import { forEachPaced, mapBounded } from '../util/async';
import { present } from '../util/collections';
import { stampOf } from '../util/stamps';

/**
 * Adds moves that are meant to happen at once. No two have one source or one destination, and no source is inside
 * another. Gives the part with which each arrives.
 * - A name is freed before it is taken: a→b, b→c runs as b→c, a→b.
 * - A cycle goes through a spare name: a→b, b→a runs as a→t, b→a, t→b.
 * - A folder arrives before what goes into it: f→b/f, a→b runs as a→b, f→b/f.
 * - A file that gives its name to a folder is a cycle of one: a→a/x runs as a→t, t→a/x.
 */
export async function addMoves(
  draft: Draft,
  wanted: readonly (Move & { readonly announce?: boolean })[],
): Promise<Map<Move, PlannedPart>> {
  const { paths } = draft.world.disk;
  const real = (location: string): Promise<string> => draft.resolve(location, false).catch(() => location);
  const moves = await mapBounded(
    wanted.filter(({ from, to }) => from !== to),
    async (move) => ({ move, from: move.from, source: await real(move.from), destination: await real(move.to) }),
  );
  type Pending = (typeof moves)[number];
  const bySource = new Map(moves.map((each) => [each.source, each]));
  const blockerOf = ({ source, destination }: Pending): Pending | undefined =>
    source === destination
      ? undefined
      : [destination, ...paths.ancestors(destination)].map((each) => bySource.get(each)).find(Boolean);
  const arrivals = new Map<Move, PlannedPart>();
  const destinations = new Set(moves.map(({ destination }) => destination));
  const depths = new Map<Pending, number>();
  await forEachPaced(moves, (each) =>
    depths.set(each, paths.ancestors(each.destination).filter((folder) => destinations.has(folder)).length),
  );
  for (const first of moves.toSorted((a, b) => present(depths.get(a)) - present(depths.get(b)))) {
    const waiting = arrivals.has(first.move) ? [] : [first];
    const isWaiting = new Set(waiting);
    for (let next = waiting.at(-1); next; next = waiting.at(-1)) {
      const blocker = blockerOf(next);
      if (blocker && !isWaiting.has(blocker)) {
        waiting.push(blocker);
        isWaiting.add(blocker);
        continue;
      }
      const leaving = blocker ?? next;
      const to = blocker ? spareNameFor(paths, blocker.move) : next.move.to;
      const planned = await draft.add({
        kind: 'move',
        from: leaving.from,
        to,
        announce: !blocker && next.move.announce,
      });
      bySource.delete(leaving.source);
      if (blocker) blocker.from = to;
      else arrivals.set(present(waiting.pop()).move, planned);
    }
  }
  return arrivals;
}

/** The same each time, so that the tick of its move survives a recompute. */
function spareNameFor(paths: Paths, { from, to }: Move): string {
  return paths.child(
    paths.parent(from),
    `${paths.name(from).slice(0, 100)}.swap-${stampOf(`${from}\0${to}`).slice(0, 8)}`,
  );
}
