import { mergeDeltas, netMoves, type Move } from '../../core/folders/deltas';
import type { TreeDelta } from '../../core/folders/tree/member';
import { Coalescer, Queue } from '../../core/util/async';
import { getOrCreate } from '../../core/util/collections';
import { Emitter, type Disposable } from '../../core/util/events';
import { logError } from '../platform/log';
import type { Project } from './project';

export interface ProjectDeltas {
  readonly project: Project;
  readonly deltas: readonly TreeDelta[];
}

export interface Batch {
  readonly parts: readonly ProjectDeltas[];
  /** The real moves that are known to be behind it. */
  readonly moves: readonly Move[];
}

/** Gathers the deltas of all links and projects into one batch for each operation or burst. */
export class DeltaHub implements Disposable {
  private readonly batches = new Emitter<Batch>();
  readonly onDidChange = this.batches.event;
  private pending = new Map<Project, (readonly TreeDelta[])[]>();
  private moves: Move[] = [];
  private holds = 0;
  private readonly queue = new Queue();
  private readonly coalescer = new Coalescer(() => void this.flush().catch(logError), 15, 200);

  add(project: Project, deltas: readonly TreeDelta[]): void {
    getOrCreate(this.pending, project, () => []).push(deltas);
    this.coalescer.request();
  }

  /** Call while the deltas of these moves are being held. */
  noteMoves(moves: readonly Move[]): void {
    this.moves = this.moves.concat(moves);
  }

  /** Keeps deltas back until the returned function is called, and all other holds have ended too. */
  hold(): () => Promise<void> {
    let held = true;
    this.holds++;
    return () => {
      if (held) this.holds--;
      held = false;
      return this.flush();
    };
  }

  /** All that happens during `work` comes as one batch, before this resolves. */
  async together<T>(work: () => Promise<T>): Promise<T> {
    const release = this.hold();
    return work().finally(release);
  }

  flush(): Promise<void> {
    return this.queue.run(async () => {
      if (this.holds > 0) return;
      const { pending, moves } = this;
      this.pending = new Map();
      this.moves = [];
      const parts: ProjectDeltas[] = [];
      for (const [project, lists] of pending) parts.push({ project, deltas: await mergeDeltas(lists.flat()) });
      if (parts.some(({ deltas }) => deltas.length > 0)) this.batches.fire({ parts, moves: netMoves(moves) });
    });
  }

  dispose(): void {
    this.coalescer.dispose();
  }
}
