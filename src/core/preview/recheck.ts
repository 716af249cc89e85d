import { Draft } from '../changes/draft/draft';
import type { Part } from '../changes/parts';
import type { Problem } from '../changes/problems';
import { forEachPaced } from '../util/async';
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

/** @param owners The item of each part that was planned. */
export function problemsByOwner(owners: readonly Item[], problems: readonly Problem[]): Map<Item, Problem> {
  return new Map(
    problems.flatMap((problem) => (problem.part === undefined ? [] : [[present(owners[problem.part]), problem]])),
  );
}

function editsExistingFile(item: Item): item is TextItem {
  return item.kind === 'text' && item.file.origin !== undefined;
}
