/** Every limit that a user can meet. docs/limits.md states them. */
export const limits = {
  /** Files and folders that one flattened folder may reach. */
  flattenedItems: 2_000_000,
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
} as const;

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / 1024 / 1024)} MB`;
}
