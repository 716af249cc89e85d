import type { Uri, WorkspaceEdit } from 'vscode';
import type { ProblemKind, SaveMode } from '../core/changes/terms';
import type { ClipRequest, Edit, EditGroup, Region, Step } from '../core/edits/types';

/** Pure functions. Each throws an error named `MalformedEditError` for a malformed tree. */
export interface Edits {
  apply(
    text: string,
    edit: Edit,
    groups?: EditGroup[],
  ): { text: string; regions: Record<number, Region | null>; undo: Edit };
  clip(text: string, edit: Edit, groups: EditGroup[], clip: ClipRequest): { current: string; preview: string };
  /**
   * Applies several trees in sequence. `switched` turns groups, counted through all steps, on or off afterwards: later
   * steps are rebased, and `blocked` lists the groups that went off because they depended on a switched one.
   */
  applySteps(
    text: string,
    steps: Step[],
    switched?: Record<number, boolean>,
  ): { text: string; undo: Edit; blocked: { group: number; reason: string }[] };
  clipSteps(text: string, steps: Step[], clip: ClipRequest): { current: string; preview: string };
}

/**
 * An inert value. A URI may be real, a Refold URI, or an untitled document's.
 *
 * Offsets count UTF-16 units, without a BOM, in the editor's text where the file is open and otherwise in the file's
 * own text, line ends as on disk. A composite's children run in order: each sees the paths and texts that the earlier
 * ones leave. With the `stamp` of a buffer, a text change is refused as stale unless the text is still that buffer's.
 */
export type Change = { name?: string } & (
  | { kind: 'text'; uri: Uri; edit: Edit; groups?: EditGroup[]; saveMode?: SaveMode; stamp?: string }
  | { kind: 'multiState'; uri: Uri; steps: Step[]; saveMode?: SaveMode; stamp?: string }
  /** With `overwrite`, a file that is there is written in place, and keeps its mode and links. */
  | { kind: 'create'; uri: Uri; contents: string | Uint8Array; overwrite?: boolean }
  | { kind: 'delete'; uri: Uri }
  | { kind: 'move' | 'copy'; from: Uri; to: Uri }
  | { kind: 'composite'; children: Change[] }
);

export interface Problem {
  message: string;
  uri?: Uri;
  kind?: ProblemKind;
}

/** An expected failure is returned, not thrown. It has changed nothing, but for the files that a `leftover` names. */
export type Outcome = { ok: true } | { ok: false; problems: Problem[] };

/** None of these calls waits for a dialog. */
export interface Changes {
  /** The signal is heeded up to the first write. */
  perform(change: Change, options?: { signal?: AbortSignal }): Promise<Outcome>;
  /** Resolves once the panel shows the change; rejects if the user cancels. A pending preview stays, in its own tab. */
  preview(change: Change): Promise<Preview>;
  /** The pending preview that was looked at last. */
  readonly pending: Preview | undefined;
  undo(): Promise<Outcome>;
  redo(): Promise<Outcome>;
  /** All of the edit, file operations too. Rejects, with the reason, if any of it cannot be carried over. */
  fromWorkspaceEdit(edit: WorkspaceEdit, name?: string): Promise<Change>;
}

export interface Preview {
  /** Real URIs of the files that the change touches. */
  readonly files: readonly Uri[];
  /** Ticks or unticks a whole file, or one of its groups by index. */
  setEnabled(file: Uri, enabled: boolean, group?: number): void;
  /**
   * The edits, folded by what they turn into what, the most common first. Each edit is widened to the whole words that
   * it touches (letters, marks, digits, `_` and `$`), and is in exactly one kind. The order holds for as long as the
   * edits do.
   */
  kinds(): Promise<{ before: string; after: string; count: number }[]>;
  setKindEnabled(index: number, enabled: boolean): void;
  /** Gives one edit, counted as for `setEnabled`, another new text. `\n` becomes the file's line end there. */
  reword(file: Uri, group: number, text: string): Promise<void>;
  textAfter(file: Uri): Promise<string>;
  apply(): Promise<Outcome>;
  discard(): void;
}
