import { limits } from '../../limits';
import type { Disk } from '../../storage/disk';
import { modifiedSince } from '../../storage/lookups';
import { present } from '../../util/collections';
import type { World } from '../editors';
import { inverseOf, locationsOf, type Operation } from '../operations';
import { Rollback } from '../rollback';
import { keepCopies } from './keepsakes';
import { flushOperations, legsOf } from './legs';
import type { ChangeRecord } from './recordFormat';
import type { RecordName, RecordStore } from './recordStore';
import type { Recovery } from './transaction';

// A change is reported as done before its last leg is flushed, so that nobody waits for the disk. Its mark stays until
// then, and no later change starts before, so whoever finds a mark knows that this change is the last word on its files.

/** Flushes what is left of a change that is done, and takes its mark away. */
export async function flushChange(
  disk: Disk,
  store: RecordStore,
  name: RecordName,
  record: ChangeRecord,
): Promise<void> {
  await store.flush(name);
  await flushOperations(disk, lastLegOf(record));
  await store.markFlushed(name.id);
  const holdsNoPast = name.role === 'note' && record.operations.every(({ kind }) => kind === 'create');
  if (holdsNoPast) await store.remove(name);
}

/**
 * Does again what a power cut has dropped or torn of a change that was done. A file that has been written since the
 * change is someone's later work, and stays. Undefined if nothing was amiss.
 */
export async function completeChange(
  world: World,
  store: RecordStore,
  name: RecordName,
  record: ChangeRecord,
): Promise<Recovery | undefined> {
  const { disk } = world;
  const doneAt = await store.renamedAt(name);
  const operations = lastLegOf(record).filter(({ kind, settled }) => kind !== 'edit' && !settled);
  // To do an operation again is to take back its inverse.
  const forward = new Rollback(world);
  const writtenSince: string[] = [];
  for (const operation of operations) {
    const location = present(locationsOf(operation)[0]);
    const isLater = await modifiedSince(disk, location, doneAt + limits.coarsestFileTimeMs).catch(() => false);
    if (isLater) writtenSince.push(location);
    else await forward.revert({ operation: inverseOf(operation), complete: operation.kind === 'delete' });
  }
  if (forward.mended === 0 && forward.leftovers.length === 0) return undefined;
  for (const location of writtenSince) forward.leftovers.push({ location, reason: 'it has been written since' });
  const aftermath = await keepCopies(store, disk.paths, name.id, forward, ({ location, reason }, copy) => ({
    kind: 'leftover',
    location,
    message: `'${location}' may lack its part of the change: ${reason.replace(/\.$/, '')}. ${copy ? `What it should hold is kept at '${copy}'.` : 'Check it.'}`,
  }));
  return { name: record.name, locations: operations.flatMap(locationsOf), completed: true, ...aftermath };
}

function lastLegOf(record: ChangeRecord): Operation[] {
  return present(legsOf(record).at(-1)).stages.flat();
}
