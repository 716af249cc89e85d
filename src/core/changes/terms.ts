/** `keep`, the default, saves a file that had no unsaved edits, and leaves one that had unsaved. */
export type SaveMode = 'keep' | 'save' | 'leaveDirty';

/** `leftover` names a file that a failed change could not put back; the message says where its original is. */
export type ProblemKind =
  | 'stale'
  | 'missing'
  | 'occupied'
  | 'readOnly'
  | 'unsaved'
  | 'tooLarge'
  | 'invalid'
  | 'noTrash'
  | 'cancelled'
  | 'failed'
  | 'leftover';
