import type { Draft } from '../changes/draft/draft';
import type { Hit } from './findMatches';
import { countOf, firstOf } from './matches';

/** No more of a running search is shown, so that showing it does not slow it. */
const [filesShownEarly, matchesShownEarly] = [200, 500];
/** Fewer are worked out so soon that their beginning would only flash by. */
const manyMatches = 5000;

/** Shows the first matches at once, and more at growing intervals. */
export class EarlyResults {
  private readonly start = performance.now();
  private due = 0;
  private count = 0;
  private isFull = false;
  private stopped = false;

  constructor(
    private readonly draft: Draft,
    private readonly add: (to: Draft, hits: readonly Hit[]) => Promise<unknown>,
    private readonly show: (draft: Draft) => void,
  ) {}

  offer(hits: readonly Hit[]): void {
    const elapsed = performance.now() - this.start;
    if (elapsed < this.due || hits.length === this.count || this.isFull) return;
    [this.due, this.count] = [2 * elapsed + 400, hits.length];
    const first: Hit[] = [];
    let room = matchesShownEarly;
    for (const hit of hits.slice(0, filesShownEarly)) {
      if (room > 0) first.push({ ...hit, matches: firstOf(hit.matches, room) });
      room -= countOf(hit.matches);
    }
    this.isFull = room <= 0 || first.length === filesShownEarly;
    const draft = this.draft.rewound();
    this.add(draft, first).then(
      () => this.stopped || this.show(draft),
      () => undefined,
    );
  }

  /** Call when all are found. To make edits of many takes longer than to find them, so their beginning shows meanwhile. */
  finish(hits: readonly Hit[]): void {
    if (hits.reduce((sum, { matches }) => sum + countOf(matches), 0) < manyMatches) return this.stop();
    this.due = 0;
    this.offer(hits);
  }

  stop(): void {
    this.stopped = true;
  }
}
