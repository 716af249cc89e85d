import type { Part } from '../../changes/parts';
import { assertOk, type Result } from '../../changes/problems';
import type { ProblemKind } from '../../changes/terms';
import type { Disk } from '../../storage/disk';
import { exists } from '../../storage/lookups';
import { mapBounded } from '../../util/async';
import { present } from '../../util/collections';

type Deletion = Part & { kind: 'delete' };

/** Each question resolves to something if the user agrees. */
export interface DeleteHost {
  perform(parts: readonly Deletion[]): Promise<Result>;
  evenIfChanged(locations: readonly string[]): Promise<unknown>;
  withoutTrash(location: string): Promise<unknown>;
}

/** Deletes what the user has agreed to, and asks again wherever it would come to more than that. False if they say no. */
export async function deleteAsAgreed(disk: Disk, parts: readonly Deletion[], host: DeleteHost): Promise<boolean> {
  const result = await host.perform(parts);
  if (result.ok) return true;
  const locations = result.problems.flatMap(({ location }) => location ?? []);
  const allAre = (kind: ProblemKind): boolean => result.problems.every((problem) => problem.kind === kind);
  if (allAre('stale') && parts.some(({ stamp }) => stamp !== undefined)) {
    return (
      Boolean(await host.evenIfChanged(locations)) &&
      deleteAsAgreed(
        disk,
        parts.map((part) => ({ ...part, stamp: undefined })),
        host,
      )
    );
  }
  if (!allAre('noTrash')) return (assertOk(result), true);
  if (!(await host.withoutTrash(present(locations[0])))) return false;
  // Without the journal, those before the one that failed are in the trash already.
  const left = await mapBounded(parts, async (part) =>
    (await exists(disk, part.location)) ? [{ ...part, trash: true }] : [],
  );
  return deleteAsAgreed(disk, left.flat(), host);
}
