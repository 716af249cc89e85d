/** The version of `.vscode/refold.json` that this release reads and writes. */
export const foldersFileVersion = 1;

/** The keys that lead to a value in a folders file. */
export type JsonPath = readonly (string | number)[];

/** The names in a path as the folders file spells it, with either kind of slash. */
export function splitPath(text: string): string[] {
  return text.split(/[\\/]/).filter((name) => name !== '' && name !== '.');
}

/** Why an entry cannot have this name; undefined if it can. */
export function entryNameProblem(name: string): string | undefined {
  if (name.trim() === '') return 'An entry needs a name.';
  if (name === '.' || name === '..') return `An entry cannot be named '${name}'. Choose another name.`;
  if (/[\\/\0]/.test(name)) return `The entry name '${name}' has a slash. Put the entry in a virtual folder instead.`;
  return undefined;
}
