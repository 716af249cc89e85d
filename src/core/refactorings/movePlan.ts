import type { Part } from '../changes/parts';
import type { Move } from '../folders/deltas';
import type { Paths } from '../storage/paths';
import { getOrCreate } from '../util/collections';

/** The moves that want one destination, for each destination that several want. */
export function clashesIn<T extends Move>(paths: Paths, moves: readonly T[]): T[][] {
  const byDestination = new Map<string, T[]>();
  for (const move of moves) getOrCreate(byDestination, paths.key(move.to), () => []).push(move);
  return [...byDestination.values()].filter((rivals) => rivals.length > 1);
}

/**
 * Orders moves that are meant to happen at once. No two have one source or one destination, and no source is inside
 * another.
 * - A name is freed before it is taken: a→b, b→c runs as b→c, a→b.
 * - A cycle goes through a spare name: a→b, b→a runs as a→t, b→a, t→b.
 * - A file that gives its name to a folder is a cycle of one: a→a/x runs as a→t, t→a/x.
 */
export function orderMoves(paths: Paths, wanted: readonly Move[]): Part[] {
  const moves = wanted.filter(({ from, to }) => from !== to).map((move) => ({ ...move }));
  const bySource = new Map(moves.map((move) => [paths.key(move.from), move]));
  const parts: Part[] = [];
  const blockerOf = (move: Move): (typeof moves)[number] | undefined => {
    const way = [move.to, ...paths.ancestors(move.to)];
    return paths.equal(move.from, move.to)
      ? undefined
      : way.map((location) => bySource.get(paths.key(location))).find(Boolean);
  };
  const done = new Set<Move>();
  for (const first of moves) {
    const waiting = done.has(first) ? [] : [first];
    const isWaiting = new Set(waiting);
    for (let move = waiting.at(-1); move; move = waiting.at(-1)) {
      const blocker = blockerOf(move);
      if (blocker && !isWaiting.has(blocker)) {
        waiting.push(blocker);
        isWaiting.add(blocker);
        continue;
      }
      const leaving = blocker ?? move;
      const to = blocker
        ? paths.child(
            paths.parent(blocker.from),
            `${paths.name(blocker.from).slice(0, 100)}.swap-${crypto.randomUUID().slice(0, 8)}`,
          )
        : move.to;
      parts.push({ kind: 'move', from: leaving.from, to });
      bySource.delete(paths.key(leaving.from));
      if (blocker) blocker.from = to;
      else done.add(waiting.pop() ?? move);
    }
  }
  return parts;
}
