// The public types. Other extensions get a `RefoldApi` by activating `refold.refold`.
import type { Event, Uri } from 'vscode';

export interface RefoldApi {
  readonly folders: Folders;
}

export interface Folders {
  /** The top-level entries. Their URIs work with `workspace.fs` whether or not they are mounted. */
  roots(): Promise<{ name: string; uri: Uri }[]>;
  /** The real file or folder behind a Refold URI; undefined for a virtual folder. */
  locationOf(uri: Uri): Promise<Uri | undefined>;
  /** Every Refold URI that shows this real file. */
  aliasesOf(location: Uri): Promise<Uri[]>;
  /** Rereads the folders files and the disk, and assigns conflict names afresh. */
  refresh(): Promise<void>;
  /** Changes in every folder that has been listed or refreshed. */
  readonly onDidChange: Event<readonly Delta[]>;
}

export interface Delta {
  kind: 'added' | 'removed' | 'changed';
  uri: Uri;
  movedFrom?: Uri;
  movedTo?: Uri;
}
