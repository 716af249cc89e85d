// What the extension and the preview panel's page say to each other. The page knows nothing else of the extension.

import { isQuery, type Query, type QueryHistory } from '../search/query';

export type CheckState = 'on' | 'off' | 'mixed';

/** A file, a file operation or a category heading, with the rows below it. */
export interface Section {
  readonly kind: 'edit' | 'create' | 'delete' | 'move' | 'copy' | 'mode' | 'refused' | 'category' | 'matches';
  readonly name: string;
  readonly folder: string;
  readonly note: string;
  readonly state: CheckState;
  readonly problem?: { readonly stale: boolean; readonly message: string };
  /** Something to know of it that does not stand in the way. */
  readonly remark?: string;
  /** Set while it has nothing to show, as the other sections are ticked. */
  readonly hidden?: boolean;
  /** An estimate until its rows are asked for. */
  readonly rowCount: number;
}

/** A stretch of a line; `true` if it is one of the words that differ. */
export type Span = readonly [text: string, changed?: boolean];

export type Selection = readonly [column: number, lines: number, endColumn: number];

export interface Row {
  /** An `edit` row names one of several edits in the lines below it, a `gap` stands for lines left out. */
  readonly kind: 'context' | 'removed' | 'added' | 'edit' | 'gap' | 'match';
  readonly spans: readonly Span[];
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
  };
}

/** What the preview is doing, and what it offers. */
export interface Status {
  readonly actions: readonly Action[];
  /** Options of the refactoring. Turning one works it out again. */
  readonly switches: readonly { readonly label: string; readonly on: boolean }[];
  readonly busy?: string;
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
  /** Set for a search, which has nothing to tick or apply. */
  readonly matchesOnly: boolean;
  readonly notes: readonly string[];
  /** What the refactoring passed over, and why. */
  readonly skipped: readonly string[];
  readonly skippedCount: number;
  readonly skippedInShort?: string;
}

export interface Finished {
  readonly title: string;
  readonly counts: string;
  readonly lines: readonly string[];
  readonly action?: 'undo' | 'redo';
  readonly failure?: string;
}

export type HostMessage =
  /** `layout` numbers the list of sections. A message about an earlier one is dropped. */
  | {
      readonly type: 'sections';
      readonly layout: number;
      readonly summary: Summary;
      readonly sections: readonly Section[];
    }
  | {
      readonly type: 'update';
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
    }
  /** Fills the fields of a find and replace. From then on they are the page's. */
  | { readonly type: 'query'; readonly query: Query; readonly version: number; readonly history: QueryHistory }
  | { readonly type: 'finished'; readonly finished: Finished };

export const rowsPerPage = 100;

const actions = [
  'apply',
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
  | { readonly type: 'painted' }
  | { readonly type: 'action'; readonly action: Action }
  /** Each has a higher version than the last. */
  | { readonly type: 'query'; readonly version: number; readonly query: Query }
  | { readonly type: 'switch'; readonly index: number; readonly on: boolean }
  | { readonly type: 'view'; readonly filter: string; readonly byCategory: boolean; readonly columns: number }
  | { readonly type: 'rows'; readonly layout: number; readonly section: number; readonly page: number }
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
  painted: {},
  action: { action: 'string' },
  query: { version: 'integer' },
  switch: { index: 'integer', on: 'boolean' },
  view: { filter: 'string', byCategory: 'boolean', columns: 'integer' },
  rows: { layout: 'integer', section: 'integer', page: 'integer' },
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
  if (fields.type === 'query' && !isQuery(fields.query)) return false;
  return fits && (fields.type !== 'action' || (actions as readonly unknown[]).includes(fields.action));
}
