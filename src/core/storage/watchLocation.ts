import { getOrCreate } from '../util/collections';
import type { Disposable } from '../util/events';
import type { Disk } from './disk';

/** `content` is true if only the bytes or attributes changed. */
type Listener = (content: boolean) => void;

/** One location on the way to a watched one. It watches its folder while it has children. */
class Waypoint {
  readonly listeners = new Set<Listener>();
  private readonly children = new Map<string, Waypoint>();
  private watch: Disposable | undefined;

  constructor(
    private readonly disk: Disk,
    private readonly location: string,
    private readonly parent?: Waypoint,
  ) {}

  child(location: string): Waypoint {
    if (this.children.size === 0) this.start();
    return getOrCreate(this.children, this.keyOf(location), () => new Waypoint(this.disk, location, this));
  }

  prune(): void {
    if (this.children.size > 0) return;
    this.watch?.dispose();
    if (this.listeners.size > 0 || !this.parent) return;
    this.parent.children.delete(this.keyOf(this.location));
    this.parent.prune();
  }

  private keyOf(location: string): string {
    return this.disk.paths.key(this.disk.paths.name(location));
  }

  private start(): void {
    this.watch?.dispose();
    try {
      this.watch = this.disk.watch(this.location, (name, content) => {
        const touched =
          name === undefined ? [...this.children.values()] : [this.children.get(this.disk.paths.key(name))];
        for (const child of touched) child?.changed(content);
      });
    } catch {
      // Its parent tells when it is there.
      this.watch = undefined;
    }
  }

  /** From the top down, so that a folder made meanwhile is seen by the new watch on its parent. */
  private changed(content: boolean): void {
    if (!content && this.children.size > 0) {
      this.start();
      for (const child of [...this.children.values()]) child.changed(false);
    }
    for (const listener of [...this.listeners]) listener(content);
  }
}

const rootsOfDisks = new WeakMap<Disk, Map<string, Waypoint>>();

/**
 * Tells when a location changes, appears or vanishes, also along with a folder above it. All callers share one watch
 * for each folder, however many locations lie below it.
 */
export function watchLocation(disk: Disk, location: string, listener: Listener): Disposable {
  const roots = rootsOfDisks.get(disk) ?? new Map<string, Waypoint>();
  rootsOfDisks.set(disk, roots);
  const [root = location, ...way] = [location, ...disk.paths.ancestors(location)].reverse();
  const end = way.reduce(
    (waypoint, next) => waypoint.child(next),
    getOrCreate(roots, root, () => new Waypoint(disk, root)),
  );
  const own: Listener = (content) => listener(content);
  end.listeners.add(own);
  return { dispose: () => end.listeners.delete(own) && end.prune() };
}
