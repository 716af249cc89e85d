import {
  rowsPerPage,
  type Finished,
  type HostMessage,
  type KindList,
  type PageMessage,
  type Row,
  type Section,
  type Summary,
} from '../core/preview/messages';
import type { Query, QueryHistory } from '../core/search/query';

export interface RowPage {
  readonly rows: readonly Row[];
  /** An outdated page stays on screen until its successor arrives. */
  readonly outdated: boolean;
  /** Set if its colours are yet to be asked for. */
  readonly isPlain?: boolean;
}

/** All that the extension has told the page. */
export interface State {
  readonly layout: number;
  /** The first layout that had these sections. */
  readonly list: number;
  readonly summary?: Summary;
  readonly sections: readonly Section[];
  /** As much of the next list as has arrived. */
  readonly coming?: { readonly layout: number; readonly sections: readonly Section[] };
  /** The real number of rows, for the sections whose rows have been asked for. */
  readonly counts: ReadonlyMap<number, number>;
  readonly pages: ReadonlyMap<string, RowPage>;
  readonly kinds?: KindList;
  readonly finished?: Finished;
  /** Of a find and replace: what its fields hold. */
  readonly form?: { readonly query: Query; readonly version: number; readonly history: QueryHistory };
}

export const initialState: State = { layout: 0, list: 0, sections: [], counts: new Map(), pages: new Map() };

const keptPages = 200;

export function pageKey(section: number, row: number): string {
  return `${section}:${Math.floor(row / rowsPerPage)}`;
}

export function rowAt({ pages }: State, section: number, row: number): Row | undefined {
  return pages.get(pageKey(section, row))?.rows[row % rowsPerPage];
}

/** A tick of an edit, a kind or some files that has been sent to the extension. */
export type OwnTick = Extract<PageMessage, { type: 'tick' | 'tickKind' | 'tickSections' }>;

export function reduce(state: State, message: Exclude<HostMessage, { type: 'id' }> | OwnTick): State {
  if (message.type === 'finished') return { ...initialState, finished: message.finished };
  if (message.type === 'query') return { ...state, form: message };
  if (message.type === 'kinds') return { ...state, kinds: message.kinds };
  if (message.type === 'tickKind') return { ...state, kinds: state.kinds && withKindTick(state.kinds, message) };
  const { layout } = message;
  const coming = state.coming?.layout === layout ? state.coming.sections : [];
  if (message.type === 'sections') return { ...state, coming: { layout, sections: coming.concat(message.sections) } };
  if (message.type === 'show')
    return reduce(
      {
        ...initialState,
        form: state.form,
        kinds: state.kinds,
        layout,
        list: message.sameSections ? state.list : layout,
        sections: coming,
      },
      { ...message, type: 'update' },
    );
  if (layout !== state.layout) return state;
  if (message.type === 'outdated')
    return { ...state, pages: new Map([...state.pages].map(([key, page]) => [key, { ...page, outdated: true }])) };
  if (message.type === 'tick') return withTick(state, message);
  if (message.type === 'tickSections') {
    const [own, { on }] = [new Set(message.sections), message];
    const ticked = (section: Section): Section => ({ ...section, on: on ? section.all : 0, state: on ? 'on' : 'off' });
    return { ...state, sections: state.sections.map((section, index) => (own.has(index) ? ticked(section) : section)) };
  }
  if (message.type === 'rows') {
    const key = pageKey(message.section, message.page * rowsPerPage);
    const others = [...state.pages].filter(([each]) => each !== key).slice(-keptPages);
    const counts =
      state.counts.get(message.section) === message.count
        ? state.counts
        : new Map(state.counts).set(message.section, message.count);
    return {
      ...state,
      counts,
      pages: new Map(others).set(key, { rows: message.rows, outdated: false, isPlain: message.isPlain }),
    };
  }
  const changed = new Map(message.sections);
  const pages = [...state.pages].map(
    ([key, page]) => [key, changed.has(parseInt(key)) ? { ...page, outdated: true } : page] as const,
  );
  const sections =
    changed.size === 0 ? state.sections : state.sections.map((section, index) => changed.get(index) ?? section);
  // A section whose edits come and go with a move has another number of rows each time.
  const isResized = (index: number): boolean =>
    changed.has(index) && changed.get(index)?.rowCount !== state.sections[index]?.rowCount;
  const counts = [...changed.keys()].some(isResized)
    ? new Map([...state.counts].filter(([index]) => !isResized(index)))
    : state.counts;
  return { ...state, summary: message.summary, sections, counts, pages: new Map(pages) };
}

function withKindTick(kinds: KindList, { index, on }: OwnTick & { type: 'tickKind' }): KindList {
  const rows = kinds.rows.map((row, offset) =>
    kinds.from + offset === index ? { ...row, on: on ? row.count : 0 } : row,
  );
  return { ...kinds, rows };
}

/** Shows a tick at once. Its rows count as outdated, so the extension's word follows even if it refuses the tick. */
function withTick(state: State, { section, tick, on }: OwnTick & { type: 'tick' }): State {
  const ticked = (row: Row): Row => (row.tick?.id === tick ? { ...row, tick: { ...row.tick, on } } : row);
  const pages = [...state.pages].map(
    ([key, page]) => [key, parseInt(key) === section ? { rows: page.rows.map(ticked), outdated: true } : page] as const,
  );
  return { ...state, pages: new Map(pages) };
}
