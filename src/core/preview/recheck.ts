import { planChange } from '../changes/draft/draft';
import { operationOf, startTextPlan } from '../changes/draft/textOperation';
import { locked, readOnly, stale, toProblem } from '../changes/problems';
import { isUntitled } from '../changes/editors';
import { readSnapshot, sameContent, type World } from '../changes/text/snapshot';
import type { Problem } from '../changes/parts';
import { mapBounded } from '../util/async';
import type { Item, Proposal } from './proposal';
import type { TextItem } from './textItem';

/** Looks at the files of these items again, and sets their problems. Returns the items whose problem has changed. */
export async function revalidate(
  world: World,
  proposal: Proposal,
  items: ReadonlySet<Item>,
  stopped: () => boolean,
): Promise<Item[]> {
  await world.editors.catchUp();
  const found = new Map<Item, Problem | undefined>();
  const texts = [...items].filter(editsExistingFile);
  await mapBounded(texts, async (item) => stopped() || found.set(item, await problemOf(world, item)));
  // File operations depend on each other, so they are played through together.
  if (texts.length < items.size) {
    const { parts, owners } = await proposal.ticked((item) => !editsExistingFile(item));
    const problems = new Map((await planChange(world, parts)).problems.map((problem) => [problem.part, problem]));
    for (const [index, item] of owners.entries()) {
      if (item.kind === 'text' || item.part.kind !== 'text') found.set(item, found.get(item) ?? problems.get(index));
    }
  }
  return stopped() ? [] : setProblems(found);
}

/** Puts the problems of a plan of the ticked parts beside their items. */
export function showProblemsOf(owners: readonly Item[], problems: readonly Problem[]): Item[] {
  return setProblems(
    new Map(
      problems.flatMap((problem) =>
        owners[problem.part ?? -1] ? [[owners[problem.part ?? -1] as Item, problem]] : [],
      ),
    ),
  );
}

function setProblems(found: ReadonlyMap<Item, Problem | undefined>): Item[] {
  const changed = [...found].filter(([item, problem]) => item.problem?.message !== problem?.message);
  for (const [item, problem] of changed) item.problem = problem;
  return changed.map(([item]) => item);
}

function editsExistingFile(item: Item): item is TextItem & { origin: string } {
  return item.kind === 'text' && item.origin !== undefined;
}

async function problemOf(world: World, item: TextItem & { origin: string }): Promise<Problem | undefined> {
  const { origin, base } = item;
  try {
    const stat = isUntitled(origin) ? undefined : await world.disk.stat(origin);
    const now = await readSnapshot(world, origin, stat);
    if (!sameContent(base, now)) throw stale(origin);
    if (world.editors.isLocked(origin)) throw locked(origin);
    if (stat?.readOnly) throw readOnly(origin);
    if (item.mayNotEncode)
      operationOf({ ...startTextPlan(now, base), replacements: item.evaluation.replacements }, origin);
    return undefined;
  } catch (error) {
    return toProblem(error, origin);
  }
}
