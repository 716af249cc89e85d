import type { Draft } from '../changes/draft/draft';
import type { Hit } from './findMatches';

/** No more of a running search is shown, so that showing it does not slow it. */
const filesShownEarly = 200;

/** Shows the first matches at once, and more at growing intervals. */
export class EarlyResults {
  private readonly start = performance.now();
  private due = 0;
  private count = 0;
  private stopped = false;

  constructor(
    private readonly draft: Draft,
    private readonly add: (to: Draft, hits: readonly Hit[]) => Promise<unknown>,
    private readonly show: (draft: Draft) => void,
  ) {}

  offer(hits: readonly Hit[]): void {
    const elapsed = performance.now() - this.start;
    if (elapsed < this.due || hits.length === this.count || this.count >= filesShownEarly) return;
    [this.due, this.count] = [2 * elapsed + 400, hits.length];
    const draft = this.draft.rewound();
    this.add(draft, hits.slice(0, filesShownEarly)).then(
      () => this.stopped || this.show(draft),
      () => undefined,
    );
  }

  stop(): void {
    this.stopped = true;
  }
}
