import { getOrCreate } from '../../util/collections';
import { splitPath } from '../definition/names';
import type { Entry, FolderSettings } from '../definition/types';

/** An entry's `folders`, as a tree. The root stands for the entry itself. */
export interface Subfolder {
  /** The key in `folders`, as it is spelt there. Undefined for the root, and for a folder that is only on the way. */
  key?: string;
  settings?: FolderSettings;
  readonly children: Map<string, Subfolder>;
}

export function subfolderTree(entry: Entry): Subfolder {
  const root: Subfolder = { settings: entry, children: new Map() };
  for (const [key, settings] of Object.entries(entry.folders ?? {})) {
    let node = root;
    for (const name of splitPath(key))
      node = getOrCreate(node.children, name, (): Subfolder => ({ children: new Map() }));
    Object.assign(node, { key, settings });
  }
  return root;
}

/** How many levels of folders show before the flattening starts: 0 for a flattened folder, Infinity for none. */
export function levelsKept(flatten: FolderSettings['flatten'], inherited = Infinity): number {
  if (flatten === undefined) return inherited;
  return typeof flatten === 'number' ? flatten : flatten ? 0 : Infinity;
}
