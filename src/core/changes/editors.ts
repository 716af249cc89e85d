import type { Replacement } from '../edits/replacements';
import type { Disk } from '../storage/disk';
import { onlyName, RealFiles, type RealFile } from '../storage/identity';

/** A document as it was at one moment. */
export interface OpenDocument {
  readonly text: string;
  readonly dirty: boolean;
  readonly lineEnd: string;
  readonly encoding: string;
}

/** The location of an untitled document is its URI. */
export function isUntitled(location: string): boolean {
  return location.startsWith('untitled:');
}

/** The file that a location leads to now, be it an untitled document. */
export async function realFileAt(disk: Disk, location: string): Promise<RealFile> {
  return isUntitled(location) ? onlyName(location) : new RealFiles(disk).of(location);
}

/** An editor of any kind whose work is not on disk. */
export interface UnsavedEditor {
  readonly file: RealFile;
  /** The places of the names that lead to the file from the one that it was opened by, links included. */
  readonly way: ReadonlySet<string>;
  /** Whether the file is known to be no longer on disk. */
  readonly gone: boolean;
  /** Undefined for a notebook, a custom editor or a huge file, whose work Refold can neither read nor edit. */
  readonly text: (() => string) | undefined;
}

/** All that the engine knows of the editor. Locations are real, and reach a document under whichever name it has. */
export interface Editors {
  /** Resolves once the questions below know of every editor that is open now. */
  catchUp(): Promise<void>;
  /** The one with unsaved edits, if there is one. Throws if there are two. */
  documentOf(file: RealFile): OpenDocument | undefined;
  unsaved(): readonly UnsavedEditor[];
  /** Whether an editor shows something at, below or through a location. */
  showsAnythingAt(location: string): Promise<boolean>;

  /**
   * What it takes to tell a file's text from its bytes alone: whether the settings have all files without a byte order
   * mark in UTF-8, and the files whose editors have unsaved text or another encoding.
   */
  readings(): { readonly allUtf8: boolean; readonly files: readonly RealFile[] };
  /** Whether the user's settings bar editing it. */
  isLocked(location: string): boolean;
  /** The encoding for a closed file without a byte order mark. */
  encodingFor(location: string): string;
  /**
   * The encoding that the editor would read these bytes in instead, if the user has asked it to guess.
   * @param onDisk Whether the file is at that location now.
   */
  guessEncoding(location: string, bytes: Uint8Array, onDisk: boolean): Promise<string | undefined>;

  /** Edits a document, opening it if need be, as one step of its own undo. Throws unless it has the `expected` lines. */
  edit(location: string, expected: string, replacements: readonly Replacement[]): Promise<void>;
  /** @param formatting Whether formatters, and whatever else acts on a save, may change the text. */
  save(location: string, formatting: boolean): Promise<void>;
  /** Takes the unsaved mark off a document whose text is that on disk. */
  markSaved(location: string): Promise<void>;
  /** Resolves once the documents without unsaved edits at these locations show what is on disk. */
  reload(locations: readonly string[]): Promise<void>;
  /** Editors follow, with their unsaved text. With `announce`, other extensions hear of it and may add edits of their own. */
  move(from: string, to: string, announce?: boolean): Promise<void>;
  /** Has a move done, in whichever way, so that each file is afterwards read in the encoding that it had. */
  aroundMove(from: string, to: string, move: () => Promise<void>): Promise<void>;
  /** False if there is no trash, and the file is still there. */
  trash(location: string): Promise<boolean>;
}

/** What a change acts on. */
export interface World {
  readonly disk: Disk;
  readonly editors: Editors;
}
