import type { Paths } from '../storage/paths';
import { getOrCreate } from '../util/collections';

/** A move of a file or a folder, at its place in a row of steps. */
export interface Hop {
  readonly step: number;
  readonly from: string;
  readonly to: string;
}

/** Follows a name through moves, its own and those of the folders above it. */
export class Trail {
  private readonly hops = { from: new Map<string, Hop[]>(), to: new Map<string, Hop[]>() };

  constructor(
    private readonly paths: Paths,
    hops: readonly Hop[],
  ) {
    for (const hop of hops)
      for (const end of ['from', 'to'] as const) getOrCreate(this.hops[end], hop[end], () => []).push(hop);
  }

  /** Where that which is at a location before a step was before the first. */
  origin(location: string, step = Infinity): string {
    const [hop] = this.around(location, 'to')
      .filter((each) => each.step < step)
      .sort((a, b) => b.step - a.step);
    return hop ? this.origin(hop.from + location.slice(hop.to.length), hop.step) : location;
  }

  /** Where that which is at a location after a step is after the last. */
  destination(location: string, step = -1): string {
    const [hop] = this.around(location, 'from')
      .filter((each) => each.step > step)
      .sort((a, b) => a.step - b.step);
    return hop ? this.destination(hop.to + location.slice(hop.from.length), hop.step) : location;
  }

  private around(location: string, end: 'from' | 'to'): Hop[] {
    return [location, ...this.paths.ancestors(location)].flatMap((each) => this.hops[end].get(each) ?? []);
  }
}
