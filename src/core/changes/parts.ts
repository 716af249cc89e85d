import type { Revision } from '../edits/revision';
import type { Step } from '../edits/types';
import type { TrashUse } from './operations';
import { toProblem } from './problems';
import type { ProblemKind, SaveMode } from './terms';

export interface TextPart {
  readonly kind: 'text';
  readonly location: string;
  /** The text that the steps were written for. They are never applied to another. */
  readonly base: Revision;
  readonly steps: readonly Step[];
  /** `saveAsShown` is `save` without formatters, for what a preview has shown. */
  readonly saveMode?: SaveMode | 'saveAsShown';
  /** Set if the user has seen the line ends of the new text, so that an editor may not even them out. */
  readonly verbatim?: boolean;
}

/** Something that a refactoring should do and cannot. A preview shows it, with its `lines`, and it must be unticked. */
export interface RefusedPart {
  readonly kind: 'refused';
  readonly location: string;
  readonly reason: string;
  readonly problem?: ProblemKind;
  /** Each starts with `+`, `-` or a space. */
  readonly lines?: readonly string[];
  /** What it should have changed. Later parts were written for its result, so those that use these need it. */
  readonly holds?: readonly string[];
}

/** A `stamp` is that of `contentStamp`, for what the part destroys. */
export type FilePart =
  | {
      readonly kind: 'create';
      readonly location: string;
      readonly contents: string | Uint8Array;
      readonly mode?: number;
    }
  | { readonly kind: 'createFolder'; readonly location: string }
  /** Makes a symbolic link. With `replaces`, the link with that target gives way to it. */
  | { readonly kind: 'link'; readonly location: string; readonly target: string; readonly replaces?: string }
  | { readonly kind: 'mode'; readonly location: string; readonly executable: boolean }
  /** Replaces all bytes of a file. `force` does so as another program would, whatever an editor holds. */
  | {
      readonly kind: 'write';
      readonly location: string;
      readonly bytes: Uint8Array;
      readonly stamp?: string;
      readonly force?: boolean;
    }
  /** `confirmed` means that the user has heard of unsaved edits and read-only files. */
  | {
      readonly kind: 'delete';
      readonly location: string;
      readonly stamp?: string;
      readonly trash?: TrashUse;
      readonly confirmed?: boolean;
    }
  /** `announce` lets other extensions hear of the move and add edits of their own, so a preview asks first. */
  | { readonly kind: 'move' | 'copy'; readonly from: string; readonly to: string; readonly announce?: boolean };

/** One thing that a change does. Each part sees the paths and texts that the earlier ones leave. */
export type Part = { readonly name?: string } & (TextPart | RefusedPart | FilePart);

export interface PartList {
  readonly name: string;
  readonly parts: readonly Part[];
}

export function locationOfPart(part: Part): string {
  return 'location' in part ? part.location : part.from;
}

/** Stands in for a change of a file that could not be worked out. */
export function refusal(location: string, error: unknown): RefusedPart {
  const { kind, message } = toProblem(error, location);
  return { kind: 'refused', location, reason: message, problem: kind, holds: [location] };
}
