import path from 'node:path';
import { hostPaths } from '../../storage/paths';
import { present } from '../../util/collections';
import type { Site } from '../sites';
import { modulePathOf } from './modules';
import type { PythonFile } from './pythonFile';

/** Warns of `p.a.f()`, where `p` is a package under a local name and its submodule `a` moves by itself. */
export function attributeSites({ statements, uses, modules, tree, location }: PythonFile): Site[] {
  const packages = new Map<string, string>();
  for (const { from, imported } of statements) {
    for (const { names, alias } of from ? imported : imported.filter((each) => each.alias !== undefined)) {
      const whole = [...(from?.names ?? []), ...names];
      const root = from?.level ? hostPaths.ancestors(location)[from.level - 1] : modules.locate(location, whole)?.root;
      const module = root === undefined ? undefined : modules.at({ root, names: whole });
      if (module !== undefined) packages.set(alias ?? present(names[0]), module);
    }
  }
  const reached = new Map<string, Site>();
  for (const { start, names } of uses) {
    const outer = packages.get(present(names[0]));
    for (let length = 2; outer !== undefined && length <= names.length; length++) {
      const [way, used] = [names.slice(1, length), names.slice(0, length).join('.')];
      const inner = modules.at({ root: modulePathOf(outer), names: way });
      const holder = modules.at({ root: modulePathOf(outer), names: way.slice(0, -1) });
      if (inner === undefined || holder === undefined || modules.hides(holder, present(way.at(-1)))) break;
      if (reached.has(used) || tree.table.carrierOf(inner) === tree.table.carrierOf(outer)) continue;
      reached.set(used, {
        spans: [[start, start]],
        spell: (places) =>
          modulePathOf(places.placeOf(inner)) === path.join(modulePathOf(places.placeOf(outer)), ...way)
            ? undefined
            : { remark: `'${used}' relies on the old place of a module. Change it yourself.` },
      });
    }
  }
  return [...reached.values()];
}
