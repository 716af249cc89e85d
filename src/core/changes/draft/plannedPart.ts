import type { DiskItem } from '../operations';
import type { Part } from '../parts';
import type { Problem } from '../problems';

/** A part in a draft, with what the draft found out about it. */
export interface PlannedPart {
  readonly index: number;
  readonly part: Part;
  /** The earlier parts whose files, texts or free names it uses, and those that its author named. */
  readonly needs: Set<PlannedPart>;
  /** The real locations of what it acts on and of where that goes, when its turn comes. */
  location: string;
  destination?: string;
  /** Whether it acts on a folder. */
  folder?: boolean;
  /** What it creates, deletes or writes over. */
  items?: readonly DiskItem[];
  problem?: Problem;
}
