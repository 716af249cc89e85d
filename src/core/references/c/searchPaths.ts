import path from 'node:path';
import type { Places } from '../places';
import type { SourceTree } from '../sourceTree';
import type { Include } from './directives';

/** Where a compiler looks for headers, in its order. */
export interface SearchPath {
  /** Tried first, and only for a name in quotes. */
  readonly quoted: readonly string[];
  readonly folders: readonly string[];
}

export interface Header {
  readonly origin: string;
  /** The folder of the search path that has it; undefined for one beside the including file. */
  readonly base: string | undefined;
}

/** @param folder That of the including file. */
export function findHeader(
  tree: SourceTree,
  { name, angled }: Omit<Include, 'span'>,
  folder: string,
  { quoted, folders }: SearchPath,
  places?: Places,
): Header | undefined {
  for (const base of angled ? folders : [undefined, ...quoted, ...folders]) {
    const origin = tree.fileAt(path.resolve(base ?? folder, name.replaceAll('\\', '/')), places);
    if (origin !== undefined) return { origin, base };
  }
  return undefined;
}
