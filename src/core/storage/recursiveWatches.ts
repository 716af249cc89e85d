import { getOrCreate } from '../util/collections';
import type { Disposable } from '../util/events';
import type { WatchListener } from './disk';
import type { Paths } from './paths';

/** Starts a watch on a whole tree. It reports the location that changed, or undefined if it does not know which. */
type StartWatching = (tree: string, report: (location: string | undefined, content: boolean) => void) => Disposable;

/** Serves the watches of many single folders from one recursive watch on their tree. */
export class RecursiveWatches {
  private readonly trees = new Map<string, { handle: Disposable; listeners: Map<string, Set<WatchListener>> }>();

  constructor(
    private readonly paths: Paths,
    private readonly start: StartWatching,
  ) {}

  watch(folder: string, listener: WatchListener, tree: string): Disposable {
    const { paths } = this;
    const { handle, listeners } = getOrCreate(this.trees, tree, () => {
      const byFolder = new Map<string, Set<WatchListener>>();
      const report = (location: string | undefined, content: boolean): void => {
        const concerned =
          location === undefined ? [...byFolder.values()] : [byFolder.get(paths.key(paths.parent(location))) ?? []];
        for (const each of concerned.flatMap((set) => [...set])) each(location && paths.name(location), content);
      };
      return { listeners: byFolder, handle: this.start(tree, report) };
    });
    const key = paths.key(folder);
    const ofFolder = getOrCreate(listeners, key, () => new Set()).add(listener);
    return {
      dispose: () => {
        if (!ofFolder.delete(listener) || ofFolder.size > 0) return;
        listeners.delete(key);
        if (listeners.size > 0) return;
        handle.dispose();
        this.trees.delete(tree);
      },
    };
  }
}
