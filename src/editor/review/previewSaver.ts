import { decisionsOf, type Decisions } from '../../core/preview/decisions';
import type { PreviewStore } from '../../core/preview/previewStore';
import type { Proposal } from '../../core/preview/proposal';
import { Coalescer, Queue } from '../../core/util/async';
import { logError } from '../platform/log';
import { partsOrigin } from './partsOrigin';
import type { Recipe } from './recipe';

/** Keeps what is stored of one pending preview in step with it, a moment behind. */
export class PreviewSaver {
  private readonly queue = new Queue();
  private readonly coalescer = new Coalescer(() => void this.flush(), 500, 3000);
  private wanted: { proposal: Proposal; carried: Decisions } | undefined;
  private written: { proposal: Proposal; change: string } | undefined;
  private ended = false;

  constructor(
    private readonly store: PreviewStore,
    private readonly id: string,
    private readonly recipe: Recipe,
  ) {}

  /**
   * Call when there is another proposal, or the user has decided something in it.
   * @param carried What the user has decided of edits that it does not have.
   */
  request(proposal: Proposal, carried: Decisions): void {
    if (this.ended || this.recipe.past) return;
    this.wanted = { proposal, carried };
    this.coalescer.request();
  }

  /** Never rejects. */
  flush(): Promise<void> {
    this.coalescer.dispose();
    return this.queue.run(() => this.save()).catch(logError);
  }

  /** Removes what is stored, until the next `request`. Never rejects. */
  forget(): Promise<void> {
    this.coalescer.dispose();
    this.wanted = undefined;
    return this.queue.run(() => ((this.written = undefined), this.store.remove(this.id))).catch(logError);
  }

  /** For a preview that has been applied or discarded, and so must not come back. */
  end(): void {
    this.ended = true;
    void this.forget();
  }

  private async save(): Promise<void> {
    const { store, id, wanted } = this;
    if (!wanted) return;
    this.wanted = undefined;
    const [{ proposal, carried }, origin] = [wanted, this.recipe.origin ?? partsOrigin()];
    if (this.written?.proposal !== proposal)
      this.written = { proposal, change: await store.saveChange(id, await origin.lines(proposal)) };
    await store.save(id, {
      name: proposal.refactoring.name,
      kind: origin.kind,
      change: this.written.change,
      settings: await origin.settings(proposal),
      decisions: await decisionsOf(proposal, carried),
    });
  }
}
