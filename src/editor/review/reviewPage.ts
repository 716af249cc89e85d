import type { WantedLine } from '../../core/colours/types';
import { KindsView } from '../../core/preview/kindsView';
import {
  columnsToSplit,
  rowsPerPage,
  type Form,
  type HostMessage,
  type PageMessage,
  type Status,
  type Summary,
} from '../../core/preview/messages';
import type { Naming } from '../../core/preview/partItems';
import { manyEdits, type Changed, type Proposal } from '../../core/preview/proposal';
import { Review } from '../../core/preview/review';
import type { Slice, ViewOptions } from '../../core/preview/sections';
import { pacer } from '../../core/util/async';
import { joined } from '../../core/util/collections';
import { logError } from '../platform/log';
import { PageColours } from './pageColours';
import type { PreviewPanel } from './previewPanel';
import type { ReviewServices } from './reviewServices';

/** About a screenful is sent unasked, so that the first paint needs no round trip. */
const rowsSentAhead = 100;
/** VS Code turns a message into text in one go, on this thread. */
const sectionsPerMessage = 2000;

/** At most, with one row to each file. */
const pagesOnScreen = 40;
/** In the split form, what the second line number and sign take. */
const splitColumns = 4;

type ViewMessage = PageMessage & {
  type: 'view' | 'form' | 'theme' | 'colours' | 'rows' | 'openGap' | 'kinds' | 'openKind' | 'painted';
};
type RowsMessage = Extract<HostMessage, { type: 'rows' }>;

/** Keeps the page's list in step with a proposal, through filters, groupings and ticks. */
export class ReviewPage {
  readonly kinds = new KindsView();
  /** The last that was asked for. The review follows a moment later. */
  private proposal: Proposal | undefined;
  private review: Review | undefined;
  private layout = 0;
  /** Set while the next review is being built: what changes meanwhile. */
  private missed: Changed[] | undefined;
  private options: ViewOptions = { filter: '', byCategory: false };
  private readonly colours: PageColours;
  /** The pages of rows whose colours were asked for last. Those that have scrolled past by their turn go without. */
  private colouring: object[] = [];
  private chosenForm: Form;
  private columns = 120;
  /** The pages of rows that were last sent, which are likely to be on screen. */
  private recent: [section: number, page: number][] = [];

  constructor(
    private readonly panel: PreviewPanel,
    private readonly naming: Naming,
    private readonly services: ReviewServices,
    private readonly status: () => Status,
  ) {
    this.chosenForm = services.forms.form;
    this.colours = new PageColours(services);
  }

  get current(): Review | undefined {
    return this.review;
  }

  /** The sections that a message of the page means; none if it is about an earlier list. */
  slicesOf({ layout, section }: { layout: number; section: number }): readonly Slice[] {
    if (layout !== this.layout || !this.review) return [];
    return section < 0 ? this.review.slices : this.review.slices.slice(section, section + 1);
  }

  ticksOf(message: PageMessage & { type: 'tick' | 'tickSections' }): readonly number[] {
    if (message.type === 'tickSections') {
      const all = this.slicesOf({ layout: message.layout, section: -1 });
      return joined(message.sections, (section) => all[section]?.ticks ?? []);
    }
    const slices = this.slicesOf(message);
    const { tick } = message;
    if (tick < 0) return joined(slices, ({ ticks }) => ticks);
    return slices.some(({ item }) => item && this.review?.proposal.owns(item, tick)) ? [tick] : [];
  }

  /** @param reformed Set if nothing but the form is new, so that the list keeps its place. */
  async show(proposal: Proposal, reformed = false): Promise<void> {
    this.proposal = proposal;
    const missed: Changed[] = (this.missed = []);
    const kinds = proposal.refactoring.matchesOnly ? [] : await proposal.kinds();
    if (missed !== this.missed) return;
    const only = reformed ? this.review?.options.only : this.kinds.narrowing(kinds);
    const review = await Review.create(proposal, { ...this.options, form: this.form, only }, this.naming);
    await review.prepareRows(rowsSentAhead);
    if (missed !== this.missed) return;
    this.missed = undefined;
    for (const changed of missed) review.update(changed);
    const earlier = this.review;
    this.review = review;
    this.kinds.take(kinds);
    await this.sendAll(reformed && review.slices.length === earlier?.slices.length);
    if (missed.length > 0) await this.followKinds(proposal);
  }

  async sendAll(sameSections = false): Promise<void> {
    const { review } = this;
    if (!review || !this.panel.listening || review.proposal !== this.proposal) return;
    this.recent = [];
    const layout = ++this.layout;
    const sent = [...review.sections];
    const partFrom = (start: number): HostMessage => ({
      type: 'sections',
      layout,
      sections: sent.slice(start, start + sectionsPerMessage),
    });
    let start = 0;
    for (; start + sectionsPerMessage < sent.length; start += sectionsPerMessage) {
      this.panel.post(partFrom(start));
      if (pacer.due) await pacer.rest();
      if (layout !== this.layout || review.proposal !== this.proposal) return;
    }
    const ahead: RowsMessage[] = [];
    for (let section = 0, rows = 0; section < review.slices.length && rows < rowsSentAhead; section++) {
      const message = this.rowsToSend(section, 0);
      rows += 1 + message.rows.length;
      ahead.push(message);
    }
    const summary = this.summaryOf(review);
    const sections = [...review.sections.entries()].filter(([index, section]) => section !== sent[index]);
    this.panel.post(
      partFrom(start),
      { type: 'show', layout, summary, sections, sameSections },
      this.kindsOf(review.proposal),
      ...ahead,
    );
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
      { type: 'update', layout, summary: this.summaryOf(review), sections },
      ...(isSmall ? outdated() : []),
    );
    if (changed.size > 0) this.followKinds(review.proposal).catch(logError);
  }

  /** For rows that are about to go, when the cores are needed for the next. */
  dropColours(): void {
    this.colours.drop();
  }

  /** The page has drawn a tick of these sections at once, and must hear how they are, even if that is as before. */
  confirm({ layout, sections: indexes, on }: PageMessage & { type: 'tickSections' }): void {
    const { review } = this;
    if (!review || layout !== this.layout) return;
    const sections = indexes.flatMap((index) => {
      const section = review.sections[index];
      return section && section.state !== (on ? 'on' : 'off') ? [[index, section] as const] : [];
    });
    if (sections.length > 0) this.panel.post({ type: 'update', layout, summary: this.summaryOf(review), sections });
  }

  async handle(message: ViewMessage): Promise<void> {
    switch (message.type) {
      case 'painted':
        // The beginning of a result must not pass for the whole.
        if (message.layout === this.layout && this.review?.proposal === this.proposal) this.panel.stopWaiting();
        return;
      case 'kinds':
        this.kinds.position = message.index;
        return this.review && this.panel.post(this.kindsOf(this.review.proposal));
      case 'openKind':
        this.kinds.open(this.kinds.at(message));
        return this.proposal && this.show(this.proposal);
      case 'rows':
        await this.review?.catchUp();
        if (message.layout === this.layout) this.panel.post(this.rowsToSend(message.section, message.page));
        return;
      case 'openGap':
        if (message.layout !== this.layout) return;
        this.review?.openGap(message.section, Math.max(message.row, 0));
        return this.panel.post(
          { type: 'outdated', layout: this.layout },
          this.rowsToSend(message.section, Math.floor(message.row / rowsPerPage)),
        );
      case 'theme':
        this.colours.useTheme(message.id, message.kind);
        return this.panel.post({ type: 'outdated', layout: this.layout });
      case 'colours':
        return this.sendColours(message);
      case 'form':
        this.chosenForm = this.services.forms.form = message.form;
        return this.followForm();
      case 'view':
        return this.followView(message);
    }
  }

  private get form(): Form {
    return this.chosenForm === 'split' && this.columns < columnsToSplit ? 'unified' : this.chosenForm;
  }

  private async followView({ filter, byCategory, columns }: PageMessage & { type: 'view' }): Promise<void> {
    const resized = this.columns !== Math.max(columns, 20);
    this.columns = Math.max(columns, 20);
    if (filter === this.options.filter && byCategory === this.options.byCategory)
      return resized ? this.followForm() : undefined;
    this.options = { filter, byCategory };
    if (this.proposal) await this.show(this.proposal);
  }

  private async followForm(): Promise<void> {
    // A list that is being built may be in the form before.
    if (this.proposal && (this.missed || this.form !== this.review?.options.form))
      return this.show(this.proposal, !this.missed);
    this.panel.post({ type: 'outdated', layout: this.layout });
    this.update();
  }

  private async sendColours(message: PageMessage & { type: 'colours' }): Promise<void> {
    const { layout, section, page } = message;
    const item = this.slicesOf(message)[0]?.item;
    if (!item) return;
    this.colouring = [...this.colouring.slice(-pagesOnScreen), message];
    const unknown: WantedLine[] = [];
    this.rowsToSend(section, page, unknown);
    const isWanted = (): boolean => layout === this.layout && this.colouring.includes(message) && this.panel.listening;
    const isLearnt = await this.colours
      .learn(item, unknown, isWanted)
      .catch((error: unknown) => (logError(error), true));
    if (isLearnt && layout === this.layout) this.panel.post(this.rowsToSend(section, page));
  }

  private summaryOf(review: Review): Summary {
    return {
      ...review.summary(),
      ...this.status(),
      forms: { chosen: this.chosenForm, shown: review.options.form ?? 'unified' },
    };
  }

  private async followKinds(proposal: Proposal): Promise<void> {
    const kinds = proposal.refactoring.matchesOnly ? [] : await proposal.kinds();
    if (proposal !== this.review?.proposal) return;
    this.kinds.take(kinds);
    this.panel.post(this.kindsOf(proposal));
  }

  private kindsOf(proposal: Proposal): HostMessage {
    return { type: 'kinds', kinds: this.kinds.listOf(proposal) };
  }

  private rowsToSend(section: number, page: number, uncoloured: WantedLine[] = []): RowsMessage {
    const item = this.review?.slices[section]?.item;
    const columns = this.review?.options.form === 'split' ? this.columns / 2 - splitColumns : this.columns;
    const { count, rows } = this.review?.page(
      section,
      Math.max(page, 0),
      columns,
      item && this.colours.paintFor(item, uncoloured),
    ) ?? { count: 0, rows: [] };
    this.recent = [
      ...this.recent.filter(([a, b]) => a !== section || b !== page),
      [section, page] as [number, number],
    ].slice(-10);
    return { type: 'rows', layout: this.layout, section, count, page, rows, isPlain: uncoloured.length > 0 };
  }
}
