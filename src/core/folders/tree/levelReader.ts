import type { FolderNames } from '../../storage/folderNames';
import { diskWidth, drain, forEachPaced, mapBounded, pacer } from '../../util/async';
import { batchesOf } from '../../util/collections';
import type { Disposable } from '../../util/events';
import { FolderReader } from '../../workers/folderReader';
import type { GitIgnore } from '../filters/gitIgnore';
import type { Directory } from './directory';
import type { DirectoryReader, Listing } from './directoryReader';
import type { TreeServices } from './services';

/** Waking an idle thread of Node's pool costs more than reading a small folder, so its queue is kept long. */
const localWidth = 512;
/** Fewer at one depth are read before a worker has started. */
const foldersForWorkers = 256;
const foldersPerMessage = 256;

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

/** Reads the folders of one depth after another, in the workers once they are many. */
export class LevelReader implements Disposable {
  private workers: FolderReader | undefined;

  constructor(
    private readonly services: TreeServices,
    private readonly reader: DirectoryReader,
    private readonly isLocal: boolean,
  ) {}

  read<Own extends Reading>(directories: Directory[], steps: Steps<Own>): Promise<void> {
    const { disk, pool } = this.services;
    if (pool && this.isLocal && directories.length >= foldersForWorkers) this.workers ??= new FolderReader(disk, pool);
    const { workers } = this;
    if (!pool || !workers) {
      return drain(directories, this.isLocal ? localWidth : diskWidth, async (directory) => {
        const reading = steps.begin(directory);
        if (reading) await this.readOne(reading, steps);
      });
    }
    const batches = batchesOf(directories, foldersPerMessage);
    return drain(batches, 2 * pool.width, (batch) => this.readBatch(batch, steps, workers));
  }

  dispose(): void {
    this.workers?.dispose();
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
