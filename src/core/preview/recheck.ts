import { isDeepStrictEqual } from 'node:util';
import { Draft } from '../changes/draft/draft';
import type { Part } from '../changes/parts';
import type { Problem } from '../changes/problems';
import { limits } from '../limits';
import { forEachPaced, mapBounded } from '../util/async';
import { present } from '../util/collections';
import type { Changed, Item, Proposal } from './proposal';
import type { TextItem } from './textItem';

/** Plans these items again against the files as they are now, and sets their problems. */
export async function recheck(proposal: Proposal, items: ReadonlySet<Item>, signal: AbortSignal): Promise<Changed> {
  const { world } = proposal.refactoring.draft;
  const found = new Map<Item, Problem | undefined>();
  const check = async ({ parts, owners }: { parts: Part[]; owners: readonly Item[] }): Promise<void> => {
    const draft = await Draft.open(world);
    await draft.addAll(parts, signal);
    if (signal.aborted) return;
    for (const item of owners) found.set(item, undefined);
    for (const [item, problem] of problemsByOwner(owners, (await draft.check()).problems)) found.set(item, problem);
  };

  // The text of a file that is there already can be checked where it is. All else depends on the other operations.
  const alone = [...items].filter(editsExistingFile);
  const parts: Part[] = [];
  await forEachPaced(alone, (item) => parts.push(item.toPart(present(item.file.origin))), 1);
  await check({ parts, owners: alone });
  if (alone.length < items.size) await check(await proposal.ticked((item) => !editsExistingFile(item)));
  return signal.aborted ? new Map() : proposal.setProblems(found);
}

/**
 * The items that are worth a `recheck` when nothing is known to have happened. It spares reading an old, closed file again
 * whose size, time and mode are as they were. Apply goes by the content all the same.
 */
export async function possiblyChanged(
  { items, refactoring: { draft } }: Proposal,
  signal: AbortSignal,
): Promise<Item[]> {
  const { disk, editors } = draft.world;
  await editors.catchUp();
  const unsaved = new Set(editors.unsaved().map(({ file }) => file.key));
  const isUntouched = await mapBounded(items, async (item) => {
    if (signal.aborted || !editsExistingFile(item) || item.file.text.snapshot.document) return false;
    const { location, key, stat } = present(item.file.asFound);
    if (!stat || unsaved.has(key) || stat.modified > draft.openedAt - limits.coarsestFileTimeMs) return false;
    return isDeepStrictEqual(stat, await disk.statLink(location).catch(() => undefined));
  });
  return items.filter((_, index) => !isUntouched[index]);
}

/** @param owners The item of each part that was planned. */
export function problemsByOwner(owners: readonly Item[], problems: readonly Problem[]): Map<Item, Problem> {
  return new Map(
    problems.flatMap((problem) => (problem.part === undefined ? [] : [[present(owners[problem.part]), problem]])),
  );
}

function editsExistingFile(item: Item): item is TextItem {
  return item.kind === 'text' && item.file.origin !== undefined;
}
