import type { Event, Uri } from 'vscode';
import type { Aspect } from '../core/folders/aspects';
import type { Entry, Filter, Mark } from '../core/folders/definition/types';

export interface Folders {
  /** The top-level entries. Their URIs work with `workspace.fs` whether or not they are mounted. */
  roots(): Promise<{ name: string; uri: Uri }[]>;
  /** The real file or folder behind a Refold URI; undefined for a virtual folder. */
  locationOf(uri: Uri): Promise<Uri | undefined>;
  /** Every Refold URI that shows this real file. */
  aliasesOf(location: Uri): Promise<Uri[]>;
  /** Rereads the folders files and the disk, and assigns conflict names afresh. */
  refresh(): Promise<void>;
  /** What a Refold folder shows, in no particular order. */
  members(folder: Uri, also?: Also): Promise<FolderMember[]>;

  /** One batch for each operation or burst, in every folder that has been listed or refreshed. */
  readonly onDidChange: Event<DeltaBatch>;
  /** Like `onDidChange`, with hidden members or phantoms too. */
  onDidChangeWith(also: Also): Event<DeltaBatch>;

  // These edit `.vscode/refold.json` as the commands do, and reject with the reason where those would refuse.

  /** `parent` is a Refold folder, or a workspace folder for a top-level entry. Gives the entry's URI. */
  addEntry(parent: Uri, name: string, entry: Entry): Promise<Uri>;
  /** The definition of an entry, or the settings of a subfolder of one. */
  definitionOf(uri: Uri): Promise<Entry>;
  /** Sets each given key of an entry or a subfolder, and removes those given as undefined. */
  updateEntry(uri: Uri, changes: Partial<Entry>): Promise<void>;
  removeEntry(uri: Uri): Promise<void>;
  addFilter(folder: Uri, mode: 'include' | 'exclude', filter: Filter): Promise<void>;
  removeFilter(folder: Uri, mode: 'include' | 'exclude', filter: Filter): Promise<void>;
  /** Undefined removes the variable. */
  setVariable(workspaceFolder: Uri, name: string, value: string | undefined): Promise<void>;
  setMark(uri: Uri, mark: Mark, on: boolean): Promise<void>;
}

/** What comes only on request. */
export interface Also {
  /** Members marked `hidden` or `private`. */
  hidden?: boolean;
  /** In a folder of changed files, those that git knows and the disk has lost. */
  phantoms?: boolean;
}

export interface FolderMember {
  name: string;
  uri: Uri;
  type: 'file' | 'folder';
  kind: 'entry' | 'ordinary' | 'floating' | 'phantom';
  location?: Uri;
  /** Its own, and those of the folders that it is in. */
  marks: Mark[];
  /** For a phantom, the last version that git has. */
  lastVersion?: Uri;
}

/** A folder that is added or removed has one delta, and none for what is in it. */
export interface Delta {
  kind: 'added' | 'removed' | 'changed';
  uri: Uri;
  /** For a move made through Refold or VS Code: a Refold URI if the other end shows, else the real one. */
  movedFrom?: Uri;
  movedTo?: Uri;
  /** For `changed`. */
  what?: Aspect[];
  hidden?: true;
  phantom?: true;
}

/** At most one delta for each URI. */
export interface DeltaBatch extends ReadonlyArray<Delta> {
  /** The delta of exactly this URI. */
  lookup(uri: Uri): Delta | undefined;
  /**
   * Visits, parents first, every delta and every folder on the way to one; such a folder may have no delta of its own.
   * Returning false leaves out what is below.
   */
  walk(visit: (uri: Uri, delta: Delta | undefined) => boolean | void): void;
}
