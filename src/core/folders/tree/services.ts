import type { FilterServices } from '../filters/conditions';
import type { Repositories } from '../filters/repositories';
import type { Listen } from '../../util/events';
import type { WorkerPool } from '../../workers/pool';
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
  readonly repositories: Repositories;
  /** Tells the locations whose git state has changed. */
  readonly onDidChangeGitState: Listen<readonly string[]>;
  /** Without one, all folders are read through `disk`. */
  readonly pool?: WorkerPool;
  /** False for a tree that is read once and dropped. */
  readonly watching?: boolean;
  conflictStyle(): ConflictStyle;
  scanStarted(scan: Scan): void;
  /** For failures of work that nobody waits for. */
  logError(error: unknown): void;
}
