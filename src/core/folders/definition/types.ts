/** The content of `.vscode/refold.json`. docs/folders-file.md explains every key. */
export interface FoldersFile {
  version: 1;
  variables?: Record<string, string>;
  entries: Record<string, Entry>;
}

/** What can be said of a folder, be it an entry or a subfolder of one. */
export interface FolderSettings {
  /** `true` shows every file below at one level; `n` keeps the first n levels of folders. */
  flatten?: boolean | number;
  include?: Filter[];
  exclude?: Filter[];
  entries?: Record<string, Entry>;
}

/** With a `target`, a link to a file or folder; without one, a virtual folder. */
export interface Entry extends FolderSettings {
  /** A path relative to the workspace folder, an absolute path or a URI. May use `${NAME}`. */
  target?: string;
  /** What to show while the target is missing; a folder by default. */
  type?: 'file' | 'folder';
  /** `true` shows `.git`, `files.exclude` and git-ignored files; `false` hides them. */
  showIgnored?: boolean;
  /** Variables for this entry and those inside it. */
  variables?: Record<string, string>;
  /** Settings of subfolders, by their path below the target. */
  folders?: Record<string, FolderSettings>;
  /** Marks on members, by their real path below the target. `.` is the entry itself. */
  marks?: Record<string, Mark[]>;
  /** The `.project` file that this entry was imported from. */
  eclipseProject?: string;
}

/**
 * `hidden` members, and those that are `private` to version control, are listed only on request. `derived` ones are
 * generated: they are dimmed, and Replace in Folder leaves them out. A mark on a folder holds for all below it.
 */
export type Mark = 'hidden' | 'derived' | 'private';

/** A glob (with no slash it matches the name, at any depth), or a rule. */
export type Filter = string | Rule;

export interface Rule extends Condition {
  /** By default an include is for files and an exclude for both. */
  for?: 'files' | 'folders' | 'both';
  /** `false` keeps the rule to the folder's direct members. */
  inherit?: boolean;
}

/** Holds when all of its keys do. */
export interface Condition {
  glob?: string;
  regex?: string;
  /** What `regex` is tried on: the name (by default), the path from the filter's folder, or the location on disk. */
  match?: 'name' | 'path' | 'location';
  /** Text that is put before that path, for an expression written with a longer path in mind. */
  pathPrefix?: string;
  ignoreCase?: boolean;
  /** Bytes, or a text such as `10 MB`. */
  largerThan?: number | string;
  smallerThan?: number | string;
  /** An ISO 8601 date or time. */
  modifiedBefore?: string;
  modifiedAfter?: string;
  createdBefore?: string;
  createdAfter?: string;
  /** An age such as `2 h`. */
  modifiedWithin?: string;
  createdWithin?: string;
  readOnly?: boolean;
  symlink?: boolean;
  git?: 'new' | 'modified' | 'changed';
  and?: (string | Condition)[];
  or?: (string | Condition)[];
  not?: string | Condition;
}
