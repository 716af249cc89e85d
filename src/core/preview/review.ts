import { forEachPaced } from '../util/async';
import { getOrCreate } from '../util/collections';
import { counted } from '../util/words';
import { rowsPerPage, type Row, type Section, type Summary } from './messages';
import type { OutlineRow } from './outline';
import type { Item, Proposal } from './proposal';
import { toRow } from './rows';
import {
  activeIn,
  describeSlice,
  sliceOutline,
  slicesOf,
  stateOf,
  type Naming,
  type Slice,
  type ViewOptions,
} from './sections';

/** Outlines of this many sections are kept; a screen shows fewer. */
const keptOutlines = 100;
const skippedShown = 200;

/** A proposal as one filter and grouping show it. */
export class Review {
  private readonly outlines = new Map<number, OutlineRow[]>();
  private readonly sectionsOfItems = new Map<Item, number[]>();
  /** Kept up to date item by item, so that one tick costs the same in a change of any size. */
  private readonly active = new Map<Item, number>();
  private readonly activeShown: number[] = [];
  private readonly described: Section[] = [];

  private constructor(
    readonly proposal: Proposal,
    readonly slices: readonly Slice[],
    private readonly naming: Naming,
  ) {}

  static async create(proposal: Proposal, options: ViewOptions, naming: Naming): Promise<Review> {
    const review = new Review(proposal, await slicesOf(proposal, options, naming), naming);
    await forEachPaced(proposal.items, (item) => review.active.set(item, proposal.activeTicks(item).length));
    let heading: number[] = [];
    await forEachPaced(review.slices.entries(), ([index, { item }]) => {
      if (item) getOrCreate(review.sectionsOfItems, item, () => []).push(index, ...heading);
      else heading = [index];
      review.describe(index);
    });
    return review;
  }

  get sections(): readonly Section[] {
    return this.described;
  }

  /** Call when the ticks or the problems of items have changed. Gives the sections that show them. */
  update(items: Iterable<Item>): [number, Section][] {
    const indexes = new Set<number>();
    for (const item of items) {
      this.active.set(item, this.proposal.activeTicks(item).length);
      for (const index of this.sectionsOfItems.get(item) ?? []) indexes.add(index);
    }
    for (const index of indexes) this.outlines.delete(index);
    return [...indexes].map((index) => [index, this.describe(index)]);
  }

  page(section: number, page: number, columns: number): { count: number; rows: Row[] } {
    const slice = this.slices[section];
    const outline = this.outlines.get(section) ?? (slice ? sliceOutline(slice, this.naming) : []);
    this.outlines.delete(section);
    this.outlines.set(section, outline);
    if (this.outlines.size > keptOutlines) this.outlines.delete(this.outlines.keys().next().value ?? -1);
    const item = slice?.item?.kind === 'text' ? slice.item : undefined;
    return {
      count: outline.length,
      rows: outline.slice(page * rowsPerPage, (page + 1) * rowsPerPage).map((row) => toRow(row, item, columns)),
    };
  }

  summary(): Omit<Summary, 'actions' | 'busy' | 'failure'> {
    const { items, proposed } = this.proposal;
    const { skipped = [] } = proposed;
    const sum = (numbers: Iterable<number>): number => [...numbers].reduce((total, each) => total + each, 0);
    const [on, onShown] = [sum(this.active.values()), sum(this.activeShown)];
    const troubled = items.filter((item) => item.problem && this.active.get(item)).length;
    return {
      name: proposed.name,
      counts: this.counts(),
      state: stateOf(onShown, sum(this.slices.map((slice) => (slice.item ? slice.ticks.length : 0)))),
      obstacle:
        troubled > 0
          ? `${counted(troubled, 'ticked file has a problem', 'ticked files have problems')}. Resolve or untick ${troubled === 1 ? 'it' : 'them'}.`
          : on === 0
            ? 'Nothing is ticked.'
            : undefined,
      hiddenByFilter:
        on > onShown ? `Apply also writes ${counted(on - onShown, 'ticked change')} that the filter hides.` : undefined,
      hasCategories: items.some((item) => item.kind === 'text' && item.groups.some(({ category }) => category)),
      skipped: skipped.slice(0, skippedShown),
      skippedCount: skipped.length,
    };
  }

  /** "3 of 5 edits in 2 files, 1 move" */
  counts(onlyTicked = false): string {
    const totals = new Map<string, [on: number, all: number]>();
    const add = (noun: string, on: number, all: number): void => {
      const [oldOn, oldAll] = totals.get(noun) ?? [0, 0];
      totals.set(noun, [oldOn + on, oldAll + (onlyTicked ? on : all)]);
    };
    const nouns: Record<string, string> = {
      create: 'new file',
      createFolder: 'new file',
      delete: 'deletion',
      move: 'move',
      copy: 'copy',
      mode: 'mode change',
      write: 'rewritten file',
    };
    for (const [item, on] of this.active) {
      if (item.kind === 'text') add('file', Math.min(on, 1), 1);
      add(item.kind === 'text' ? 'edit' : (nouns[item.part.kind] ?? 'problem'), on, item.ticks.length);
    }
    const words = (noun: string): string => {
      const [on, all] = totals.get(noun) ?? [0, 0];
      return all === 0
        ? ''
        : `${on === all ? '' : `${on.toLocaleString('en')} of `}${counted(all, noun, noun === 'copy' ? 'copies' : undefined)}`;
    };
    const others = [...totals.keys()].filter((noun) => noun !== 'edit' && noun !== 'file').map(words);
    return (
      [words('edit') && `${words('edit')} in ${words('file')}`, ...others].filter(Boolean).join(', ') ||
      'Nothing to change'
    );
  }

  private describe(index: number): Section {
    const slice = this.slices[index] as Slice;
    const on = activeIn(this.proposal, slice);
    this.activeShown[index] = slice.item ? on : 0;
    return (this.described[index] = describeSlice(slice, on, this.naming));
  }
}
