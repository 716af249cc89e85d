import { foreignRootOf } from '../../storage/foreignLocation';
import type { Paths } from '../../storage/paths';
import { filtersBelow } from '../filters/filterSet';
import { Directory } from './directory';
import { levelsKept } from './subfolders';

// The step from a real folder into one of its subfolders.

/** Another file system does not tell where a link leads, so there a loop shows only by its depth. */
const deepestForeignFolder = 40;

/** A subfolder that has not been read, with the rules that it inherits and those of its own. */
export function childDirectory(
  paths: Paths,
  parent: Directory,
  name: string,
  real: string,
  symlink: boolean,
): Directory {
  const subfolder = parent.rules.subfolder?.children.get(name);
  const filters = filtersBelow(parent.rules.filters, name, subfolder?.settings);
  const levels = parent.flat ? 0 : levelsKept(subfolder?.settings?.flatten, parent.rules.levels - 1);
  const location = parent.realLocation === parent.location && !symlink ? real : paths.child(parent.location, name);
  const { rules } = parent;
  const isAsAbove = filters === rules.filters && subfolder === rules.subfolder && levels === rules.levels;
  return new Directory(parent, name, location, real, symlink, isAsAbove ? rules : { filters, subfolder, levels });
}

export function closesLoop(parent: Directory, realLocation: string): boolean {
  if (parent.depth > deepestForeignFolder && foreignRootOf(realLocation) !== undefined) return true;
  for (let above: Directory | undefined = parent; above; above = above.parent) {
    if (above.realLocation === realLocation) return true;
  }
  return false;
}
