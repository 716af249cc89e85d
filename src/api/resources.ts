import type { Disposable, Uri } from 'vscode';
import type { Outcome } from './changes';

/** Each call takes a Refold URI or a real one, on any file system. */
export interface Resources {
  /** A path that a local program can read: the file or folder itself, or else a read-only copy that is kept current. */
  localPath(uri: Uri): Promise<string>;

  /**
   * These refuse, as `stale`, a file that has changed on disk since it was last read through a Refold URI. With
   * `force` they go ahead. Either way the old content is kept in the local history.
   */
  write(uri: Uri, content: Uint8Array, options?: { force?: boolean }): Promise<Outcome>;
  delete(uri: Uri, options?: { force?: boolean }): Promise<Outcome>;

  /** The earlier states of a file, newest first. Each `uri` can be read with `workspace.fs`, or opened. */
  history(uri: Uri): Promise<{ uri: Uri; time: number; change: string }[]>;

  attributes(uri: Uri): Promise<Attributes>;
  setAttributes(uri: Uri, attributes: Partial<Omit<Attributes, 'symlinkTarget'>>): Promise<void>;

  registerProperty<T extends PropertyType>(property: Property<T>): Disposable;
  /** Built in: `refold.size`, `refold.modified`, `refold.git` and `refold.location`. */
  property(uri: Uri, id: string): Promise<PropertyValue<PropertyType> | undefined>;

  /** Hooks are asked in the order of their registration, until one does not pass. */
  registerHook(hook: MoveDeleteHook): Disposable;
}

export interface Attributes {
  readOnly: boolean;
  executable: boolean;
  /** Milliseconds since 1970. */
  modified: number;
  /** As the link spells it; undefined for what is no symbolic link. */
  symlinkTarget?: string;
}

export type PropertyType = 'string' | 'number' | 'boolean' | 'date' | 'bytes';
export type PropertyValue<T extends PropertyType> = {
  string: string;
  number: number;
  boolean: boolean;
  date: Date;
  bytes: number;
}[T];

export interface Property<T extends PropertyType = PropertyType> {
  /** With the extension's own prefix, such as `acme.owner`. */
  readonly id: string;
  readonly label: string;
  readonly type: T;
  /** A `cheap` one is asked for each row as it is drawn. One `onDemand` is fetched behind the rows, and kept until the file changes. */
  readonly cost: 'cheap' | 'onDemand';
  /** Gets the real URI. Undefined means that the file has no such value. */
  get(location: Uri): PropertyValue<T> | undefined | Promise<PropertyValue<T> | undefined>;
}

/** `pass`, or nothing, leaves the operation to the next hook. A hook that has run `standard` has done it. */
export type HookResult = 'done' | 'pass' | { fail: string } | void;

export interface MoveDeleteHook {
  /** For messages. */
  readonly name: string;
  move?(context: HookContext & { readonly from: Uri; readonly to: Uri }): HookResult | Promise<HookResult>;
  delete?(context: HookContext & { readonly uri: Uri }): HookResult | Promise<HookResult>;
}

/** Valid only until the hook returns. */
export interface HookContext {
  /** Does the operation as Refold would without this hook. At most once. */
  standard(): Promise<void>;
  /** Aborted when the hook has run out of time. */
  readonly signal: AbortSignal;
}
