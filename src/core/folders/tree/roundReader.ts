import type { FolderNames } from '../../storage/folderNames';
import { diskWidth, drain, forEachPaced, mapBounded, pacer } from '../../util/async';
import type { Disposable } from '../../util/events';
import { FolderReader } from '../../workers/folderReader';
import type { WorkerPool } from '../../workers/pool';
import type { GitIgnore } from '../filters/gitIgnore';
import type { Directory } from './directory';
import type { DirectoryReader, Listing } from './directoryReader';
import type { TreeServices } from './services';

const foldersForWorkers = 256;
/** Waking a thread, a worker or one of Node's pool, costs more than reading a small folder. */
const foldersPerBatch = 256;

/** A folder that is about to be read. */
export interface Reading {
  readonly directory: Directory;
  readonly inherited: GitIgnore | undefined;
}

export interface Steps<Own extends Reading> {
  /** Undefined for a folder that is not to be read after all. */
  begin(directory: Directory): Own | undefined;
  finish(reading: Own, listing: Listing): void;
}

/** Reads the folders of one round, in the workers once they are many. */
export class RoundReader implements Disposable {
  private workers: FolderReader | undefined;
  private haveStarted = false;
  private begun = 0;

  constructor(
    private readonly services: TreeServices,
    private readonly reader: DirectoryReader,
    private readonly isLocal: boolean,
  ) {}

  /** Empties `pending`, to which `finish` may add. */
  read<Own extends Reading>(pending: Directory[], steps: Steps<Own>): Promise<void> {
    const { pool } = this.services;
    const readOnHost = async (directory: Directory): Promise<void> => {
      const reading = steps.begin(directory);
      if (reading) await this.readOne(reading, steps);
    };
    if (!pool || !this.isLocal) return drain(pending, this.isLocal ? foldersPerBatch : diskWidth, readOnHost);
    return drain(pending, 2 * pool.width, (last) => {
      const batch = [last, ...pending.splice(1 - foldersPerBatch)];
      const workers = (this.begun += batch.length) >= foldersForWorkers ? this.workersOnceStarted(pool) : undefined;
      return workers ? this.readBatch(batch, steps, workers) : drain(batch, foldersPerBatch, readOnHost);
    });
  }

  dispose(): void {
    this.workers?.dispose();
  }

  /** In the time that workers take to start, the host reads thousands of folders. */
  private workersOnceStarted(pool: WorkerPool): FolderReader | undefined {
    if (!this.workers) {
      const workers = (this.workers = new FolderReader(this.services.disk, pool));
      if (pool.isWarm) this.haveStarted = true;
      else
        void Promise.all(Array.from({ length: pool.width }, () => workers.readAll([]))).then(
          () => (this.haveStarted = true),
        );
    }
    return this.haveStarted ? this.workers : undefined;
  }

  private async readOne<Own extends Reading>(reading: Own, steps: Steps<Own>, names?: FolderNames): Promise<void> {
    const listing = await this.reader.read(reading.directory, reading.inherited, names);
    if (pacer.due) await pacer.rest();
    steps.finish(reading, listing);
  }

  /** Only the few folders that need more than their names get promises of their own, which are a tenth of the work. */
  private async readBatch<Own extends Reading>(
    batch: readonly Directory[],
    steps: Steps<Own>,
    workers: FolderReader,
  ): Promise<void> {
    const allowed: Own[] = [];
    const others: [Own, FolderNames?][] = [];
    for (const directory of batch) {
      const reading = steps.begin(directory);
      if (reading && this.reader.mayFollow(directory.realLocation)) allowed.push(reading);
      else if (reading) others.push([reading]);
    }
    const answers = await workers.readAll(allowed.map(({ directory }) => directory.location));
    let index = 0;
    await forEachPaced(
      allowed,
      (reading) => {
        const names = answers[index++];
        const listing = names && this.reader.byNames(reading.directory, reading.inherited, names);
        if (listing) steps.finish(reading, listing);
        else others.push([reading, names]);
      },
      1,
    );
    await mapBounded(others, ([reading, names]) => this.readOne(reading, steps, names));
  }
}
