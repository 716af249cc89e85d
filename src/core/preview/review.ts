import { atOnce, forEachPaced, paced, pacer, type Work } from '../util/async';
import { getOrCreate, present } from '../util/collections';
import { abridged, counted } from '../util/words';
import { compactOutline } from './compactOutline';
import { sideBySide } from './lineDiff';
import { matchOutline } from './matchOutline';
import { rowsPerPage, stateOf, type Row, type Section, type Status, type Summary } from './messages';
import { fixedOutline, TextOutline, type Outline } from './outline';
import { partRows, type Naming } from './partItems';
import { manyEdits, type Changed, type Item, type Proposal } from './proposal';
import { toRow, type Paint } from './rows';
import { describeSlice, slicesOf, type Slice, type SliceCounts, type ViewOptions } from './sections';
import { visible } from './spans';
import { Tally } from './tally';

/** Outlines of this many small sections are kept; a screen shows fewer. */
const keptOutlines = 100;
const skippedShown = 200;

/** What the review knows of one section. */
interface Shown extends SliceCounts {
  readonly slice: Slice;
  /** The index of its category's section. */
  readonly heading: number | undefined;
  /** Where it has only some groups of its file, those of them that will not be applied. */
  readonly off: Set<number>;
  readonly idle: Set<number>;
}

/** A proposal as one filter and grouping show it. All counts follow tick by tick, whatever the size of the change. */
export class Review {
  private readonly shown: Shown[] = [];
  private readonly described: Section[] = [];
  private readonly sectionsOfItems = new Map<Item, number[]>();
  private readonly recentOutlines = new Map<number, Outline>();
  /** Those that take long to work out, and those in which the user has opened a gap. */
  private readonly largeOutlines = new Map<number, Outline>();
  private readonly tally = new Tally();
  private readonly ticksShown = { on: 0, all: 0, files: 0 };
  /** The sections that have a remark. */
  private readonly remarked = new Set<number>();
  private hasCategories = false;

  private constructor(
    readonly proposal: Proposal,
    readonly slices: readonly Slice[],
    readonly options: ViewOptions,
    private readonly naming: Naming,
  ) {}

  /** What changes meanwhile must be given to `update` afterwards. */
  static async create(proposal: Proposal, options: ViewOptions, naming: Naming): Promise<Review> {
    const review = new Review(proposal, await slicesOf(proposal, options, naming), options, naming);
    await forEachPaced(proposal.items, (item) => {
      review.tally.set(item, proposal.activeCount(item));
      review.hasCategories ||= item.kind === 'text' && item.groups.some(({ category }) => category);
    });
    let heading: number | undefined;
    for (const [index, slice] of review.slices.entries()) {
      const { item } = slice;
      if (pacer.due) await pacer.rest();
      review.shown.push({ slice, heading: item && heading, on: 0, all: 0, files: 0, off: new Set(), idle: new Set() });
      if (!item) {
        heading = index;
        continue;
      }
      getOrCreate(review.sectionsOfItems, item, () => []).push(index);
      review.recount(index, slice.groups ?? (proposal.isFollower(item) ? item.ticks.keys() : []));
      if (item.kind === 'text' && item.ticks.length >= manyEdits)
        review.largeOutlines.set(index, await paced(review.outlining(slice)));
    }
    await forEachPaced(review.shown.keys(), (index) => review.describe(index));
    return review;
  }

  get sections(): readonly Section[] {
    return this.described;
  }

  /** Call when ticks or problems have changed. Gives the sections that show them. */
  update(changed: Changed): [number, Section][] {
    const indexes = new Set<number>();
    for (const [item, groups] of changed) {
      this.tally.set(item, this.proposal.activeCount(item));
      for (const index of this.sectionsOfItems.get(item) ?? []) {
        const { heading } = this.recount(index, groups);
        (this.largeOutlines.get(index) ?? this.recentOutlines.get(index))?.update(groups);
        indexes.add(index).add(heading ?? index);
      }
    }
    return [...indexes].map((index) => [index, this.describe(index)]);
  }

  /** After a tick of many edits at once, lets `page` answer without a stall. */
  async catchUp(): Promise<void> {
    for (const outline of this.largeOutlines.values())
      if (outline instanceof TextOutline) await paced(outline.catchingUp());
  }

  /** Lets `page` answer for the first rows of the list without a stall, though they be of large files. */
  async prepareRows(count: number): Promise<void> {
    for (let section = 0, rows = 0; section < this.slices.length && rows < count; section++) {
      if (pacer.due) await pacer.rest();
      rows += 1 + this.outlineOf(section).count;
    }
  }

  openGap(section: number, row: number): void {
    const outline = this.outlineOf(section);
    outline.openGap(row);
    this.largeOutlines.set(section, outline);
  }

  page(section: number, page: number, columns: number, paint?: Paint): { count: number; rows: Row[] } {
    const item = this.slices[section]?.item;
    const outline = this.outlineOf(section);
    const rows = outline.slice(page * rowsPerPage, (page + 1) * rowsPerPage);
    return {
      count: outline.count,
      rows: rows.map((row) => toRow(row, item?.kind === 'text' ? item : undefined, columns, paint)),
    };
  }

  summary(): Omit<Summary, keyof Status | 'forms'> {
    const { proposal, tally, ticksShown } = this;
    const { name, skipped = [], notes = [], matchesOnly = false, cutShort } = proposal.refactoring;
    const blocking = [...proposal.troubled].filter((item) => proposal.activeCount(item) > 0);
    const troubled = blocking.length;
    const names = abridged(blocking, 3, ({ location }) => visible(this.naming.shorten(location))).join(', ');
    const { only, filter } = this.options;
    const hidden = tally.on - ticksShown.on;
    return {
      name,
      counts: matchesOnly
        ? (cutShort ? 'At least ' : '') + tally.asMatches()
        : tally.inWords(false) + (this.remarked.size > 0 ? `, ${counted(this.remarked.size, 'warning')}` : ''),
      matchesOnly,
      readOnly: proposal.isReadOnly,
      state: stateOf(ticksShown.on, ticksShown.all),
      obstacle: matchesOnly
        ? 'Type a replacement first.'
        : troubled > 0
          ? `${counted(troubled, 'ticked file has a problem', 'ticked files have problems')}: ${names}. Resolve or untick ${troubled === 1 ? 'it' : 'them'}.`
          : tally.on === 0
            ? 'Nothing is ticked.'
            : undefined,
      hiddenByFilter:
        hidden > 0 && !proposal.isReadOnly
          ? `Apply also writes ${counted(hidden, 'ticked change')} ${!only ? 'that the filter hides' : filter.trim() ? 'that this kind and the filter hide' : 'outside this kind'}.`
          : undefined,
      hasCategories: this.hasCategories && !proposal.refactoring.headings,
      notes,
      skipped: skipped.slice(0, skippedShown),
      skippedCount: skipped.length,
      skippedInShort: proposal.refactoring.skippedInShort,
    };
  }

  private recount(index: number, groups: Iterable<number>): Shown {
    const shown = present(this.shown[index]);
    const { slice, off, idle, heading } = shown;
    const item = present(slice.item);
    const own = slice.item && slice.groups;
    for (const group of groups) {
      if (item.kind === 'part' || own?.has(group) === false) continue;
      if (own && !item.isActive(group)) off.add(group);
      else off.delete(group);
      if (idle.has(group) === item.isIdle(group)) continue;
      if (!idle.delete(group)) idle.add(group);
      this.largeOutlines.delete(index);
      this.recentOutlines.delete(index);
    }
    const all = slice.ticks.length - idle.size;
    const now: SliceCounts = {
      on: own ? own.size - off.size : this.proposal.activeCount(item),
      all,
      files: Number(all > 0 || (item.kind === 'text' && item.remarksOn(own).length > 0)),
    };
    for (const key of ['on', 'all', 'files'] as const) {
      const gain = now[key] - shown[key];
      for (const each of [shown, this.ticksShown, ...(heading === undefined ? [] : [present(this.shown[heading])])])
        each[key] += gain;
    }
    return shown;
  }

  private describe(index: number): Section {
    const shown = present(this.shown[index]);
    const section = describeSlice(shown.slice, shown, this.naming, this.options.form);
    if (section.remark) this.remarked.add(index);
    else this.remarked.delete(index);
    const asMatches = { kind: 'matches', note: counted(shown.all, 'match', 'matches'), rowCount: shown.all } as const;
    return (this.described[index] = this.proposal.refactoring.matchesOnly ? { ...section, ...asMatches } : section);
  }

  private outlineOf(section: number): Outline {
    const slice = this.slices[section];
    if (!slice) return fixedOutline([]);
    const large = this.largeOutlines.get(section);
    if (large) return large;
    const outline = this.recentOutlines.get(section) ?? atOnce(this.outlining(slice));
    this.recentOutlines.delete(section);
    this.recentOutlines.set(section, outline);
    if (this.recentOutlines.size > keptOutlines)
      this.recentOutlines.delete(present(this.recentOutlines.keys().next().value));
    return outline;
  }

  private *outlining(slice: Slice): Work<Outline> {
    if (!slice.item) return fixedOutline([]);
    const [{ item, groups }, { form }] = [slice, this.options];
    if (item.kind === 'part') {
      const rows = partRows(item.planned, this.naming);
      return fixedOutline(form === 'split' ? sideBySide(rows) : rows);
    }
    if (this.proposal.refactoring.matchesOnly) return matchOutline(item, groups);
    return form === 'compact' ? compactOutline(item, groups) : yield* TextOutline.of(item, groups, form === 'split');
  }
}
