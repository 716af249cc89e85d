import { isMissing, messageOf, ResourceError } from '../../storage/errors';
import { watchLocation } from '../../storage/watchLocation';
import { Coalescer, drain, pacer } from '../../util/async';
import { disposeAll, type Disposable } from '../../util/events';
import type { Directory } from './directory';
import type { Listing } from './directoryReader';
import type { TreeServices } from './services';

/** Tells that a folder must be read again. `name` is what changed in it, if that is known. */
export type Touch = (directory: Directory, name?: string, content?: boolean) => void;

/** A watch costs about as much as reading the folder, so a large scan sets only this many before it is done. */
const eagerWatches = 100;
const longestTimerMs = 2 ** 31 - 1;

/** Notices everything that may change what the folders of one tree show. */
export class TreeWatches implements Disposable {
  /** Why some folders are not watched. */
  problem: string | undefined;
  private postponed: Directory[] = [];
  private eagerLeft = eagerWatches;
  private readonly sweeper: Coalescer;
  private readonly overflow: Disposable;

  constructor(
    private readonly services: TreeServices,
    root: Directory,
    private readonly touch: Touch,
    private readonly problemFound: () => void,
  ) {
    this.sweeper = new Coalescer(() => this.inBackground(root.subtree()), 200, 5000);
    this.overflow = services.disk.onDidOverflow(() => this.sweeper.request());
  }

  /** Call just before a folder is read. `anew` is for a folder that may have been replaced by another. */
  beforeReading(directory: Directory, anew: boolean): void {
    if (this.services.watching === false || (directory.watch && !anew)) return;
    directory.watch?.dispose();
    directory.watch = undefined;
    if (this.eagerLeft-- > 0) this.start(directory);
    else this.postponed.push(directory);
  }

  /** Watches the far ends of a folder's links, git's index, and the clock. */
  afterReading(directory: Directory, { dependencies, repository, recheckAt }: Listing): void {
    if (this.services.watching === false) return;
    if (!dependencies && !repository && !recheckAt && !directory.reminders) return;
    const reminders = [...(dependencies ?? [])].flatMap(([name, locations]) =>
      locations.map((location) =>
        watchLocation(this.services.disk, location, (content) => this.touch(directory, name, content)),
      ),
    );
    if (repository) reminders.push(repository.watch());
    if (recheckAt) {
      const timer = setTimeout(
        () => this.touch(directory),
        Math.min(recheckAt - Date.now() + 1, longestTimerMs),
      ).unref();
      reminders.push({ dispose: () => clearTimeout(timer) });
    }
    disposeAll(directory.reminders ?? []);
    directory.reminders = reminders;
  }

  /** Call when a round of readings is over. */
  catchUp(): void {
    this.eagerLeft = eagerWatches;
    const directories = this.postponed;
    this.postponed = [];
    // The wait lets whoever asked for the listing have it first.
    if (directories.length > 0) setTimeout(() => this.inBackground(directories), 100);
  }

  dispose(): void {
    disposeAll([this.sweeper, this.overflow]);
  }

  private inBackground(directories: Directory[]): void {
    drain(directories, 4, async (directory) => {
      if (pacer.due) await pacer.rest();
      await this.watchAndVerify(directory);
    }).catch((error: unknown) => this.services.logError(error));
  }

  /** A folder's modification time tells whether its names changed while nobody listened. */
  private async watchAndVerify(directory: Directory): Promise<void> {
    const { readAt } = directory;
    if (directory.disposed || readAt === undefined) return;
    if (!directory.watch) this.start(directory);
    const modified = (await this.services.disk.stat(directory.location).catch(() => undefined))?.modified ?? Infinity;
    // Some disks keep times in steps of two seconds.
    const slackMs = modified % 1000 === 0 ? 2000 : 20;
    if (modified >= readAt - slackMs) this.touch(directory);
  }

  private start(directory: Directory): void {
    try {
      directory.watch = this.services.disk.watch(
        directory.realLocation,
        (name, content) => this.touch(directory, name ?? '', content),
        directory.linkFreeRoot.realLocation,
      );
    } catch (error) {
      // Reading a folder that is gone or barred tells the user more.
      if (isMissing(error) || (error instanceof ResourceError && error.code === 'NoPermissions') || this.problem)
        return;
      this.problem = messageOf(error);
      this.problemFound();
    }
  }
}
