import fs from 'node:fs';
import { Emitter, type Disposable } from '../util/events';
import type { WatchListener } from './disk';
import { fromSystemError, ResourceError, systemCode } from './errors';
import { hostPaths as paths } from './paths';
import { RecursiveWatches } from './recursiveWatches';

/** Linux queues 16,384 events and drops the rest without a word that Node passes on. Not all queued ones reach us. */
const suspiciousBurst = 4096;

/**
 * Watches folders through the operating system. VS Code's own watcher does not serve here: on Linux it goes blind
 * below a folder that was moved or made with its parents, it skips links and `files.watcherExclude`, and it does not
 * say when it is ready.
 */
export class NodeWatcher {
  private readonly trees = new RecursiveWatches(paths, (tree, report) => {
    const handle = startWatching(tree, true, (relative, content) =>
      report(relative && paths.resolve(tree, relative), content),
    );
    return { dispose: () => handle.close() };
  });
  private readonly overflow = new Emitter<void>();
  readonly onDidOverflow = this.overflow.event;
  private eventsThisTurn = 0;

  /**
   * @param wholeTrees One recursive watch for each tree. That suits macOS, where each watch is costly, and Windows,
   * where a watched folder keeps its parent from being renamed. Linux has only watches of single folders.
   */
  constructor(private readonly wholeTrees: boolean) {}

  watch(folder: string, listener: WatchListener, tree?: string): Disposable {
    if (this.wholeTrees && tree !== undefined) return this.trees.watch(folder, listener, tree);
    const handle = startWatching(folder, false, (name, content) => {
      this.countEvent();
      listener(name, content);
    });
    return { dispose: () => handle.close() };
  }

  private countEvent(): void {
    if (this.eventsThisTurn++ > 0) return;
    setImmediate(() => {
      if (this.eventsThisTurn >= suspiciousBurst) this.overflow.fire();
      this.eventsThisTurn = 0;
    });
  }
}

function startWatching(folder: string, recursive: boolean, listener: WatchListener): fs.FSWatcher {
  try {
    return fs
      .watch(folder, { recursive, persistent: false }, (event, name) => listener(name || undefined, event === 'change'))
      .on('error', () => listener(undefined, false));
  } catch (error) {
    if (systemCode(error) !== 'ENOSPC' && systemCode(error) !== 'EMFILE') throw fromSystemError(error, folder);
    throw new ResourceError(
      'Unavailable',
      'The system has no file watches left, so some changes show only after Refresh. ' +
        'Exclude large folders, or raise fs.inotify.max_user_watches.',
    );
  }
}
