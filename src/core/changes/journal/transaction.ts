import fs from 'node:fs/promises';
import path from 'node:path';
import { isMissing } from '../../storage/errors';
import { mapBounded } from '../../util/async';
import { present } from '../../util/collections';
import type { World } from '../editors';
import { Executor, type Attempt, type Interceptor } from '../executor';
import { inverseOf, locationsOf, type Operation } from '../operations';
import { lockLost, toProblem, type Problem } from '../problems';
import { Rollback } from '../rollback';
import { fenced } from './fenced';
import { keepCopies, leftoverProblem, type Aftermath } from './keepsakes';
import { flushOperations, legsOf } from './legs';
import { UnreadableRecordError, type ChangeRecord } from './recordFormat';
import type { RecordName, RecordStore } from './recordStore';
import type { StoreLock } from './storeLock';

/** What became of a change that a crash or a power cut had cut short. */
export interface Recovery extends Aftermath {
  /** Undefined if its journal cannot be read. */
  readonly name: string | undefined;
  readonly locations: readonly string[];
  /** Set if it had been reported as done, and so was completed instead of taken back. */
  readonly completed?: boolean;
}

/** The attempts of one leg, stage by stage. */
interface LegAttempts {
  readonly firstStage: number;
  readonly stages: Attempt[][];
}

/** Runs operations all or not at all, with their record as the journal. The caller holds the store's lock. */
export class Transactions {
  private readonly world: World;

  constructor(
    world: World,
    private readonly store: RecordStore,
    private readonly lock: StoreLock,
    private readonly intercept?: Interceptor,
  ) {
    this.world = fenced(world, lock);
  }

  /**
   * Gives no problems if all went well. The last leg is then still to be flushed.
   * @param journal The record, already written, at stage 0.
   */
  async run(journal: RecordName, record: ChangeRecord): Promise<readonly Problem[]> {
    const { store, lock } = this;
    const executor = new Executor(this.world, this.intercept);
    const legs: LegAttempts[] = [];
    const underWayAtLoss = new Set<string>();
    let current: Operation | undefined;
    const runOne = async (operation: Operation): Promise<void> => {
      // A hook is not behind the fence.
      if (operation.kind !== 'write') lock.assertHeld();
      await executor
        .run(operation)
        .catch((error: unknown) => ((current ??= operation), Promise.reject(error as Error)))
        .finally(() => lock.held || underWayAtLoss.add(present(locationsOf(operation)[0])));
    };
    try {
      for (const { firstStage, stages } of legsOf(record)) {
        const previous = legs.at(-1);
        if (previous) await flushOperations(this.world.disk, operationsIn(previous));
        if (previous) journal = await store.advance(journal, firstStage);
        const own: Attempt[][] = [];
        legs.push({ firstStage, stages: own });
        for (const stage of stages)
          await mapBounded(stage, runOne).finally(() => own.push(executor.attempts.splice(0)));
      }
      lock.assertHeld();
      if (record.operations.some(({ kind }) => kind === 'edit')) {
        await store.write(journal, { ...record, operations: legs.flatMap(operationsIn) });
        lock.assertHeld();
      }
      await store.rename(journal, { state: 'done' });
      return [];
    } catch (error) {
      const problem = toProblem(error, current && locationsOf(current)[0]);
      if (lock.held) return [problem, ...(await this.rollBack(journal, record, legs)).problems];
      const late = (legs.at(-1)?.stages.at(-1) ?? []).filter(({ operation }) =>
        underWayAtLoss.has(present(locationsOf(operation)[0])),
      );
      return [toProblem(lockLost()), ...(await this.afterLosingLock(journal.id, late))];
    }
  }

  /** Takes back what another process has left unfinished. */
  async recover(found: RecordName): Promise<Recovery | undefined> {
    const { store } = this;
    const { state } = found;
    if (typeof state !== 'number') return void (await store.remove(found));
    let journal = found;
    try {
      // If that process still lives, either it marks the journal as done or this takes it away, but not both.
      journal = await store.rename(found, { scope: 'recovering' });
    } catch (error) {
      if (isMissing(error)) return undefined;
    }
    let record: ChangeRecord;
    try {
      record = await (await store.open(journal)).whole();
    } catch (error) {
      if (!(error instanceof UnreadableRecordError)) throw error;
      const kept = error.newer ? undefined : path.join(await store.keepsakeFolder(journal.id), 'journal');
      await (kept ? fs.rename(store.fileOf(journal), kept) : store.rename(journal, found));
      const message = `It could not be taken back: ${error.message} Check your files${kept ? `; the journal is kept at '${kept}'` : ''}.`;
      return { name: undefined, locations: [], problems: [{ kind: 'failed', message }] };
    }
    const begun = legsOf(record).filter(({ firstStage }) => firstStage <= state);
    const legs = begun.map(({ firstStage, stages }) => ({
      firstStage,
      stages: stages.map((stage) => stage.map((operation) => ({ operation, complete: firstStage < state }))),
    }));
    const locations = legs.flatMap(operationsIn).flatMap(locationsOf);
    return { name: record.name, locations, ...(await this.rollBack(journal, record, legs)) };
  }

  private async rollBack(journal: RecordName, record: ChangeRecord, legs: readonly LegAttempts[]): Promise<Aftermath> {
    const { store, lock, world } = this;
    const rollback = new Rollback(world, this.intercept);
    for (const leg of legs.toReversed()) {
      lock.assertHeld();
      // A crash from here on is recovered from this leg down.
      if (journal.state !== leg.firstStage) journal = await store.advance(journal, leg.firstStage).catch(() => journal);
      for (const stage of leg.stages.toReversed()) await mapBounded(stage, (attempt) => rollback.revert(attempt));
      await flushOperations(world.disk, operationsIn(leg).map(inverseOf)).catch(() => undefined);
    }
    if (record.carried?.length) await rollback.checkCarried(record.carried);
    lock.assertHeld();
    // Nothing of it is to be completed later.
    await store.markFlushed(journal.id).catch(() => undefined);
    const asNote = { role: 'note', reverses: 0, state: 'done' } as const;
    try {
      const aftermath = await keepCopies(store, world.disk.paths, journal.id, rollback);
      // What stays deleted can then be had from the history too.
      const { unrestored } = rollback;
      if (unrestored.length > 0)
        await store.write({ ...journal, ...asNote, size: undefined }, { name: record.name, operations: unrestored });
      await store.remove(journal);
      return aftermath;
    } catch {
      // There is no room for copies, but the journal holds the originals, and renaming it needs none.
      const kept = await store.rename(journal, asNote).catch(() => journal);
      const advice = `Its original is kept in '${store.fileOf(kept)}'; get it back with Show History.`;
      return {
        problems: rollback.leftovers.map((leftover) =>
          leftoverProblem(leftover, undefined, leftover.original && advice),
        ),
      };
    }
  }

  /**
   * The window that took the lock has taken the change back. But what was under way at that moment may have landed
   * afterwards, so it is looked at once more, unless a later change has to do with the same files.
   */
  private async afterLosingLock(id: number, late: readonly Attempt[]): Promise<readonly Problem[]> {
    const { store, world } = this;
    if (!(await this.lock.acquire())) return [];
    const names = await store.list();
    const own = names.find((name) => name.id === id && name.state !== 'done');
    const unfinished = (own && (await this.recover(own))?.problems) ?? [];
    const later = await mapBounded(
      names.filter((name) => name.id > id),
      async (name) => (await store.open(name)).header.operations,
    );
    const taken = later
      .flat()
      .flatMap((operation) => (operation.kind === 'move' ? [operation.from, operation.to] : operation.location));
    const { paths } = world.disk;
    const isFree = (location: string): boolean =>
      !taken.some((each) => paths.contains(each, location) || paths.contains(location, each));
    const rollback = new Rollback(world);
    for (const { operation } of late)
      if (locationsOf(operation).every(isFree)) await rollback.revert({ operation, complete: false });
    return [...unfinished, ...(await keepCopies(store, paths, id, rollback)).problems];
  }
}

function operationsIn({ stages }: LegAttempts): Operation[] {
  return stages.flatMap((attempts) => attempts.map(({ operation }) => operation));
}
