import type { FilterServices } from '../filters/conditions';
import type { Listen } from '../../util/events';
import type { ConflictStyle } from './conflictNames';

/** A first reading of a flattened folder, while it runs. */
export interface Scan {
  readonly name: string;
  readonly done: Promise<unknown>;
  filesSoFar(): number;
  cancel(): void;
}

/** What the trees need from the world around them. */
export interface TreeServices extends FilterServices {
  /** Where the user's own git exclude file is, or would be. */
  readonly userIgnoreFile: () => Promise<string>;
  /** Tells the locations whose git state has changed. */
  readonly onDidChangeGitState: Listen<readonly string[]>;
  /** False for a tree that is read once and dropped. */
  readonly watching?: boolean;
  conflictStyle(): ConflictStyle;
  scanStarted(scan: Scan): void;
  /** For failures of work that nobody waits for. */
  logError(error: unknown): void;
}
