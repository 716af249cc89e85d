import type { Step } from '../edits/types';
import type { ProblemKind, SaveMode } from './terms';
import type { TextSnapshot } from './text/snapshot';

export interface TextPart {
  readonly kind: 'text';
  readonly location: string;
  readonly steps: readonly Step[];
  readonly saveMode?: SaveMode;
  /** The stamp of the text that the steps were written for. */
  readonly stamp?: string;
  /** That text itself, where a preview has read it. */
  readonly base?: TextSnapshot;
}

/** One thing that a change does. Each part sees the paths and texts that the earlier ones leave. */
export type Part = { readonly name?: string } & (
  | TextPart
  | {
      readonly kind: 'create';
      readonly location: string;
      readonly contents: string | Uint8Array;
      readonly mode?: number;
    }
  | { readonly kind: 'mode'; readonly location: string; readonly executable: boolean }
  /** Something that a refactoring should do and cannot. A preview shows it, with its `lines`, and it must be unticked. */
  | { readonly kind: 'refused'; readonly location: string; readonly reason: string; readonly lines?: readonly string[] }
  | { readonly kind: 'createFolder'; readonly location: string }
  /** Replaces a file's bytes as another program would, whatever an editor holds. */
  | { readonly kind: 'write'; readonly location: string; readonly bytes: Uint8Array; readonly stamp?: string }
  /** `stamp` is that of `contentStamp`. `confirmed` means that the user has heard of unsaved edits and read-only files. */
  | {
      readonly kind: 'delete';
      readonly location: string;
      readonly stamp?: string;
      readonly trash?: boolean;
      readonly confirmed?: boolean;
    }
  /** `announce` lets other extensions hear of the move even if no editor is open on it. */
  | { readonly kind: 'move' | 'copy'; readonly from: string; readonly to: string; readonly announce?: boolean }
);

export interface PartList {
  readonly name: string;
  readonly parts: readonly Part[];
}

export interface Problem {
  readonly kind: ProblemKind;
  /** Names the file, the cause and the next step. */
  readonly message: string;
  readonly location?: string;
  /** The index of the part that has it. */
  readonly part?: number;
}

export type Result = { readonly ok: true } | { readonly ok: false; readonly problems: readonly Problem[] };

/** Carries a problem from where it is found to where problems are gathered. */
export class ProblemError extends Error {
  constructor(
    readonly kind: ProblemKind,
    message: string,
    readonly location?: string,
  ) {
    super(message);
  }
}
