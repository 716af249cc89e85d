import fs from 'node:fs/promises';
import path from 'node:path';
import type { Paths } from '../../storage/paths';
import { mapBounded } from '../../util/async';
import type { Problem } from '../problems';
import type { Leftover, Rollback } from '../rollback';
import type { RecordStore } from './recordStore';

/** What a rollback could not do, for the user. */
export interface Aftermath {
  /** Empty if every file is as it should be. */
  readonly problems: readonly Problem[];
  /** Copies of the files that were found half written. */
  readonly tornCopies?: readonly string[];
}

/** Writes out what a rollback could not put back, and what it wrote over. Throws if there is no room for that. */
export async function keepCopies(
  store: RecordStore,
  paths: Paths,
  id: number,
  { leftovers, torn }: Rollback,
  describe = leftoverProblem,
): Promise<Aftermath> {
  const copies = await mapBounded([...[...leftovers, ...torn].entries()], async ([index, { location, original }]) => {
    if (!original) return undefined;
    const name = paths
      .name(location)
      .replace(/[\\/:]/g, '-')
      .slice(-100);
    const copy = path.join(await store.keepsakeFolder(id), `${index + 1}-${name}`);
    await fs.writeFile(copy, original, { mode: 0o600, flush: true });
    return copy;
  });
  return {
    problems: leftovers.map((leftover, index) => describe(leftover, copies[index])),
    tornCopies: copies.slice(leftovers.length).filter((copy) => copy !== undefined),
  };
}

export function leftoverProblem(
  { location, reason }: Leftover,
  copy: string | undefined,
  advice = copy ? `Its original is kept at '${copy}'.` : 'Check it.',
): Problem {
  return {
    kind: 'leftover',
    location,
    message: `'${location}' was not put back: ${reason.replace(/\.$/, '')}. ${advice}`,
  };
}
