import path from 'node:path';
import type { Places } from '../places';
import type { SourceTree } from '../sourceTree';
import type { Spelling } from '../types';
import type { Modules } from './modules';
import type { PythonSource } from './syntax';

/** A file whose imports are being read, with what it takes to resolve them. */
export interface PythonFile extends PythonSource {
  readonly location: string;
  readonly text: string;
  readonly tree: SourceTree;
  readonly modules: Modules;
}

/**
 * The absolute name of a module after some moves; undefined if it can have none.
 * @param old Is kept if it still leads there.
 */
export function absoluteName(
  { location, modules }: PythonFile,
  module: string,
  root: string,
  old: readonly string[] | undefined,
  places: Places,
): { names: readonly string[]; remark?: string } | undefined {
  const importer = places.placeOf(location);
  const leadsThere = (names: readonly string[]): boolean => {
    const found = modules.locate(importer, names, places);
    return found !== undefined && modules.at(found, places) === module;
  };
  if (old && leadsThere(old)) return { names: old };
  const name = modules.nameAfter(module, root, importer, places);
  if (!name) return undefined;
  const isKnown =
    name.root === places.placeOf(root)
      ? modules.rootsFor(importer, places).includes(name.root) || leadsThere(name.names)
      : modules.topPackageOf(path.dirname(places.placeOf(module)), places) !== undefined;
  const remark = `'${name.names.join('.')}' is found only with the folder '${path.basename(name.root)}' on Python's module path. Check that it is.`;
  return { names: name.names, remark: isKnown ? undefined : remark };
}

export function unnameable(name: string): Spelling {
  return { remark: `The import of '${name}' cannot be spelt for the new place. Change it yourself.` };
}
