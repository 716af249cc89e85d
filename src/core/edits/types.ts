// Offsets and lengths count UTF-16 code units. Every offset in a tree refers to the text before the tree is applied.

export type Region = [offset: number, length: number];

export type Edit = { id?: number; children?: Edit[] } & (
  | { kind: 'multi'; offset?: number; length?: number }
  | { kind: 'insert'; offset: number; text: string }
  | { kind: 'delete' | 'marker'; offset: number; length: number }
  | { kind: 'replace'; offset: number; length: number; text: string }
  | { kind: 'moveSource' | 'copySource'; offset: number; length: number; pair: number }
  | { kind: 'moveTarget' | 'copyTarget'; offset: number; pair: number }
);

/** Edits, by id, that are switched on and off together. */
export interface EditGroup {
  name: string;
  edits: number[];
  enabled?: boolean;
  /** A heading that the preview can group by. */
  category?: string;
}

/** One tree of a multi-state change. Its offsets refer to the text that the enabled groups of the earlier steps leave. */
export interface Step {
  edit: Edit;
  groups?: EditGroup[];
}

export interface ClipRequest {
  /** The groups to show, by index; those of several steps are counted through. */
  groups: number[];
  region: Region;
  /** Whether to widen the region to whole lines, and then by `surround` lines each way. */
  expand: boolean;
  surround: number;
}
