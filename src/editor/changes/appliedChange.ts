import type { PastChange } from '../../core/changes/journal/pastChanges';
import { Coalescer, Queue } from '../../core/util/async';
import { disposeAll, Emitter, type Disposable } from '../../core/util/events';
import { logError } from '../platform/log';
import type { ChangeService } from './changeService';

/** One change in the history, followed through every undo and redo, from whichever command or window. */
export class AppliedChange implements Disposable {
  private readonly changes = new Emitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly queue = new Queue();
  private readonly coalescer = new Coalescer(() => void this.refresh().catch(logError), 50, 500);
  private readonly watch: Disposable | undefined;
  private reversing = false;
  /** Why the last undo or redo from here failed. */
  failure: string | undefined;

  constructor(
    private readonly service: ChangeService,
    private readonly id: number,
    private state: Pick<PastChange, 'undone' | 'reversible'> = { undone: false, reversible: id },
  ) {
    try {
      this.watch = service.disk.watch(service.store.records, () => this.coalescer.request());
    } catch (error) {
      // The system may have run out of watches. The buttons work all the same.
      logError(error);
    }
    this.coalescer.request();
  }

  get undone(): boolean {
    return this.state.undone;
  }

  /** Undefined once it has been skipped, or has left the history. */
  get action(): 'undo' | 'redo' | undefined {
    return this.state.reversible === undefined ? undefined : this.undone ? 'redo' : 'undo';
  }

  async reverse(direction: 'undo' | 'redo'): Promise<void> {
    if (this.reversing || direction !== this.action) return;
    this.reversing = true;
    try {
      const result = await this.service.engine.reverse(direction, { only: this.state.reversible });
      await this.refresh();
      this.failure = result.ok ? undefined : result.problems.map(({ message }) => message).join('\n');
      this.changes.fire();
    } finally {
      this.reversing = false;
    }
  }

  dispose(): void {
    disposeAll([this.watch, this.coalescer]);
  }

  private refresh(): Promise<void> {
    return this.queue.run(async () => {
      const found = (await this.service.engine.history()).find(({ first }) => first.id === this.id);
      const next = found ?? { undone: this.undone, reversible: undefined };
      if (next.undone === this.undone && next.reversible === this.state.reversible) return;
      [this.state, this.failure] = [next, undefined];
      this.changes.fire();
    });
  }
}
