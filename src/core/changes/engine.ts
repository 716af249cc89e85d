import os from 'node:os';
import { AsyncLocalStorage } from 'node:async_hooks';
import { messageOf } from '../storage/errors';
import { RealFiles } from '../storage/identity';
import { paced, Queue } from '../util/async';
import { Emitter } from '../util/events';
import { Draft, type Plan } from './draft/draft';
import { planReversal } from './draft/reversal';
import type { World } from './editors';
import { Executor, type Interceptor } from './executor';
import { fenced } from './journal/fenced';
import { completeChange, flushChange } from './journal/flushing';
import type { ChangeRecord } from './journal/recordFormat';
import { changesInTheWay, pastChanges, type PastChange } from './journal/pastChanges';
import { nextToReverse, recordsOfScope, type RecordName, type RecordStore, type Role } from './journal/recordStore';
import { barriersIn } from './journal/legs';
import { StoreLock } from './journal/storeLock';
import { Transactions, type Recovery } from './journal/transaction';
import { locationsOf, type AnyOperation, type CarriedText, type Operation } from './operations';
import type { PartList } from './parts';
import { cancelled, failure, invalid, toProblem, type Problem, type Result } from './problems';

export interface EngineHost extends World {
  readonly store: RecordStore;
  /**
   * Tokens of letters and digits. With locations, those that a change of them is filed under. Without, all whose
   * changes Undo takes back here.
   */
  scope(locations?: readonly string[]): readonly string[];
  readonly intercept?: Interceptor;
  /** When the machine was started. Only a change from before then can have met a power cut. */
  bootTime?(): number;
  /** Wraps the writing of each change, so that whoever shows files can follow. It must call `write` once. */
  around?(operations: readonly AnyOperation[], write: () => Promise<Result>): Promise<Result>;
}

export interface RunOptions {
  /** Heeded up to the first write. */
  readonly signal?: AbortSignal;
  /** False keeps the old content in the files' history, but adds no step to Undo. */
  readonly undoable?: boolean;
  /** Is told the id of the change once it is done. */
  readonly committed?: (id: number) => void;
}

/** Adds a change to a draft once its turn has come. Gives its name, and the problems that are no part's. */
export type Author = (draft: Draft) => Promise<{ name: string; problems?: readonly Problem[] }>;

const otherWindowBusy = failure({
  kind: 'failed',
  message: 'Another window is still applying a change. Wait for it, or close that window.',
});

/** Applies changes one at a time, all or not at all, and takes them back. A change that fails is a `Result`. */
export class ChangeEngine {
  private readonly recoveries = new Emitter<Recovery>();
  /** Tells of each change that a crash or a power cut had cut short, once it has been taken back or completed. */
  readonly onDidRecover = this.recoveries.event;
  private readonly queue = new Queue();
  private readonly transactions: Transactions;
  /** Set for the code that a running change calls out to. Waiting for the queue from there would never end. */
  private readonly caller = new AsyncLocalStorage<{ running: boolean }>();
  private readonly reported = new Set<number>();
  private readonly lock: StoreLock;
  /** Resolves once the last change of this window is safe from a power cut. Never rejects. */
  flushed: Promise<void> = Promise.resolve();

  constructor(private readonly host: EngineHost) {
    const { intercept } = host;
    const guarded: Interceptor | undefined =
      intercept &&
      ((operation, standard) => {
        const call = { running: true };
        return this.caller
          .run(call, () => intercept(operation, () => this.caller.exit(standard)))
          .finally(() => (call.running = false));
      });
    this.lock = new StoreLock(host.store.folder);
    this.transactions = new Transactions(host, host.store, this.lock, guarded);
  }

  perform(change: PartList | Author, options: RunOptions = {}): Promise<Result> {
    const { signal, undoable = true } = options;
    return this.exclusively(signal, async (names) => {
      const { name, operations, problems } = await this.plan(change, true, signal);
      if (problems.length > 0) return { ok: false, problems };
      const kept = operations.filter((operation) => operation.kind !== 'unkept');
      const scope = this.host.scope(kept.flatMap(locationsOf)).join('_');
      return this.commit(
        { name, operations: kept },
        { scope, role: undoable ? 'change' : 'note', reverses: 0 },
        names,
        options,
      );
    });
  }

  /** For what is too large to keep: checked like any change, but run with no journal, hook, undo or history. */
  performUnrecorded(change: PartList): Promise<Result> {
    return this.exclusively(undefined, async () => {
      const { operations, problems } = await this.plan(change, false);
      if (problems.length > 0) return { ok: false, problems };
      return this.writing(operations, async () => {
        const executor = new Executor(this.host);
        for (const operation of operations) await executor.run(operation);
        return [];
      });
    });
  }

  /** @param only The id of the record to take back, in place of the last. No later change may have touched its files. */
  reverse(direction: 'undo' | 'redo', options: RunOptions & { only?: number } = {}): Promise<Result> {
    const { signal, only } = options;
    return this.exclusively(signal, async (names) => {
      const { store, disk } = this.host;
      const own = recordsOfScope(names, this.host.scope());
      const next = nextToReverse(names, this.host.scope())[direction];
      const roles: Role[] = direction === 'undo' ? ['change', 'redo'] : ['undo'];
      const isOpen = !own.some(({ reverses }) => reverses === only);
      const target =
        only === undefined ? next : own.find(({ id, role }) => id === only && isOpen && roles.includes(role));
      if (!target)
        return failure({
          kind: 'missing',
          message: `There is no ${only === undefined ? '' : 'such '}refactoring to ${direction}.`,
        });
      const obstacles = target === next ? [] : await changesInTheWay(store, disk.paths, own, target);
      if (obstacles.length > 0) return { ok: false, problems: obstacles };
      const record = await (await store.open(target)).whole();
      const { operations, problems } = await planReversal(this.host, record.operations);
      if (problems.length > 0) return { ok: false, problems };
      return this.commit(
        { name: record.name, operations },
        { scope: target.scope, role: direction, reverses: target.id },
        names,
        options,
      );
    });
  }

  /** The change that `reverse` would take back. Its name is undefined if its record cannot be read. */
  async next(direction: 'undo' | 'redo'): Promise<{ id: number; name: string | undefined } | undefined> {
    const { store } = this.host;
    const target = nextToReverse(await store.list(), this.host.scope())[direction];
    return target && { id: target.id, name: (await store.open(target).catch(() => undefined))?.header.name };
  }

  /** Newest first. */
  async history(): Promise<PastChange[]> {
    return pastChanges(await this.host.store.list(), this.host.scope());
  }

  /** Takes a change out of Undo and Redo, so that those before it can be reached. The files' history keeps it. */
  forget(id: number): Promise<Result> {
    return this.exclusively(undefined, async (names) => {
      for (const name of names.filter((each) => each.id === id)) await this.host.store.rename(name, { role: 'note' });
      return { ok: true };
    });
  }

  /** Empties undo and local history. */
  clear(): Promise<Result> {
    return this.exclusively(undefined, async (names) => {
      for (const name of names.filter(({ state }) => state === 'done')) await this.host.store.remove(name);
      return { ok: true };
    });
  }

  /** Call at the start. Costs two listings of a folder if there is nothing to do, and outwaits any other window. */
  async recover(): Promise<Result> {
    const { store } = this.host;
    for (;;) {
      const names = await store.list();
      if (!names.some((name) => this.isUnfinished(name)) && (await store.unflushed()).length === 0)
        return store.prune(names).then(() => ({ ok: true }));
      const result = await this.exclusively(undefined, () => Promise.resolve({ ok: true }));
      if (result !== otherWindowBusy) return result;
    }
  }

  private async exclusively(
    signal: AbortSignal | undefined,
    work: (names: readonly RecordName[]) => Promise<Result>,
  ): Promise<Result> {
    try {
      if (this.caller.getStore()?.running)
        throw invalid('A hook cannot start a change while one is running. Start it after the hook has returned.');
      return await this.queue.run(async () => {
        await this.flushed;
        if (!(await this.lock.acquire(signal))) return otherWindowBusy;
        return this.settleEarlierChanges()
          .then(work)
          .finally(() => this.lock.release());
      });
    } catch (error) {
      return failure(toProblem(error));
    }
  }

  private isUnfinished({ state, id }: RecordName): boolean {
    return state !== 'done' && !this.reported.has(id);
  }

  /** Sees to what other processes have left unfinished or unflushed. Gives the records as they are then. */
  private async settleEarlierChanges(): Promise<readonly RecordName[]> {
    const { host } = this;
    const { store, editors } = host;
    const [names, unflushed] = await Promise.all([store.list(), store.unflushed()]);
    const unfinished = names.filter((name) => this.isUnfinished(name));
    if (unfinished.length + unflushed.length === 0) return names;
    await editors.catchUp();
    for (const journal of unfinished.reverse()) {
      await this.tell(await this.transactions.recover(journal));
      this.reported.add(journal.id);
    }
    for (const id of unflushed) {
      const name = names.find((each) => each.id === id && each.state === 'done');
      const record =
        name &&
        (await store
          .open(name)
          .then((reader) => reader.whole())
          .catch(() => undefined));
      if (!name || !record) await store.markFlushed(id);
      else if (id < (host.bootTime?.() ?? Date.now() - os.uptime() * 1000))
        await this.tell(await completeChange(fenced(host, this.lock), store, name, record));
      if (name && record) await this.flush(name, record);
    }
    return store.list();
  }

  private async tell(recovery: Recovery | undefined): Promise<void> {
    if (!recovery) return;
    await this.host.editors.reload(recovery.locations);
    this.recoveries.fire(recovery);
  }

  private async flush(name: RecordName, record: ChangeRecord): Promise<void> {
    const { disk, store } = this.host;
    try {
      await flushChange(disk, store, name, record);
    } catch (error) {
      // Trying again would hold up every later change, and the system forgets a failed write once it has told of it.
      await store.markFlushed(name.id).catch(() => undefined);
      const message = `It may not have reached the disk: ${messageOf(error)} Check its files; Undo Refactoring has their old content.`;
      this.recoveries.fire({
        name: record.name,
        locations: [],
        completed: true,
        problems: [{ kind: 'failed', message }],
      });
    }
  }

  private async plan(
    change: PartList | Author,
    keep: boolean,
    signal?: AbortSignal,
  ): Promise<Omit<Plan, 'edited'> & { name: string }> {
    const draft = await Draft.open(this.host, keep);
    const { name, problems: known = [] } =
      typeof change === 'function'
        ? await change(draft)
        : await draft.addAll(change.parts, signal).then(() => ({ name: change.name, problems: [] }));
    if (signal?.aborted) throw cancelled();
    const { operations, problems } = await draft.plan();
    return { name, operations, problems: [...known, ...problems] };
  }

  private async commit(
    { name, operations }: ChangeRecord,
    kind: Pick<RecordName, 'scope' | 'role' | 'reverses'>,
    names: readonly RecordName[],
    { signal, committed }: RunOptions,
  ): Promise<Result> {
    const { store } = this.host;
    if (signal?.aborted) throw cancelled();
    if (operations.length === 0 && kind.reverses === 0) return { ok: true };
    const id = Math.max(Date.now(), (names.at(-1)?.id ?? 0) + 1);
    const barriers = await paced(barriersIn(this.host.disk.paths, operations));
    const record = { name, operations, barriers, carried: await this.carriedBy(operations) };
    this.lock.assertHeld();
    const journal = await store.write({ ...kind, id, state: 0 }, record);
    if (signal?.aborted)
      await Promise.all([store.remove(journal), store.markFlushed(id)]).then(() => Promise.reject(cancelled()));

    const running = operations.filter(({ settled }) => !settled);
    return this.writing(running, async () => {
      const problems = await this.transactions.run(journal, record);
      if (problems.length > 0) return problems;
      committed?.(id);
      const done: RecordName = { ...journal, state: 'done' };
      this.flushed = this.flush(done, record);
      // The change is done whether or not records can be dropped.
      await store.prune([...names, done]).catch(() => undefined);
      return [];
    });
  }

  /** Lets the host and its editors follow what `run` writes, whether or not it fails. */
  private writing(operations: readonly AnyOperation[], run: () => Promise<readonly Problem[]>): Promise<Result> {
    const { host } = this;
    const write = async (): Promise<Result> => {
      const problems = await run().catch((error: unknown) => [toProblem(error)]);
      await host.editors.reload(operations.flatMap(locationsOf));
      return problems.length > 0 ? { ok: false, problems } : { ok: true };
    };
    return host.around ? host.around(operations, write) : write();
  }

  private async carriedBy(operations: readonly Operation[]): Promise<CarriedText[] | undefined> {
    const unsaved = this.host.editors.unsaved();
    if (unsaved.length === 0) return undefined;
    const files = new RealFiles(this.host.disk);
    const moved = new Set(
      await Promise.all(operations.flatMap((each) => (each.kind === 'move' ? [files.placeOf(each.from)] : []))),
    );
    return unsaved.flatMap(({ file, way, text }) =>
      text && [...way].some((place) => moved.has(place)) ? { location: file.location, text: text() } : [],
    );
  }
}
