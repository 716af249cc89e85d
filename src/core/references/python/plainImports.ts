import { isDeepStrictEqual } from 'node:util';
import { present, startsWith } from '../../util/collections';
import type { Places } from '../places';
import type { Site } from '../sites';
import type { Span } from '../types';
import { absoluteName, unnameable, type PythonFile } from './pythonFile';
import type { Imported, Use } from './syntax';

/** `import a.b`, with the uses of that name. Any other form keeps its local name, by `as` where need be. */
export function plainImportSites(file: PythonFile): Site[] {
  const { modules, location } = file;
  const all = file.statements.flatMap(({ from, imported }) => (from ? [] : imported));
  const unaliased = all.filter(({ alias }) => alias === undefined);
  /** The longest import that a use starts with. */
  const coverOf = (use: Use): Imported | undefined =>
    unaliased.filter(({ names }) => startsWith(use.names, names)).sort((a, b) => b.names.length - a.names.length)[0];

  return all.flatMap((item): Site[] => {
    const { names: old, alias, span } = item;
    const start = modules.locate(location, old);
    const module = start && modules.at(start);
    if (!start || module === undefined) return [];
    const nameOf = (own: string, names: readonly string[], places: Places): ReturnType<typeof absoluteName> =>
      absoluteName(file, own, start.root, names, places);
    const uses = alias === undefined ? file.uses.filter(({ names }) => names[0] === old[0]) : [];
    // A bare name may be another variable, or pass the package on to code that is not seen.
    const isTraceable = uses.every(({ names }) => names.length > 1);
    const own = uses.filter((use) => coverOf(use) === item);
    const rewritten = old.length > 1 && isTraceable ? own : [];
    const spans = [span, ...rewritten.map(({ start: at }): Span => [at, at + old.join('.').length])];

    /** A use that goes on into a submodule which moves by itself, or that only this import made possible. */
    const brokenUse = (now: readonly string[], places: Places): Use | undefined =>
      own.find((use) => {
        const [names, deeper] = deepestModule(file, start.root, use.names);
        return (
          names.length > old.length &&
          !isDeepStrictEqual(nameOf(deeper, names, places)?.names, [...now, ...names.slice(old.length)])
        );
      }) ??
      uses.find((use) => {
        if (old.length === 1 || coverOf(use)?.names.length === deepestModule(file, start.root, use.names)[0].length)
          return false;
        const [names] = deepestModule(file, start.root, use.names);
        return startsWith(old, names) && !startsWith(now, names);
      });

    const spell: Site['spell'] = (places) => {
      const found = nameOf(module, old, places);
      if (!found) return unnameable(old.join('.'));
      const { names } = found;
      const [before, after] = [old.join('.'), names.join('.')];
      const clashes = old.length > 1 && alias === undefined && names[0] !== old[0] && isTaken(file, present(names[0]));
      const unsure = before !== after && old.length > 1 && alias === undefined && (!isTraceable || clashes);
      const broken = unsure ? undefined : brokenUse(names, places);
      const remark = unsure
        ? `Refold cannot be sure of the uses of '${before}' here, which is now '${after}'. Check each.`
        : broken && `'${broken.names.join('.')}' relies on the old place of a module. Change it yourself.`;
      const head = old.length === 1 && alias === undefined ? `${after} as ${before}` : after;
      return {
        texts: before === after ? undefined : [head, ...rewritten.map(() => after)],
        remark: remark ?? found.remark,
      };
    };
    return [{ spans, spell }];
  });
}

/** The longest start of a dotted name that is a module, with its origin. */
function deepestModule({ modules }: PythonFile, root: string, names: readonly string[]): [readonly string[], string] {
  for (let length = names.length; length > 0; length--) {
    const module = modules.at({ root, names: names.slice(0, length) });
    if (module !== undefined) return [names.slice(0, length), module];
  }
  return [[], root];
}

/** Whether a name means something else than the package of that name. */
function isTaken({ uses, statements }: PythonFile, name: string): boolean {
  const binders = statements.flatMap(({ from, imported }) =>
    imported
      .filter(({ alias, names }) => (alias ?? names[0]) === name)
      .map(({ alias }) => from !== undefined || alias !== undefined),
  );
  return binders.length > 0 ? binders.includes(true) : uses.some(({ names }) => names[0] === name);
}
