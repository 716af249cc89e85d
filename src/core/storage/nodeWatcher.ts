import type { FSWatcher } from 'node:fs';
import { getOrCreate } from '../util/collections';
import { Emitter, type Disposable } from '../util/events';
import type { WatchListener } from './disk';
import { fromSystemError, ResourceError, systemCode } from './errors';
import { hostPaths as paths } from './paths';
import { RecursiveWatches } from './recursiveWatches';
import { fs } from './systemFs';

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
  private readonly realAnchors = new Map<string, string>();
  private eventsThisTurn = 0;

  /**
   * @param wholeTrees One recursive watch for each tree. That suits macOS, where each watch is costly, and Windows,
   * where a watched folder keeps its parent from being renamed. Linux has only watches of single folders.
   * @param heldAnyway Folders that the editor watches whole. All inside one is watched from there, which on Windows
   * leaves the folders in between free to be renamed.
   */
  constructor(
    private readonly wholeTrees: boolean,
    private readonly heldAnyway: () => readonly string[] = () => [],
  ) {}

  watch(folder: string, listener: WatchListener, tree?: string): Disposable {
    const anchors = this.heldAnyway().map((each) => getOrCreate(this.realAnchors, each, () => withoutLinks(each)));
    const real = anchors.length > 0 && tree === undefined ? withoutLinks(folder) : folder;
    const anchor = paths.outermost(anchors).find((each) => paths.contains(each, real));
    if (anchor !== undefined) return this.trees.watch(real, listener, anchor);
    if (this.wholeTrees && tree !== undefined) return this.trees.watch(folder, listener, tree);
    const handle = startWatching(folder, false, (name, content) => {
      this.countEvent();
      listener(name, content);
    });
    return { dispose: () => handle.close() };
  }

  /** Has all who watch look for themselves. macOS and many shares drop reports without a sign. */
  doubt(): void {
    this.overflow.fire();
  }

  private countEvent(): void {
    if (this.eventsThisTurn++ > 0) return;
    setImmediate(() => {
      if (this.eventsThisTurn >= suspiciousBurst) this.overflow.fire();
      this.eventsThisTurn = 0;
    });
  }
}

/** A recursive watch does not see through links. This form of the call stays on a mapped drive. */
function withoutLinks(folder: string): string {
  try {
    return fs.realpathSync(folder);
  } catch {
    return folder;
  }
}

function startWatching(folder: string, recursive: boolean, listener: WatchListener): FSWatcher {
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
