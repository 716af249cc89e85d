import type { Disk } from '../../storage/disk';
import { simplyFolded } from '../../storage/identity';
import type { Paths } from '../../storage/paths';
import { drain, eachOf, forEachPaced, type Work } from '../../util/async';
import { present } from '../../util/collections';
import { locationsOf, stagesOf, type Operation } from '../operations';
import type { ChangeRecord } from './recordFormat';

// A power cut keeps any part of what was not flushed. Within a leg that does no harm: each of its operations shows by
// its own files whether it happened. Between two legs all is flushed, the journal's word on where it stands included.

/** Stages that run with no flush between them. */
export interface Leg {
  readonly firstStage: number;
  readonly stages: readonly (readonly Operation[])[];
}

export function legsOf({ operations, barriers }: ChangeRecord): Leg[] {
  const stages = stagesOf(operations);
  const starts = [0, ...(barriers ?? [...stages.keys()].slice(1))];
  return starts.map((firstStage, index) => ({ firstStage, stages: stages.slice(firstStage, starts[index + 1]) }));
}

/**
 * The stages that must start a new leg, since they use a name that an earlier one has used, or one above or below it.
 * Two pairs need none, because the later cannot be on disk without the earlier: a new folder and what goes into it, and
 * what leaves a folder and the delete of that folder.
 */
export function* barriersIn(paths: Paths, operations: readonly Operation[]): Work<number[]> {
  const barriers: number[] = [];
  let used = new Map<string, Use>();
  /** The folders above the used names, and whether all those names were only freed. */
  let above = new Map<string, boolean>();
  const wayTo = (location: string): [own: string, ...folders: string[]] => {
    const key = simplyFolded(location);
    return [key, ...(paths.isAbsolute(key) ? paths.ancestors(key) : [])];
  };
  const stages = stagesOf(operations);
  for (const [index, stage] of stages.length > 1 ? stages.entries() : []) {
    const uses: { use: Use; way: ReturnType<typeof wayTo>; deletes: boolean }[] = [];
    yield* eachOf(stage, (operation) => {
      for (const [location, use] of usesOf(operation))
        uses.push({ use, way: wayTo(location), deletes: operation.kind === 'delete' });
    });
    yield* eachOf(uses, ({ way: [own, ...folders], deletes }) => {
      const clashes =
        used.has(own) ||
        (above.has(own) && !(deletes && above.get(own))) ||
        folders.some((folder) => (used.get(folder) ?? 'newFolder') !== 'newFolder');
      if (!clashes) return;
      barriers.push(index);
      [used, above] = [new Map<string, Use>(), new Map<string, boolean>()];
    });
    yield* eachOf(uses, ({ use, way: [own, ...folders] }) => {
      used.set(own, use);
      for (const folder of folders) above.set(folder, use === 'freed' && above.get(folder) !== false);
    });
    yield;
  }
  return barriers;
}

type Use = 'freed' | 'newFolder' | 'other';

function usesOf(operation: Operation): [location: string, Use][] {
  if (operation.settled) return [];
  if (operation.kind === 'move')
    return [
      [operation.from, 'freed'],
      [operation.to, 'other'],
    ];
  const isEmptyFolder =
    operation.kind === 'create' && operation.items.length === 1 && operation.items[0]?.type === 'folder';
  return [[operation.location, operation.kind === 'delete' ? 'freed' : isEmptyFolder ? 'newFolder' : 'other']];
}

/** Few, so that a flush in the background leaves Node's threads to others. */
const flushesAtOnce = 2;

/** Makes what these operations did outlast a power cut. An editor flushes what it saves. */
export async function flushOperations(disk: Disk, operations: readonly Operation[]): Promise<void> {
  const { paths } = disk;
  const locations = new Set<string>();
  await forEachPaced(
    operations.filter(({ settled }) => !settled),
    (operation) => {
      if (operation.kind === 'edit') return;
      if (operation.kind === 'write' || operation.kind === 'mode') return locations.add(operation.location);
      for (const location of locationsOf(operation)) locations.add(paths.parent(location));
      for (const { path, type } of operation.kind === 'create' ? operation.items : [])
        if (type !== 'link') locations.add(paths.resolve(present(locationsOf(operation)[0]), ...path));
    },
  );
  await drain([...locations], flushesAtOnce, (location) => disk.flush(location));
}
