import type { HostMessage, PageMessage, Status } from '../../core/preview/messages';
import type { Naming } from '../../core/preview/partItems';
import { manyEdits, type Changed, type Proposal } from '../../core/preview/proposal';
import { Review } from '../../core/preview/review';
import type { Slice, ViewOptions } from '../../core/preview/sections';
import { joined } from '../../core/util/collections';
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
  /** Set while the next review is being built: what changes meanwhile. */
  private missed: Changed[] | undefined;
  private options: ViewOptions = { filter: '', byCategory: false };
  private columns = 120;
  /** The pages of rows that were last sent, which are likely to be on screen. */
  private recent: [section: number, page: number][] = [];

  constructor(
    private readonly panel: PreviewPanel,
    private readonly naming: Naming,
    private readonly status: () => Status,
  ) {}

  get current(): Review | undefined {
    return this.review;
  }

  /** The sections that a message of the page means; none if it is about an earlier list. */
  slicesOf({ layout, section }: { layout: number; section: number }): readonly Slice[] {
    if (layout !== this.layout || !this.review) return [];
    return section < 0 ? this.review.slices : this.review.slices.slice(section, section + 1);
  }

  ticksOf(message: PageMessage & { type: 'tick' }): readonly number[] {
    const slices = this.slicesOf(message);
    const { tick } = message;
    if (tick < 0) return joined(slices, ({ ticks }) => ticks);
    return slices.some(({ item }) => item && this.review?.proposal.owns(item, tick)) ? [tick] : [];
  }

  async show(proposal: Proposal): Promise<void> {
    this.proposal = proposal;
    const missed: Changed[] = (this.missed = []);
    const review = await Review.create(proposal, this.options, this.naming);
    if (missed !== this.missed) return;
    this.missed = undefined;
    for (const changed of missed) review.update(changed);
    this.review = review;
    this.sendAll();
  }

  sendAll(): void {
    const { review } = this;
    if (!review || !this.panel.listening || review.proposal !== this.proposal) return;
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
  update(changed: Changed = new Map()): void {
    const { review, layout } = this;
    this.missed?.push(changed);
    // The next list brings the status with it. Beside the old one, it would say that that can be applied.
    if (!review || (this.missed && review.proposal !== this.proposal)) return;
    const sections = review.update(changed);
    const indexes = new Set(sections.map(([index]) => index));
    const outdated = (): RowsMessage[] =>
      this.recent.filter(([section]) => indexes.has(section)).map(([section, page]) => this.rowsToSend(section, page));
    const isSmall = [...changed.values()].every((groups) => groups.length < manyEdits);
    // The page asks for outdated rows by itself. Sending them along only saves it the round trip.
    this.panel.post(
      { type: 'update', layout, summary: { ...review.summary(), ...this.status() }, sections },
      ...(isSmall ? outdated() : []),
    );
  }

  async handle(message: PageMessage & { type: 'view' | 'rows' }): Promise<void> {
    if (message.type === 'rows') {
      await this.review?.catchUp();
      if (message.layout === this.layout) this.panel.post(this.rowsToSend(message.section, message.page));
      return;
    }
    const { filter, byCategory, columns } = message;
    const resized = this.columns !== Math.max(columns, 20);
    this.columns = Math.max(columns, 20);
    if (filter === this.options.filter && byCategory === this.options.byCategory)
      return void (resized && this.update(new Map(this.review?.proposal.items.map((item) => [item, []]))));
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
