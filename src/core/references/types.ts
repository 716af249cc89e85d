import type { Move } from '../folders/deltas';

/** Offsets count UTF-16 units. */
export type Span = readonly [start: number, end: number];

export interface Spelling {
  /** One for each span. Without them, the reference stays as it is. */
  readonly texts?: readonly string[];
  /** What the user must see to. */
  readonly remark?: string;
}

/** How a reference reads for each way to tick the moves. `move` is an index into them. */
export type Spellings = Spelling | { readonly move: number; readonly done: Spellings; readonly undone: Spellings };

/** Says under which heading a reference is listed, and whether it is ticked. */
export type Standing = 'sure' | 'includeFolder' | 'setting' | 'doubtful' | 'mention';

/** Spans that name a file, and that some moves would change. They tick together. */
export interface Reference {
  readonly spans: readonly Span[];
  readonly spellings: Spellings;
  readonly standing: Standing;
  /** Why it is doubtful. */
  readonly reason?: string;
}

/** All locations are real, and spelt as `Paths.exact.key` spells them. */
export interface ScanSetup {
  readonly moves: readonly Move[];
  /** The folders that are searched. */
  readonly roots: readonly string[];
  /** The files in them, joined by NUL: one string reaches a worker much faster than many. */
  readonly files: string;
  readonly unsaved: ReadonlyMap<string, string>;
}

export interface ScanInput {
  readonly location: string;
  readonly encoding: string;
  /** Stands in for what the file holds. */
  readonly text?: string;
}

export type FileReferences = { readonly location: string } & (
  | { readonly text: string; readonly references: readonly Reference[] }
  | { readonly failure: string }
  /** Of a file that a finder consulted, and could not use in whole. */
  | { readonly flaw: string }
  | { readonly link: true }
);
