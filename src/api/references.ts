import type { CancellationToken, Disposable, Range, Uri } from 'vscode';

export interface References {
  /** Its references join the preview of every move. */
  registerFinder(finder: ReferenceFinder): Disposable;
}

export interface ReferenceFinder {
  /** Such as `.java`. The preview no longer says that references to these files are not covered. */
  readonly extensions: readonly string[];
  /** Is called before anything has moved, with real URIs of files and folders. If it throws, the preview fails. */
  findReferences(
    moves: readonly { readonly from: Uri; readonly to: Uri }[],
    token: CancellationToken,
  ): readonly FileReference[] | Thenable<readonly FileReference[]>;
}

/** A stretch of text that names a file. */
export interface FileReference {
  readonly uri: Uri;
  /** In the text as the editor has it, unsaved edits included. */
  readonly range: Range;
  /** What the range holds now. If it holds anything else, the preview fails. */
  readonly text: string;
  /** Offers it unticked, with this reason. */
  readonly doubt?: string;
  /**
   * Gives the text once every file is where `placeOf` says. It is called for each way to tick the moves that it asks
   * about, so it must depend on nothing else.
   */
  spell(placeOf: (uri: Uri) => Uri): string;
}
