// What the extension and the preview panel's page say to each other. The page knows nothing else of the extension.

import { themeKinds, type ThemeKind } from '../colours/types';
import { isQuery, type Query, type QueryHistory } from '../search/query';

export type CheckState = 'on' | 'off' | 'mixed';

export function stateOf(on: number, all: number): CheckState {
  return on === 0 ? 'off' : on === all ? 'on' : 'mixed';
}

/** A file, a file operation or a category heading, with the rows below it. */
export interface Section {
  readonly kind: 'edit' | 'create' | 'delete' | 'move' | 'copy' | 'mode' | 'refused' | 'category' | 'matches';
  readonly name: string;
  readonly folder: string;
  readonly note: string;
  /** How many of its ticks will be applied, and how many it has. */
  readonly on: number;
  readonly all: number;
  readonly state: CheckState;
  readonly problem?: { readonly stale: boolean; readonly message: string };
  /** Something to know of it that does not stand in the way. */
  readonly remark?: string;
  /** Set while it has nothing to show, as the other sections are ticked. */
  readonly hidden?: boolean;
  /** An estimate until its rows are asked for. */
  readonly rowCount: number;
}

/** `unified` has old lines above new ones, `compact` one line an edit, and `split` old and new side by side. */
export const forms = ['unified', 'compact', 'split'] as const;
export type Form = (typeof forms)[number];

/** With fewer, `split` gives way to `unified`. */
export const columnsToSplit = 100;

/** A stretch of a line; `true` if it is one of the words that differ. In an `inline` row, the words that go are `old`. */
export type Span = readonly [text: string, changed?: boolean | 'old', colour?: string];

export type Selection = readonly [column: number, lines: number, endColumn: number];

export interface Row {
  /**
   * An `edit` row names one of several edits in the lines below it, and a `gap` stands for lines left out. A `pair` is a
   * line beside the one that replaces it, and `inline` one edit with its old and new words.
   */
  readonly kind: 'context' | 'removed' | 'added' | 'edit' | 'gap' | 'match' | 'pair' | 'inline';
  readonly spans: readonly Span[];
  /** Of a pair. */
  readonly newSpans?: readonly Span[];
  /** Of an inline edit: what else there is to know of it. */
  readonly note?: string;
  /** Set for a gap whose lines can be shown. */
  readonly opens?: boolean;
  /** From 1. */
  readonly oldLine?: number;
  readonly newLine?: number;
  /** The line of the old text to open the file at. */
  readonly line: number;
  /** Of a match: its first column, how many lines further it ends, and its last column. */
  readonly selection?: Selection;
  /** The edit that the row belongs to. `box` is set on the row that shows its checkbox. */
  readonly tick?: {
    readonly id: number;
    readonly on: boolean;
    readonly box: boolean;
    readonly label: string;
    readonly blocked: boolean;
    /** Its new text, if the user may give it another; and whether they have. Only beside the box. */
    readonly wording?: string;
    readonly reworded?: boolean;
  };
}

export interface KindRow {
  readonly before: string;
  readonly after: string;
  readonly count: number;
  /** How many of them are ticked. */
  readonly on: number;
}

/** The kinds of a change, of which the page has only those around what it shows. */
export interface KindList {
  /** Numbers the orders that they have had. */
  readonly version: number;
  readonly count: number;
  readonly edits: number;
  readonly from: number;
  readonly rows: readonly KindRow[];
  /** The one that the list of files is narrowed to. Its index is -1 once all its edits have been reworded. */
  readonly opened?: { readonly index: number; readonly before: string; readonly after: string };
}

/** What the preview is doing, and what it offers. */
export interface Status {
  readonly actions: readonly Action[];
  /** Options of the refactoring. Turning one works it out again. */
  readonly switches: readonly { readonly label: string; readonly on: boolean }[];
  readonly busy?: string;
  /** Of a past change: when it was applied, and whether it has been undone. */
  readonly fate?: string;
  /** Why the last Apply or other action failed. */
  readonly failure?: string;
  /** Of a find and replace. */
  readonly search?: {
    /** That of the query which the rest is about. */
    readonly version: number;
    readonly scope: string;
    readonly problem?: { readonly step: number; readonly message: string };
  };
}

export interface Summary extends Status {
  readonly name: string;
  readonly counts: string;
  readonly state: CheckState;
  /** Why Apply cannot be used now. */
  readonly obstacle?: string;
  /** A warning that Apply does more than the filter shows. */
  readonly hiddenByFilter?: string;
  readonly hasCategories: boolean;
  /** The one that the user has chosen, and the one that the rows are in. */
  readonly forms: { readonly chosen: Form; readonly shown: Form };
  /** Set for a search. */
  readonly matchesOnly: boolean;
  /** Set for a search and for a past change, which have nothing to tick or apply. */
  readonly readOnly: boolean;
  readonly notes: readonly string[];
  /** What the refactoring passed over, and why. */
  readonly skipped: readonly string[];
  readonly skippedCount: number;
  readonly skippedInShort?: string;
}

export interface Finished {
  readonly title: string;
  readonly counts: string;
  /** A `link` follows its text, and opens a file. */
  readonly lines: readonly { readonly text: string; readonly link?: string; readonly rest?: string }[];
  /** The first of the errors that language servers have newly reported, and how many there are. */
  readonly errors: readonly { readonly link: string; readonly message: string; readonly mayBeOld?: boolean }[];
  readonly errorCount: number;
  /** How many of them are in files that were not open before. */
  readonly mayBeOldCount: number;
  readonly undone: boolean;
  readonly action?: 'undo' | 'redo';
  readonly failure?: string;
}

export type HostMessage =
  /** A part of a list that is not shown yet. `layout` numbers the lists, and a message about an earlier one is dropped. */
  | { readonly type: 'sections'; readonly layout: number; readonly sections: readonly Section[] }
  /** `show` puts the list that has been sent in place of the last. Both bring the sections that have changed since. */
  | {
      readonly type: 'show' | 'update';
      /** Set if a new list has the sections of the last in another form, so that the page can keep its place. */
      readonly sameSections?: boolean;
      readonly layout: number;
      readonly summary: Summary;
      readonly sections: readonly (readonly [number, Section])[];
    }
  | {
      readonly type: 'rows';
      readonly layout: number;
      readonly section: number;
      readonly count: number;
      readonly page: number;
      readonly rows: readonly Row[];
      /** Set if the colours of some are not known yet. */
      readonly isPlain: boolean;
    }
  /** Fills the fields of a find and replace. From then on they are the page's. */
  | { readonly type: 'query'; readonly query: Query; readonly version: number; readonly history: QueryHistory }
  | { readonly type: 'kinds'; readonly kinds: KindList }
  /** The width has changed, and with it the text of the rows. */
  | { readonly type: 'outdated'; readonly layout: number }
  /** The page keeps this for VS Code, which hands it back after a reload. */
  | { readonly type: 'id'; readonly id: string }
  | { readonly type: 'finished'; readonly finished: Finished };

export const rowsPerPage = 100;

const actions = [
  'apply',
  'applyTooEarly',
  'discard',
  'diffAll',
  'copyPatch',
  'recompute',
  'chooseScope',
  'searchAgain',
  'makeWritable',
  'undo',
  'redo',
] as const;
export type Action = (typeof actions)[number];

export type PageMessage =
  | { readonly type: 'ready' }
  /** The page shows all that it has been sent. */
  | { readonly type: 'painted'; readonly layout: number }
  | { readonly type: 'action'; readonly action: Action }
  /** Each has a higher version than the last. */
  | { readonly type: 'query'; readonly version: number; readonly query: Query }
  | { readonly type: 'switch'; readonly index: number; readonly on: boolean }
  | { readonly type: 'view'; readonly filter: string; readonly byCategory: boolean; readonly columns: number }
  /** Of the page that follows Apply. */
  | { readonly type: 'openLine' | 'openError'; readonly index: number }
  | { readonly type: 'form'; readonly form: Form }
  | { readonly type: 'theme'; readonly id: string; readonly kind: ThemeKind }
  /** Asks for the colours of a page of rows, which is on screen. */
  | { readonly type: 'colours'; readonly layout: number; readonly section: number; readonly page: number }
  | { readonly type: 'rows'; readonly layout: number; readonly section: number; readonly page: number }
  | { readonly type: 'openGap'; readonly layout: number; readonly section: number; readonly row: number }
  /** Asks for the kinds around one. */
  | { readonly type: 'kinds'; readonly index: number }
  | { readonly type: 'tickKind'; readonly version: number; readonly index: number; readonly on: boolean }
  /** An index of -1 shows all edits again. */
  | { readonly type: 'openKind'; readonly version: number; readonly index: number }
  /** With `reset`, the text does not count. */
  | {
      readonly type: 'reword';
      readonly layout: number;
      readonly section: number;
      readonly tick: number;
      readonly text: string;
      readonly reset: boolean;
    }
  | {
      readonly type: 'tickSections';
      readonly layout: number;
      readonly sections: readonly number[];
      readonly on: boolean;
    }
  /** A section of -1 is all of them, and a tick of -1 all in the section. */
  | {
      readonly type: 'tick';
      readonly layout: number;
      readonly section: number;
      readonly tick: number;
      readonly on: boolean;
    }
  | {
      readonly type: 'open';
      readonly layout: number;
      readonly section: number;
      readonly line: number;
      readonly diff: boolean;
      readonly selection?: Selection;
    };

const shapes: Record<PageMessage['type'], Record<string, 'string' | 'boolean' | 'integer'>> = {
  ready: {},
  painted: { layout: 'integer' },
  action: { action: 'string' },
  query: { version: 'integer' },
  switch: { index: 'integer', on: 'boolean' },
  view: { filter: 'string', byCategory: 'boolean', columns: 'integer' },
  rows: { layout: 'integer', section: 'integer', page: 'integer' },
  openLine: { index: 'integer' },
  openError: { index: 'integer' },
  form: { form: 'string' },
  theme: { id: 'string', kind: 'string' },
  colours: { layout: 'integer', section: 'integer', page: 'integer' },
  openGap: { layout: 'integer', section: 'integer', row: 'integer' },
  kinds: { index: 'integer' },
  tickKind: { version: 'integer', index: 'integer', on: 'boolean' },
  openKind: { version: 'integer', index: 'integer' },
  reword: { layout: 'integer', section: 'integer', tick: 'integer', text: 'string', reset: 'boolean' },
  tickSections: { layout: 'integer', on: 'boolean' },
  tick: { layout: 'integer', section: 'integer', tick: 'integer', on: 'boolean' },
  open: { layout: 'integer', section: 'integer', line: 'integer', diff: 'boolean' },
};

/** The page shows foreign text, so nothing that it says is taken on trust. It can name no path, only an index. */
export function isPageMessage(value: unknown): value is PageMessage {
  const fields = (typeof value === 'object' && value ? value : {}) as Record<string, unknown>;
  if (typeof fields.type !== 'string' || !Object.hasOwn(shapes, fields.type)) return false;
  const fits = Object.entries(shapes[fields.type as PageMessage['type']]).every(([key, type]) =>
    type === 'integer' ? Number.isSafeInteger(fields[key]) && Number(fields[key]) >= -1 : typeof fields[key] === type,
  );
  const { selection = [0, 0, 0] } = fields;
  if (
    !Array.isArray(selection) ||
    selection.length !== 3 ||
    !selection.every((each) => Number.isSafeInteger(each) && each >= 0)
  )
    return false;
  if (
    fields.type === 'tickSections' &&
    !(Array.isArray(fields.sections) && fields.sections.every(Number.isSafeInteger))
  )
    return false;
  if (fields.type === 'theme' && !(themeKinds as readonly unknown[]).includes(fields.kind)) return false;
  if (fields.type === 'form' && !(forms as readonly unknown[]).includes(fields.form)) return false;
  if (fields.type === 'query' && !isQuery(fields.query)) return false;
  return fits && (fields.type !== 'action' || (actions as readonly unknown[]).includes(fields.action));
}
