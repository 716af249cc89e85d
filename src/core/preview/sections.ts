import { decodeFile } from '../changes/text/encodings';
import { forEachPaced } from '../util/async';
import { getOrCreate } from '../util/collections';
import { counted, sizeInWords } from '../util/words';
import type { CheckState, Section } from './messages';
import { contextLines, outlineOf, wholeFileOutline, type OutlineRow } from './outline';
import type { Item, PartItem, Proposal } from './proposal';
import { visible } from './spans';
import type { TextItem } from './textItem';

export interface ViewOptions {
  readonly filter: string;
  readonly byCategory: boolean;
}

export interface Naming {
  /** A location as the user knows it, with slashes. */
  shorten(location: string): string;
  encodingFor(location: string): string;
}

/** What one section of the list stands for. */
export type Slice =
  | { readonly item: Item; readonly ticks: readonly number[]; readonly groups?: ReadonlySet<number> }
  | {
      readonly item?: undefined;
      readonly ticks: readonly number[];
      readonly category: string;
      readonly members: readonly Slice[];
    };

/** How far around an edit the filter looks, where its line is longer. */
const filterReach = 200;

/** The sections that a filter and a grouping leave. */
export async function slicesOf(
  proposal: Proposal,
  { filter, byCategory }: ViewOptions,
  naming: Naming,
): Promise<Slice[]> {
  const wanted = filter.trim().toLowerCase();
  const byHeading = new Map<string, Slice[]>();
  const add = (heading: string, slice: Slice): void =>
    void getOrCreate(byHeading, byCategory ? heading : '', () => []).push(slice);
  await forEachPaced(proposal.items, (item) => {
    const locations = item.kind === 'part' && 'to' in item.part ? [item.location, item.part.to] : [item.location];
    const byPath =
      wanted === '' || locations.some((location) => naming.shorten(location).toLowerCase().includes(wanted));
    if (item.kind === 'part') {
      if (byPath || partOutline(item, naming).some(({ text }) => text.toLowerCase().includes(wanted)))
        add('Files', { item, ticks: item.ticks });
    } else if (byPath && !byCategory) {
      add('', { item, ticks: item.ticks });
    } else {
      const byOwnHeading = new Map<string, number[]>();
      for (const group of byPath ? item.groups.keys() : groupsHolding(item, wanted)) {
        getOrCreate(byOwnHeading, (byCategory && item.groups[group]?.category) || 'Edits', () => []).push(group);
      }
      for (const [heading, groups] of byOwnHeading)
        add(heading, { item, groups: new Set(groups), ticks: groups.map((group) => item.ticks[group] ?? -1) });
    }
  });
  if (!byCategory) return byHeading.get('') ?? [];
  return [...byHeading].flatMap(([category, members]): Slice[] => [
    { category, members, ticks: members.flatMap(({ ticks }) => ticks) },
    ...members,
  ]);
}

function groupsHolding(item: TextItem, wanted: string): number[] {
  const { text } = item.base;
  const around = ([start, end]: readonly [number, number]): string =>
    (text
      .slice(Math.max(start - filterReach, 0), start)
      .split(/[\r\n]/)
      .at(-1) ?? '') +
    text.slice(start, end) +
    (/^[^\r\n]*/.exec(text.slice(end, end + filterReach))?.[0] ?? '');
  return item.steps.stretches().flatMap((stretches, group) => {
    const texts = [item.groups[group]?.name, item.steps.firstEditOf(group)?.text, ...stretches.map(around)];
    return texts.some((each) => each?.toLowerCase().includes(wanted)) ? group : [];
  });
}

export function stateOf(on: number, all: number): CheckState {
  return on === 0 ? 'off' : on === all ? 'on' : 'mixed';
}

/** The ticks of a section that will be applied. */
export function activeIn(proposal: Proposal, slice: Slice): number {
  if (!slice.item) return slice.members.reduce((sum, member) => sum + activeIn(proposal, member), 0);
  const active = proposal.activeTicks(slice.item);
  const own = slice.groups && new Set(slice.ticks);
  return own ? active.filter((tick) => own.has(tick)).length : active.length;
}

/** @param on See `activeIn`. */
export function describeSlice(slice: Slice, on: number, naming: Naming): Section {
  const all = slice.ticks.length;
  const state = stateOf(on, all);
  if (!slice.item)
    return {
      kind: 'category',
      name: visible(slice.category),
      folder: '',
      note: counted(slice.members.length, 'file'),
      state,
      rowCount: 0,
    };
  const { item } = slice;
  const [, folder = '', name = ''] = /^(?:(.*)\/)?([^/]*)$/s.exec(visible(naming.shorten(item.location))) ?? [];
  const message = item.problem?.message.replaceAll(
    `'${item.problem.location}'`,
    () => `'${naming.shorten(item.problem?.location ?? '')}'`,
  );
  const common = {
    name,
    folder,
    state,
    problem: message === undefined ? undefined : { message, stale: item.problem?.kind === 'stale' },
  };
  if (item.kind === 'text') {
    const unsaved = item.base.document?.dirty ? ' · unsaved' : '';
    return {
      ...common,
      kind: 'edit',
      note: `${on === all ? '' : `${on.toLocaleString('en')} of `}${counted(all, 'edit')}${unsaved}`,
      rowCount: all * (2 * contextLines + 3) - 1,
    };
  }
  const { part, content } = item;
  const what = item.folder
    ? `folder${content ? `, ${counted(content.filter(({ type }) => type !== 'folder').length, 'file')}` : ''}`
    : 'file';
  const rowCount = content || part.kind === 'refused' ? 3 : 0;
  switch (part.kind) {
    case 'move':
    case 'copy':
      return {
        ...common,
        kind: part.kind,
        note: `${part.kind === 'move' ? 'moves' : 'is copied'} to ${visible(naming.shorten(part.to))}`,
        rowCount: 0,
      };
    case 'create':
    case 'createFolder':
      return { ...common, kind: 'create', note: `new ${what}`, rowCount };
    case 'delete':
      return { ...common, kind: 'delete', note: `deleted ${what}`, rowCount };
    case 'mode':
      return { ...common, kind: 'mode', note: part.executable ? 'made executable' : 'no longer executable', rowCount };
    case 'write':
      return { ...common, kind: 'edit', note: 'all bytes replaced', rowCount };
    default:
      return { ...common, kind: 'refused', note: part.name ?? 'cannot be done', rowCount };
  }
}

export function sliceOutline(slice: Slice, naming: Naming): OutlineRow[] {
  if (!slice.item) return [];
  return slice.item.kind === 'text' ? outlineOf(slice.item, slice.groups) : partOutline(slice.item, naming);
}

/** The text of the one file that a part creates or deletes; undefined for a folder, a link or a binary file. */
export function contentText({ content, location }: PartItem, naming: Pick<Naming, 'encodingFor'>): string | undefined {
  const [first] = content ?? [];
  return first?.type === 'file' ? decodeFile(first.bytes, naming.encodingFor(location))?.text : undefined;
}

function partOutline(item: PartItem, naming: Naming): OutlineRow[] {
  const { part, content = [] } = item;
  if (part.kind === 'refused') {
    const kinds: Record<string, OutlineRow['kind']> = { '+': 'added', '-': 'removed' };
    return (part.lines ?? []).map((line) => ({
      kind: kinds[line.charAt(0)] ?? 'context',
      text: line.slice(1),
      line: 1,
    }));
  }
  if (part.kind !== 'create' && part.kind !== 'delete') return [];
  const kind = part.kind === 'create' ? 'added' : 'removed';
  const text = contentText(item, naming);
  if (text !== undefined) return wholeFileOutline(text, kind);
  return content.flatMap((each): OutlineRow[] => {
    const detail =
      each.type === 'link'
        ? `link to ${each.target}`
        : each.type === 'file'
          ? `${each.path.length === 0 ? 'binary, ' : ''}${sizeInWords(each.bytes.length)}`
          : undefined;
    return detail === undefined ? [] : [{ kind, text: `${each.path.join('/')} (${detail})`.trim(), line: 1 }];
  });
}
