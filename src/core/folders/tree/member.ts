import type { Aspect } from '../aspects';

/** Something that a folder shows. */
export interface Member {
  /** The name that it shows under. */
  readonly name: string;
  readonly type: 'file' | 'folder';
  /**
   * An `entry` stands in the folders file. An `ordinary` member is below a linked folder, and a `floating` one is in
   * a flattened folder.
   */
  readonly kind: 'entry' | 'ordinary' | 'floating';
  /** Undefined for a virtual folder, and for a link whose target cannot be worked out. */
  readonly location: string | undefined;
}

/** The names from a top-level entry down to a member. */
export type ShownPath = readonly string[];

export interface TreeDelta {
  readonly kind: 'added' | 'removed' | 'changed';
  readonly path: ShownPath;
  readonly member: Member;
  /** For `changed`. */
  readonly what?: readonly Aspect[];
  /** For a replacement, what the name stood for. */
  readonly before?: Member;
  readonly hidden?: boolean;
  readonly phantom?: boolean;
}
