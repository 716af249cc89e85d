/** Every limit that a user can meet. docs/limits.md states them. */
export const limits = {
  /** Files and folders that one flattened folder may reach. */
  flattenedItems: 2_000_000,
  /** A file that is compared with its namesakes. */
  comparedBytes: 64 * 1024 * 1024,
  /** What Compare with Namesake offers. A quick pick with many more freezes the window. */
  listedNamesakes: 2_000,
  /** A folders file or an Eclipse project file. */
  definitionBytes: 4 * 1024 * 1024,
  /** Levels of JSON or XML in such a file. */
  definitionDepth: 100,
  /** A path after its variables are expanded. */
  expandedPathLength: 32_768,
  /** Variables that refer to one another in a row. */
  variableChain: 100,
  /** Time that a filter's pattern may take on one batch of names. */
  filterPatternMs: 2_000,
  /** Levels of an edit tree, and of composite changes. */
  editDepth: 1_000,
  /** A file whose text a change edits. */
  textFileBytes: 64 * 1024 * 1024,
  /** The content, before and after, that one change must keep to be undone. */
  changeBytes: 512 * 1024 * 1024,
  /** Undo and local history together. The newest change is always kept. */
  historyBytes: 1024 * 1024 * 1024,
  historyDays: 30,
  historyRecords: 1_000,
  /** Time that the pattern of Replace in Folder may take on one batch of files. */
  replacePatternMs: 30_000,
  /** A text that a structural search parses. A longer one takes many seconds, and is a bundle as a rule. */
  parsedCharacters: 3_000_000,
  replaceMatches: 1_000_000,
  /** What a search without a replacement shows. */
  searchMatches: 20_000,
  patchBytes: 64 * 1024 * 1024,
  /** Files in VS Code's multi-file diff, and in the list of Rename Files. */
  multiDiffFiles: 1_000,
  renamedFiles: 50_000,
  /** Clean Up's waiting for the languages' servers to start, and for the answer on one file, which may load a project. */
  serverStartMs: 15_000,
  sourceActionMs: 120_000,
  /** Time that a move or delete hook may take. */
  hookMs: 10_000,
  /** Waiting for a change in another window to end. */
  otherWindowMs: 120_000,
  /** How long a window may give no sign of life before its change counts as cut short. */
  lockExpiryMs: 6_000,
  /** How much earlier than a write the file's time may be. FAT keeps times to two seconds. */
  coarsestFileTimeMs: 2_000,
  /** Waiting for another program to let go of a file. */
  busyFileMs: 5_000,
} as const;

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / 1024 / 1024)} MB`;
}
