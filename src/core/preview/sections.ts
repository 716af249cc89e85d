import type { Problem } from '../changes/problems';
import type { Stretch } from '../edits/knots';
import { surroundingsOf } from '../edits/lines';
import { forEachPaced } from '../util/async';
import { getOrCreate, present } from '../util/collections';
import { counted, partOf } from '../util/words';
import { contextLines } from './lineDiff';
import { stateOf, type Form, type Section } from './messages';
import { describePart, partRows, type Naming } from './partItems';
import type { Item, Proposal } from './proposal';
import { visible } from './spans';
import type { TextItem } from './textItem';

export interface ViewOptions {
  readonly filter: string;
  readonly byCategory: boolean;
  readonly form?: Form;
  /** Narrows the list to the edits of a kind, by their ticks. */
  readonly only?: ReadonlySet<number>;
}

/** What one section of the list stands for. */
export type Slice =
  | { readonly item: Item; readonly ticks: readonly number[]; readonly groups?: ReadonlySet<number> }
  | {
      readonly item?: undefined;
      readonly ticks: readonly number[];
      readonly category: string;
    };

const partsHeading = 'Files';

/** The sections that a filter and a grouping leave. */
export async function slicesOf(proposal: Proposal, options: ViewOptions, naming: Naming): Promise<Slice[]> {
  const { headings } = proposal.refactoring;
  const byCategory = options.byCategory || headings !== undefined;
  const { only } = options;
  const wanted = options.filter.trim().toLowerCase();
  const byHeading = new Map<string, Slice[]>(headings && [partsHeading, ...headings].map((heading) => [heading, []]));
  const add = (heading: string, slice: Slice): void =>
    void getOrCreate(byHeading, byCategory ? heading : '', () => []).push(slice);
  await forEachPaced(proposal.items, (item) => {
    const destination = item.kind === 'part' ? item.planned.destination : undefined;
    const locations = destination === undefined ? [item.location] : [item.location, destination];
    const byPath =
      wanted === '' || locations.some((location) => naming.shorten(location).toLowerCase().includes(wanted));
    if (item.kind === 'part') {
      if (!only && (byPath || partRows(item.planned, naming).some(({ text }) => text.toLowerCase().includes(wanted))))
        add(partsHeading, { item, ticks: item.ticks });
    } else if (byPath && !byCategory && !only) {
      add('', { item, ticks: item.ticks });
    } else {
      const byOwnHeading = new Map<string, number[]>();
      for (const group of byPath ? item.groups.keys() : groupsHolding(item, wanted)) {
        if (only?.has(present(item.ticks[group])) === false) continue;
        getOrCreate(byOwnHeading, (byCategory && item.groups[group]?.category) || 'Edits', () => []).push(group);
      }
      for (const [heading, groups] of byOwnHeading)
        add(heading, { item, groups: new Set(groups), ticks: groups.map((group) => present(item.ticks[group])) });
    }
  });
  if (!byCategory) return byHeading.get('') ?? [];
  return [...byHeading]
    .filter(([, members]) => members.length > 0)
    .flatMap(([category, members]): Slice[] => [
      { category, ticks: members.flatMap(({ ticks }) => ticks) },
      ...members,
    ]);
}

function groupsHolding(item: TextItem, wanted: string): number[] {
  const { groups, knots, textBefore } = item;
  const around = (stretch: Stretch): string => {
    const [before, after] = surroundingsOf(textBefore, stretch);
    return before + textBefore.slice(...stretch) + after;
  };
  return groups.flatMap(({ name }, group) => {
    const knot = knots.knotOf(group);
    const texts = [name, item.firstEditOf(group)?.text, ...knot.stretchesOf(group).map(around)];
    return texts.some((each) => each?.toLowerCase().includes(wanted)) ? group : [];
  });
}

/** What a section holds as things are ticked now. */
export interface SliceCounts {
  /** The ticks that will be applied, and all that show. */
  on: number;
  all: number;
  /** The files that show: for a file, one or none. */
  files: number;
}

export function describeSlice(slice: Slice, { on, all, files }: SliceCounts, naming: Naming, form?: Form): Section {
  const state = stateOf(on, all);
  if (!slice.item)
    return {
      kind: 'category',
      name: visible(slice.category),
      folder: '',
      note: counted(files, slice.category === partsHeading ? 'item' : 'file'),
      on,
      all,
      state,
      hidden: files === 0,
      rowCount: 0,
    };
  const { item } = slice;
  const { problem } = item;
  const path = visible(naming.shorten(item.location));
  const common = {
    name: path.slice(path.lastIndexOf('/') + 1),
    folder: path.slice(0, Math.max(path.lastIndexOf('/'), 0)),
    on,
    all,
    state,
    problem:
      problem && all > 0 ? { message: withShortName(problem, naming), stale: problem.kind === 'stale' } : undefined,
  };
  if (item.kind === 'part') return { ...common, ...describePart(item.planned, naming) };
  return {
    ...common,
    kind: 'edit',
    remark: item.remarksOn(slice.groups).join(' ') || undefined,
    hidden: files === 0,
    note: `${partOf(on, all, 'edit')}${item.unsaved ? ' · unsaved' : ''}`,
    rowCount: form === 'compact' ? all : Math.max(all * (2 * contextLines + (form === 'split' ? 2 : 3)) - 1, 0),
  };
}

function withShortName({ message, location }: Problem, naming: Naming): string {
  return location === undefined ? message : message.replaceAll(`'${location}'`, () => `'${naming.shorten(location)}'`);
}
