import type { Move } from '../folders/deltas';
import { hostPaths } from '../storage/paths';
import { present } from '../util/collections';

/** Moves that happen at once. No source is inside another. */
export class MoveTable {
  private readonly bySource: ReadonlyMap<string, number>;
  private readonly byDestination: ReadonlyMap<string, number>;

  constructor(readonly moves: readonly Move[]) {
    this.bySource = new Map(moves.map(({ from }, index) => [from, index]));
    this.byDestination = new Map(moves.map(({ to }, index) => [to, index]));
  }

  /** The index of the move that takes a location along. */
  carrierOf(location: string): number | undefined {
    return indexesAbove(this.bySource, location)[0];
  }

  carries(location: string): boolean {
    return this.carrierOf(location) !== undefined;
  }

  /** The indexes of the moves that end at a location or above it, nearest first. */
  arrivingAt(location: string): number[] {
    return indexesAbove(this.byDestination, location);
  }
}

function indexesAbove(table: ReadonlyMap<string, number>, location: string): number[] {
  const found: number[] = [];
  for (let end = location.length; end > 0; end = separatorBefore(location, end)) {
    const index = table.get(location.slice(0, end));
    if (index !== undefined) found.push(index);
  }
  return found;
}

function separatorBefore(location: string, end: number): number {
  const slash = location.lastIndexOf('/', end - 1);
  return hostPaths.platform === 'win32' ? Math.max(slash, location.lastIndexOf('\\', end - 1)) : slash;
}

/** Where things are once some of the moves are done. A file is known by its _origin_: where it is now. */
export class Places {
  /** @param isDone Is asked only of the moves that an answer depends on. */
  constructor(
    private readonly table: MoveTable,
    private readonly isDone: (move: number) => boolean,
  ) {}

  placeOf(origin: string): string {
    const index = this.table.carrierOf(origin);
    if (index === undefined || !this.isDone(index)) return origin;
    const { from, to } = present(this.table.moves[index]);
    return to + origin.slice(from.length);
  }

  /** The origin of what a move brings to a location, if `isThere` says that it exists. */
  arrivalAt(location: string, isThere: (origin: string) => boolean): string | undefined {
    for (const index of this.table.arrivingAt(location)) {
      const { from, to } = present(this.table.moves[index]);
      const origin = from + location.slice(to.length);
      if (isThere(origin) && this.isDone(index)) return origin;
    }
    return undefined;
  }
}
