import type { Draft } from '../changes/draft/draft';
import type { PlannedPart } from '../changes/draft/plannedPart';
import { Places, type MoveTable } from '../references/places';
import { mapBounded } from '../util/async';
import { byCodeUnits, present } from '../util/collections';

/** A symbolic link before the moves. */
export interface Link {
  readonly location: string;
  readonly target: string;
  /** What the target names, be that another link. */
  readonly end: string;
}

/** Leaves out what is no link. */
export async function readLinks(draft: Draft, locations: readonly string[]): Promise<Link[]> {
  const paths = draft.world.disk.paths.exact;
  const links = await mapBounded(locations, async (each): Promise<Link[]> => {
    const { location, target } = (await draft.find(each).catch(() => undefined)) ?? {};
    if (location === undefined || target === undefined) return [];
    const end = await draft.find(paths.resolve(paths.parent(location), target)).catch(() => undefined);
    return end ? [{ location: paths.key(location), target, end: paths.key(end.location) }] : [];
  });
  return [...new Map(links.flat().map((link) => [link.location, link])).values()].sort((a, b) =>
    byCodeUnits(a.location, b.location),
  );
}

/**
 * Points anew each link that the moves would break. It keeps its form, absolute or relative.
 * @param arrivals The part of each move of the table.
 */
export async function followLinks(
  draft: Draft,
  links: readonly Link[],
  table: MoveTable,
  arrivals: readonly PlannedPart[],
): Promise<void> {
  const paths = draft.world.disk.paths.exact;
  for (const link of links) {
    const needs = new Set<PlannedPart>();
    const places = new Places(table, (move) => Boolean(needs.add(present(arrivals[move]))));
    const [location, end] = [places.placeOf(link.location), places.placeOf(link.end)];
    if (needs.size === 0 || [...needs].some(({ problem }) => problem)) continue;
    if (paths.equal(paths.resolve(paths.parent(location), link.target), end)) continue;
    if (paths.isAbsolute(link.target) && end === link.end) continue;
    const relative = paths.isAbsolute(link.target) ? undefined : paths.relative(paths.parent(location), end);
    await draft.add(
      { kind: 'link', location, replaces: link.target, target: relative === '' ? '.' : (relative ?? end) },
      needs,
    );
  }
}
