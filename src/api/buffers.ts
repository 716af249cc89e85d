import type { Event, Uri } from 'vscode';

export interface Buffers {
  /**
   * The one buffer of a file, whichever URI or symbolic link names it. Opens no editor. Rejects for a missing, binary
   * or too large file. Each call needs one `disconnect`.
   */
  connect(uri: Uri): Promise<TextBuffer>;
  /** Connects for the length of `work`, however that ends. */
  use<T>(uri: Uri, work: (buffer: TextBuffer) => T | Promise<T>): Promise<T>;
  /** The buffers that are connected now. */
  readonly all: readonly TextBuffer[];
}

export type BufferAspect =
  'text' | 'encoding' | 'lineEnds' | 'languageId' | 'open' | 'dirty' | 'readOnly' | 'deleted' | 'outOfSync';

/** A file's text: the editor's document while one is open, else the bytes on disk as they were last read. */
export interface TextBuffer {
  /** The real URI, with links resolved. */
  readonly uri: Uri;
  readonly text: string;
  /** VS Code's name for it, such as `utf8bom` or `windows1252`. */
  readonly encoding: string;
  /** Each kind that the text has. */
  readonly lineEnds: readonly ('\n' | '\r\n' | '\r')[];
  readonly languageId: string;
  /** Equal for equal texts. */
  readonly stamp: string;
  readonly open: boolean;
  readonly dirty: boolean;
  readonly readOnly: boolean;
  readonly deleted: boolean;
  /** Whether another program has changed the file since the buffer read it. */
  readonly outOfSync: boolean;
  readonly onDidChange: Event<readonly BufferAspect[]>;

  save(): Promise<void>;
  /** Drops unsaved edits, and reads the disk again. */
  revert(): Promise<void>;
  /** Reads the disk again. Rejects if there are unsaved edits. */
  resynchronize(): Promise<void>;
  /** Reads the same bytes in another encoding; or, with `convert`, writes the same text in it, as an undoable change. */
  setEncoding(encoding: string, options?: { convert?: boolean }): Promise<void>;
  disconnect(): void;
}
