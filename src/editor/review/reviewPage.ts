import type { HostMessage, PageMessage, Summary } from '../../core/preview/messages';
import type { Item, Proposal } from '../../core/preview/proposal';
import { Review } from '../../core/preview/review';
import type { Naming, Slice, ViewOptions } from '../../core/preview/sections';
import type { PreviewPanel } from './previewPanel';

/** About a screenful is sent unasked, so that the first paint needs no round trip. */
const rowsSentAhead = 100;

type RowsMessage = Extract<HostMessage, { type: 'rows' }>;

/** Keeps the page's list in step with a proposal, through filters, groupings and ticks. */
export class ReviewPage {
  /** The last that was asked for. The review follows a moment later. */
  private proposal: Proposal | undefined;
  private review: Review | undefined;
  private layout = 0;
  /** Set while the next review is being built: the items that change meanwhile. */
  private missed: Set<Item> | undefined;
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
    this.proposal = proposal;
    const missed = (this.missed = new Set<Item>());
    const review = await Review.create(proposal, this.options, this.naming);
    if (missed !== this.missed) return;
    this.missed = undefined;
    review.update(proposal.items.filter((item) => missed.has(item)));
    this.review = review;
    this.sendAll();
  }

  sendAll(): void {
    const { review } = this;
    if (!review || !this.panel.listening) return;
    this.recent = [];
    const layout = ++this.layout;
    const ahead: RowsMessage[] = [];
    for (let section = 0, rows = 0; section < review.slices.length && rows < rowsSentAhead; section++) {
      const message = this.rowsToSend(section, 0);
      rows += 1 + message.rows.length;
      ahead.push(message);
    }
    const summary = { ...review.summary(), ...this.status() };
    this.panel.post({ type: 'sections', layout, summary, sections: review.sections }, ...ahead);
  }

  /** Call when ticks, problems or the status have changed. */
  update(items: ReadonlySet<Item> | readonly Item[] = []): void {
    for (const item of items) this.missed?.add(item);
    if (!this.review) return;
    const sections = this.review.update(items);
    const summary = { ...this.review.summary(), ...this.status() };
    const changed = new Set(sections.map(([index]) => index));
    const outdated = this.recent.filter(([section]) => changed.has(section));
    this.panel.post(
      { type: 'update', layout: this.layout, summary, sections },
      ...outdated.map(([section, page]) => this.rowsToSend(section, page)),
    );
  }

  async handle(message: PageMessage & { type: 'view' | 'rows' }): Promise<void> {
    if (message.type === 'rows') {
      if (message.layout === this.layout) this.panel.post(this.rowsToSend(message.section, message.page));
      return;
    }
    const { filter, byCategory, columns } = message;
    const resized = this.columns !== Math.max(columns, 20);
    this.columns = Math.max(columns, 20);
    if (filter === this.options.filter && byCategory === this.options.byCategory)
      return void (resized && this.update(this.review?.proposal.items));
    this.options = { filter, byCategory };
    if (this.proposal) await this.show(this.proposal);
  }

  private rowsToSend(section: number, page: number): RowsMessage {
    const { count, rows } = this.review?.page(section, Math.max(page, 0), this.columns) ?? { count: 0, rows: [] };
    this.recent = [
      ...this.recent.filter(([a, b]) => a !== section || b !== page),
      [section, page] as [number, number],
    ].slice(-10);
    return { type: 'rows', layout: this.layout, section, count, page, rows };
  }
}
