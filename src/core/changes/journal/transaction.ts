import fs from 'node:fs/promises';
import path from 'node:path';
import { mapBounded } from '../../util/async';
import type { World } from '../editors';
import { Executor, type Attempt, type Interceptor } from '../executor';
import { locationsOf, stagesOf, type Operation } from '../operations';
import { toProblem, type Problem } from '../problems';
import { Rollback, type Leftover } from '../rollback';
import { UnreadableRecordError, type ChangeRecord } from './recordFormat';
import type { RecordName, RecordStore } from './recordStore';

/** What became of a change that a crash had cut short. */
export interface Recovery {
  /** Undefined if its journal cannot be read. */
  readonly name: string | undefined;
  readonly locations: readonly string[];
  /** Empty if every file is as it was before the change. */
  readonly problems: readonly Problem[];
  /** Copies of the files that were found half written. */
  readonly tornCopies?: readonly string[];
}

/** Runs operations all or not at all, with their record as the journal. The caller holds the store's lock. */
export class Transactions {
  constructor(
    private readonly world: World,
    private readonly store: RecordStore,
    private readonly intercept?: Interceptor,
  ) {}

  /** @param journal The record, already written, at stage 0. Gives no problems if all went well. */
  async run(journal: RecordName, record: ChangeRecord): Promise<Problem[]> {
    const executor = new Executor(this.world, this.intercept);
    const attempts: Attempt[][] = [];
    let current: Operation | undefined;
    try {
      for (const [index, stage] of stagesOf(record.operations).entries()) {
        if (index > 0) journal = await this.store.rename(journal, { state: index });
        await mapBounded(stage, (operation) =>
          executor.run(operation).catch((error: unknown) => {
            current ??= operation;
            throw error;
          }),
        ).finally(() => attempts.push(executor.attempts.splice(0)));
      }
      if (record.operations.some(({ kind }) => kind === 'edit')) {
        await this.store.write(journal, {
          ...record,
          operations: attempts.flat().map(({ operation }) => operation),
        });
      }
      await this.store.rename(journal, { state: 'done' });
      return [];
    } catch (error) {
      return [
        toProblem(error, current && locationsOf(current)[0]),
        ...(await this.rollBack(journal, record, attempts)).problems,
      ];
    }
  }

  /** Takes back what a process that has died left unfinished. */
  async recover(journal: RecordName): Promise<Recovery | undefined> {
    const { state } = journal;
    if (typeof state !== 'number') return void (await this.store.remove(journal));
    let record: ChangeRecord;
    try {
      record = await (await this.store.open(journal)).whole();
    } catch (error) {
      if (!(error instanceof UnreadableRecordError)) throw error;
      const kept = error.newer ? undefined : path.join(await this.store.keepsakeFolder(journal.id), 'journal');
      if (kept) await fs.rename(this.store.fileOf(journal), kept);
      const message = `It could not be taken back: ${error.message} Check your files${kept ? `; the journal is kept at '${kept}'` : ''}.`;
      return { name: undefined, locations: [], problems: [{ kind: 'failed', message }] };
    }
    const stages = stagesOf(record.operations).slice(0, state + 1);
    const attempts = stages.map((stage, index) => stage.map((operation) => ({ operation, complete: index < state })));
    return {
      name: record.name,
      locations: stages.flat().flatMap(locationsOf),
      ...(await this.rollBack(journal, record, attempts)),
    };
  }

  private async rollBack(
    journal: RecordName,
    { carried = [] }: ChangeRecord,
    attempts: readonly Attempt[][],
  ): Promise<Pick<Recovery, 'problems' | 'tornCopies'>> {
    const rollback = new Rollback(this.world, this.intercept);
    for (const [index, stage] of [...attempts.entries()].reverse()) {
      // A crash from here on is recovered from this stage down.
      journal = await this.store.rename(journal, { state: index }).catch(() => journal);
      await mapBounded(stage, (attempt) => rollback.revert(attempt));
    }
    if (carried.length > 0) await rollback.checkCarried(carried);
    const { leftovers } = rollback;
    try {
      const copies = await this.keepOriginals(journal, [...leftovers, ...rollback.torn]);
      await this.store.remove(journal);
      const problems = leftovers.map((leftover, index) =>
        leftoverProblem(leftover, copies[index] && `Its original is kept at '${copies[index]}'.`),
      );
      return { problems, tornCopies: copies.slice(leftovers.length).filter((copy) => copy !== undefined) };
    } catch {
      // There is no room for copies, but the journal holds the originals, and renaming it needs none.
      const kept = await this.store.rename(journal, { role: 'note', reverses: 0, state: 'done' }).catch(() => journal);
      return {
        problems: leftovers.map((leftover) =>
          leftoverProblem(
            leftover,
            `Its original is kept in '${this.store.fileOf(kept)}'; get it back with Show History.`,
          ),
        ),
      };
    }
  }

  private keepOriginals(
    journal: RecordName,
    leftovers: readonly Pick<Leftover, 'location' | 'original'>[],
  ): Promise<(string | undefined)[]> {
    return mapBounded([...leftovers.entries()], async ([index, { location, original }]) => {
      if (!original) return undefined;
      const name = this.world.disk.paths
        .name(location)
        .replace(/[\\/:]/g, '-')
        .slice(-100);
      const copy = path.join(await this.store.keepsakeFolder(journal.id), `${index + 1}-${name}`);
      await fs.writeFile(copy, original, { mode: 0o600, flush: true });
      return copy;
    });
  }
}

function leftoverProblem({ location, reason }: Leftover, advice = 'Check it.'): Problem {
  return {
    kind: 'leftover',
    location,
    message: `'${location}' was not put back: ${reason.replace(/\.$/, '')}. ${advice}`,
  };
}
