import { rowsPerPage, type PageMessage, type Summary } from '../../core/preview/messages';
import type { Item, Proposal } from '../../core/preview/proposal';
import { Review } from '../../core/preview/review';
import type { Naming, Slice, ViewOptions } from '../../core/preview/sections';
import type { PreviewPanel } from './previewPanel';

/** About a screenful is sent unasked, so that the first paint needs no round trip. */
const rowsSentAhead = 80;

/** Keeps the page's list in step with a proposal, through filters, groupings and ticks. */
export class ReviewPage {
  private review: Review | undefined;
  private layout = 0;
  private wanted = 0;
  private options: ViewOptions = { filter: '', byCategory: false };
  private columns = 120;
  /** The pages of rows that were last sent, which are likely to be on screen. */
  private recent: [section: number, page: number][] = [];

  constructor(
    private readonly panel: PreviewPanel,
    private readonly naming: Naming,
    private readonly status: () => Pick<Summary, 'actions' | 'busy' | 'failure'>,
  ) {}

  get current(): Review | undefined {
    return this.review;
  }

  /** The sections that a message of the page means; none if it is about an earlier list. */
  slicesOf({ layout, section }: { layout: number; section: number }): readonly Slice[] {
    if (layout !== this.layout || !this.review) return [];
    return section < 0 ? this.review.slices : this.review.slices.slice(section, section + 1);
  }

  async show(proposal: Proposal): Promise<void> {
    const turn = ++this.wanted;
    const review = await Review.create(proposal, this.options, this.naming);
    if (turn !== this.wanted) return;
    this.review = review;
    this.sendAll();
  }

  sendAll(): void {
    const { review } = this;
    if (!review) return;
    this.recent = [];
    this.panel.post({
      type: 'sections',
      layout: ++this.layout,
      summary: { ...review.summary(), ...this.status() },
      sections: review.sections(),
    });
    for (let section = 0, rows = 0; section < review.slices.length && rows < rowsSentAhead; section++)
      rows += 1 + Math.min(this.sendRows(section, 0), rowsPerPage);
  }

  /** Call when ticks, problems or the status have changed. */
  update(items: Iterable<Item> = []): void {
    if (!this.review) return;
    const sections = this.review.update(items);
    this.panel.post({
      type: 'update',
      layout: this.layout,
      summary: { ...this.review.summary(), ...this.status() },
      sections,
    });
    const changed = new Set(sections.map(([index]) => index));
    for (const [section, page] of this.recent.filter(([index]) => changed.has(index))) this.sendRows(section, page);
  }

  async handle(message: PageMessage & { type: 'view' | 'rows' }): Promise<void> {
    if (message.type === 'rows')
      return void (message.layout === this.layout && this.sendRows(message.section, message.page));
    const { filter, byCategory, columns } = message;
    const resized = this.columns !== Math.max(columns, 20);
    this.columns = Math.max(columns, 20);
    if (filter === this.options.filter && byCategory === this.options.byCategory)
      return void (resized && this.update(this.review?.proposal.items));
    this.options = { filter, byCategory };
    if (this.review) await this.show(this.review.proposal);
  }

  private sendRows(section: number, page: number): number {
    const { count, rows } = this.review?.page(section, Math.max(page, 0), this.columns) ?? { count: 0, rows: [] };
    this.recent = [
      ...this.recent.filter(([a, b]) => a !== section || b !== page),
      [section, page] as [number, number],
    ].slice(-10);
    this.panel.post({ type: 'rows', layout: this.layout, section, count, page, rows });
    return count;
  }
}
