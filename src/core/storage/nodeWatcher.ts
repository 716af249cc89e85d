import fs from 'node:fs';
import { getOrCreate } from '../util/collections';
import { Emitter, type Disposable } from '../util/events';
import type { WatchListener } from './disk';
import { fromSystemError, ResourceError, systemCode } from './errors';
import { hostPaths as paths } from './paths';

/** Linux queues 16,384 events and drops the rest without a word that Node passes on. Not all queued ones reach us. */
const suspiciousBurst = 4096;

interface TreeWatch {
  readonly handle: fs.FSWatcher;
  readonly listeners: Map<string, Set<WatchListener>>;
}

/**
 * Watches folders through the operating system. VS Code's own watcher does not serve here: on Linux it goes blind
 * below a folder that was moved or made with its parents, it skips links and `files.watcherExclude`, and it does not
 * say when it is ready.
 */
export class NodeWatcher {
  private readonly trees = new Map<string, TreeWatch>();
  private readonly overflow = new Emitter<void>();
  readonly onDidOverflow = this.overflow.event;
  private eventsThisTurn = 0;

  /**
   * @param wholeTrees One recursive watch for each tree. That suits macOS, where each watch is costly, and Windows,
   * where a watched folder keeps its parent from being renamed. Linux has only watches of single folders.
   */
  constructor(private readonly wholeTrees: boolean) {}

  watch(folder: string, listener: WatchListener, tree?: string): Disposable {
    if (this.wholeTrees && tree !== undefined) return this.watchInTree(folder, listener, tree);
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

  private watchInTree(folder: string, listener: WatchListener, tree: string): Disposable {
    const { handle, listeners } = getOrCreate(this.trees, tree, () => watchTree(tree));
    const key = paths.key(folder);
    const ofFolder = getOrCreate(listeners, key, () => new Set()).add(listener);
    return {
      dispose: () => {
        if (!ofFolder.delete(listener) || ofFolder.size > 0) return;
        listeners.delete(key);
        if (listeners.size > 0) return;
        handle.close();
        this.trees.delete(tree);
      },
    };
  }
}

function watchTree(tree: string): TreeWatch {
  const listeners = new Map<string, Set<WatchListener>>();
  const handle = startWatching(tree, true, (relative, content) => {
    if (relative === undefined) {
      for (const ofFolder of listeners.values()) for (const listener of ofFolder) listener(undefined, false);
      return;
    }
    const location = paths.resolve(tree, relative);
    for (const listener of listeners.get(paths.key(paths.parent(location))) ?? []) {
      listener(paths.name(location), content);
    }
  });
  return { handle, listeners };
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
