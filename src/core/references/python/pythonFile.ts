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
  const wasBeside = root === path.dirname(location);
  /** A script finds what is beside it. Any other folder must have been on the module path before. */
  const isSure = (start: string): boolean =>
    (wasBeside && start === path.dirname(importer)) ||
    modules.holdsPackages(start, places) ||
    (start === places.placeOf(root) &&
      (!wasBeside || modules.topPackageOf(path.dirname(importer), places) !== undefined));
  const kept = old && modules.locate(importer, old, places);
  const stays = kept && modules.at(kept, places) === module ? kept : undefined;
  const name = stays && isSure(stays.root) ? stays : modules.nameAfter(module, root, importer, places);
  const remark =
    name &&
    `'${name.names.join('.')}' will be found only with the folder '${path.basename(name.root)}' on Python's module path. Check that it is.`;
  return name && { names: name.names, remark: isSure(name.root) ? undefined : remark };
}

export function unnameable(name: string): Spelling {
  return { remark: `The import of '${name}' cannot be spelt for the new place. Change it yourself.` };
}
