import { setImmediate } from 'node:timers/promises';
import type { Disk } from '../storage/disk';
import { namesByType, type FolderNames } from '../storage/folderNames';
import { foreignRootOf } from '../storage/foreignLocation';
import { present } from '../util/collections';
import type { FoldersRead } from './jobs/readFolders';
import { packLists, unpackLists, type PackedLists } from './packedLists';
import type { JobName, WorkerPool } from './pool';
import type { Team } from './team';

const job: JobName<undefined, PackedLists, FoldersRead> = { module: 'readFolders' };
const foldersPerBatch = 128;

interface Batch {
  readonly folders: string[];
  readonly answers: Promise<(FolderNames | undefined)[]>;
}

/**
 * Reads the folders of a walk in the workers, many to a message. One call of `fs` for each costs the host several times
 * what the read itself does.
 */
export class FolderReader {
  /** How many reads a walk should have under way. */
  readonly width: number;
  private readonly team: Team<PackedLists, FoldersRead>;
  private next: Batch | undefined;

  constructor(
    private readonly disk: Disk,
    pool: WorkerPool,
    private readonly signal?: AbortSignal,
  ) {
    this.team = pool.team(job, undefined, signal);
    this.width = 2 * pool.width * foldersPerBatch;
  }

  /** Fails as `Disk.readDirectory` does. */
  async read(folder: string): Promise<FolderNames> {
    const batch = foreignRootOf(folder) === undefined ? this.batchWithRoom() : undefined;
    const index = (batch?.folders.push(folder) ?? 0) - 1;
    return (await batch?.answers)?.[index] ?? namesByType(await this.disk.readDirectory(folder));
  }

  /** For local folders, in one message. Undefined for each that must be read through the disk, as all must if the worker fails. */
  async readAll(folders: readonly string[]): Promise<(FolderNames | undefined)[]> {
    const all = await this.team.run(packLists([folders])).then(namesOfEach, () => {
      this.signal?.throwIfAborted();
      return folders.map(() => undefined);
    });
    // Windows calls each reparse point a link, and the disk knows which are.
    return this.disk.paths.platform === 'win32' ? all.map((names) => (names?.links.length ? undefined : names)) : all;
  }

  dispose(): void {
    this.team.dispose();
  }

  private batchWithRoom(): Batch {
    if (!this.next || this.next.folders.length === foldersPerBatch) {
      const folders: string[] = [];
      const answers = setImmediate().then(() => {
        if (this.next?.folders === folders) this.next = undefined;
        return this.readAll(folders);
      });
      this.next = { folders, answers };
    }
    return this.next;
  }
}

function namesOfEach({ names, failed }: FoldersRead): (FolderNames | undefined)[] {
  const lists = unpackLists(names);
  const all: (FolderNames | undefined)[] = [];
  for (let at = 0; at < lists.length; at += 3)
    all.push({ files: present(lists[at]), folders: present(lists[at + 1]), links: present(lists[at + 2]) });
  for (const index of failed) all[index] = undefined;
  return all;
}
