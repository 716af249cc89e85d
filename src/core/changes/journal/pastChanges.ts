import type { Paths } from '../../storage/paths';
import { forEachPaced } from '../../util/async';
import { getOrCreate, present } from '../../util/collections';
import type { Operation } from '../operations';
import type { Problem } from '../problems';
import type { Stored } from './recordFormat';
import { recordsOfScope, type RecordName, type RecordStore } from './recordStore';

/** A refactoring in the history. */
export interface PastChange {
  /** The record of its first Apply. */
  readonly first: RecordName;
  readonly undone: boolean;
  /** The id of the record to take back for an undo or a redo. Undefined if it has been skipped. */
  readonly reversible: number | undefined;
}

/** Newest first. */
export function pastChanges(names: readonly RecordName[], tokens: readonly string[]): PastChange[] {
  const all = chainsOf(recordsOfScope(names, tokens)).flatMap((chain): PastChange | [] => {
    const [first, last] = [present(chain[0]), present(chain.at(-1))];
    const reversible = last.role === 'note' ? undefined : last.id;
    return first.role === 'change' ? { first, undone: chain.length % 2 === 0, reversible } : [];
  });
  return all.reverse();
}

/** For a record that is to be taken back out of order: the later changes that have touched what it touched. */
export async function changesInTheWay(
  store: RecordStore,
  paths: Paths,
  own: readonly RecordName[],
  target: RecordName,
): Promise<Problem[]> {
  const touched = await touchedBy(paths, (await store.open(target)).header.operations);
  const problems: Problem[] = [];
  for (const chain of chainsOf(own)) {
    const [first, last] = [present(chain[0]), present(chain.at(-1))];
    // One that was done and taken back since has left nothing. Plain writes are no changes to undo first.
    if (first.role === 'note' || chain.filter(({ id }) => id > target.id).length % 2 === 0) continue;
    const { name, operations } = (await store.open(last)).header;
    const later = await touchedBy(paths, operations);
    const location =
      [...later.named].find((each) => touched.named.has(each) || touched.above.has(each)) ??
      [...touched.named].find((each) => later.above.has(each));
    const [what, step] = last.role === 'undo' ? ['The undo of', 'Redo'] : ['The later change', 'Undo'];
    if (location !== undefined)
      problems.push({
        kind: 'stale',
        location,
        message: `${what} '${name}' has touched '${location}' too. ${step} that first.`,
      });
  }
  return problems;
}

/** Each change with the undos and redos of it, in their order. */
function chainsOf(names: readonly RecordName[]): RecordName[][] {
  const byRecord = new Map<number, RecordName[]>();
  for (const name of names) {
    const chain = getOrCreate(byRecord, name.reverses || name.id, () => []);
    chain.push(name);
    byRecord.set(name.id, chain);
  }
  return [...new Set(byRecord.values())];
}

/** An empty folder does not count: an undo leaves one that has gained files, and makes one again that has gone. */
async function touchedBy(
  paths: Paths,
  operations: readonly Stored<Operation>[],
): Promise<{ named: Set<string>; above: Set<string> }> {
  const [named, above] = [new Set<string>(), new Set<string>()];
  await forEachPaced(operations, (operation) => {
    if ('items' in operation && operation.items.every(({ type }) => type === 'folder')) return;
    for (const location of operation.kind === 'move' ? [operation.from, operation.to] : [operation.location]) {
      named.add(location);
      if (paths.isAbsolute(location)) for (const folder of paths.ancestors(location)) above.add(folder);
    }
  });
  return { named, above };
}
