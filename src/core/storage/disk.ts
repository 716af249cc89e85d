import type { Disposable, Listen } from '../util/events';
import type { Paths } from './paths';

/** A name in a folder. Links are not followed. Node's `Dirent` fits, so that a listing is not copied. */
export interface DiskEntry {
  readonly name: string;
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

/** Times are milliseconds since 1970. */
export interface Stat {
  /** `other` is a pipe, a socket, a device, or a link that was not followed. */
  readonly type: 'file' | 'folder' | 'other';
  readonly size: number;
  readonly modified: number;
  readonly created: number;
  readonly readOnly: boolean;
  readonly symlink: boolean;
  /** Permission bits. */
  readonly mode: number;
  /** Equal for all names of one file, hard links included. Some shared folders repeat it for others: see `RealFile`. */
  readonly identity: string;
  readonly hardLinked: boolean;
  /** A move within one device is a rename. */
  readonly device: string;
}

/** `name` is undefined when the system does not tell what changed. `content` is true if the name itself stayed. */
export type WatchListener = (name: string | undefined, content: boolean) => void;

/** The core's one way to files. Every call fails with a `ResourceError`. */
export interface Disk {
  readonly paths: Paths;

  readDirectory(location: string): Promise<readonly DiskEntry[]>;
  /** Follows links. */
  stat(location: string): Promise<Stat>;
  /** Describes a link itself. */
  statLink(location: string): Promise<Stat>;
  readLink(location: string): Promise<string>;
  /** With its links resolved. It stays on a mapped drive, whose other name VS Code may not be allowed to use. */
  realLocation(location: string): Promise<string>;
  /** What a root stands for, if it is a mapped drive; else the root in its one spelling. Never fails. */
  realRoot(root: string): Promise<string>;
  /** @param member A name that the folder is known to have, which saves looking for one. */
  ignoresCase(folder: string, member?: string): Promise<boolean>;
  /** @param likelySize Saves a call if it is right. */
  readFile(location: string, likelySize?: number): Promise<Uint8Array>;

  /** Fails if the name is taken. */
  createFile(location: string, bytes: Uint8Array, mode?: number): Promise<void>;
  createLink(location: string, target: string, kind?: 'junction'): Promise<void>;
  setMode(location: string, mode: number): Promise<void>;
  setModified(location: string, time: number): Promise<void>;
  /**
   * Writes in place, so that links, owner and mode stay. A full disk leaves the old bytes. Resolves to false, having
   * written nothing, if the file does not hold the `expected` bytes.
   * @param beforeWriting Is called before each step that writes, and stops it by throwing.
   */
  overwriteFile(
    location: string,
    bytes: Uint8Array,
    expected?: Uint8Array,
    beforeWriting?: () => void,
  ): Promise<boolean>;
  /** Creates missing parents too, and accepts a folder that exists. */
  createDirectory(location: string): Promise<void>;
  /** Replaces a file at `to`. Works across devices. */
  move(from: string, to: string): Promise<void>;
  /** Copies a file or a whole folder, links as links. Fails if `to` is taken. */
  copy(from: string, to: string): Promise<void>;
  /** Gives a file a second name on the same device. */
  hardLink(from: string, to: string): Promise<void>;
  /** Deletes for good. A link is deleted, never what it leads to. */
  remove(location: string, recursive: boolean): Promise<void>;
  /** Makes a file's bytes, or the names in a folder, outlast a power cut, as far as the disk can. Passes over what is gone. */
  flush(location: string): Promise<void>;

  /**
   * Reports changes to the names directly in `folder`; throws if it cannot be watched. `tree` is a folder above it,
   * with no link in between, many of whose folders are being watched.
   */
  watch(folder: string, listener: WatchListener, tree?: string): Disposable;
  /** Fires when the system may have dropped some reports. */
  readonly onDidOverflow: Listen<void>;
}
