import type { Replacement } from '../edits/replacements';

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

/** All that the engine knows of the editor. Locations have their links resolved. */
export interface Editors {
  /** Resolves once the questions below know of every document that is open now. */
  catchUp(): Promise<void>;
  documentAt(location: string): OpenDocument | undefined;
  /** Whether an editor shows something at or below a location. */
  showsAnythingAt(location: string): boolean;

  /** Whether the user's settings bar editing it. */
  isLocked(location: string): boolean;
  /** The encoding for a closed file without a byte order mark. */
  encodingFor(location: string): string;
  /** The editor's guess for a file that is not valid in that encoding, if the user has asked for guesses. */
  guessEncoding(location: string): Promise<string | undefined>;

  /** Edits a document, opening it if need be, as one step of its own undo. Throws unless it has the `expected` lines. */
  edit(location: string, expected: string, replacements: readonly Replacement[]): Promise<void>;
  save(location: string): Promise<void>;
  /** Takes the unsaved mark off a document whose text is that on disk. */
  markSaved(location: string): Promise<void>;
  /** Resolves once the documents without unsaved edits at these locations show what is on disk. */
  reload(locations: readonly string[]): Promise<void>;
  /** Moves in a way that editors follow. With `announce`, other extensions hear of it and may add edits of their own. */
  move(from: string, to: string, announce?: boolean): Promise<void>;
  /** False if there is no trash, and the file is still there. */
  trash(location: string): Promise<boolean>;
}
