import path from 'node:path';
import ts from 'typescript';
import { hostPaths } from '../../storage/paths';
import { dotted, wayDown, wayTo } from '../relativePaths';
import type { SourceTree } from '../sourceTree';
import { endingOf, stemOf, tailsOf } from './endings';
import { followed } from './projects';
import { aliasBaseOf, aliasesOf, fits, type Importer } from './resolver';

/** A specifier with the file that it names now. */
export interface Import {
  readonly name: string;
  readonly target: string;
  readonly importer: Importer;
  /** What TypeScript takes for it, if that only declares what `target` holds. */
  readonly declarations?: string;
}

/** What an import might say from its new place, those nearest to its old style first. */
export function* candidatesFor(
  tree: SourceTree,
  { name, target, importer: before }: Import,
  { location, project, places }: Importer,
): Generator<string> {
  const ending = endingOf(name, target);
  const tails = tailsOf(places.placeOf(target), ending, name);
  const slash = (way: string, tail: string): string =>
    name.endsWith('/') && tail === path.dirname(places.placeOf(target)) ? `${way}/` : way;
  const isRelative = ts.isExternalModuleNameRelative(name);
  const isAlias =
    before.project.options.baseUrl !== undefined || aliasesOf(before.project).some(([alias]) => fits(alias, name));
  if (!isRelative) {
    const prefixes = prefixesOf(name, String(tailsOf(target, ending, name)[0]));
    const aliases = aliasesOf(project).flatMap(([alias, entries]) => entries.map((entry) => [alias, entry] as const));
    for (const tail of tails) {
      for (const [prefix, base] of prefixes) {
        const way = wayDown(places.placeOf(base), tail);
        if (way !== undefined) yield slash(way === '' ? prefix.slice(0, -1) : prefix + way, tail);
      }
      for (const [alias, entry] of isAlias ? aliases : []) yield* throughAlias(alias, followed(entry, places), tail);
      const way = isAlias && project.options.baseUrl ? wayDown(places.placeOf(aliasBaseOf(project)), tail) : undefined;
      if (way) yield way;
    }
    // A path into another package would go past what that exports.
    if (!isAlias && !name.startsWith('#')) return;
  }
  // A folder with a package.json is named for whatever that says.
  const folder =
    isRelative && ending === 'folder' ? tree.folderAt(path.resolve(path.dirname(before.location), name)) : undefined;
  // The mapping of a package's own import may have added the extension, which a path needs in an ES module.
  const ways = name.startsWith('#') ? tailsOf(places.placeOf(target), 'output') : tails;
  for (const tail of folder === undefined ? ways : [places.placeOf(folder), ...ways]) {
    const way = wayTo(path.dirname(location), tail);
    if (way !== undefined) yield slash(dotted(way), tail);
  }
}

/** For `@app/a/b` and `/src/a/b`: `@app/a/` with `/src/a`, then `@app/` with `/src`. */
function prefixesOf(name: string, tail: string): [prefix: string, base: string][] {
  const names = name.replace(/\/$/, '').split('/');
  const prefixes: [string, string][] = [];
  for (let base = tail; names.length > 0 && names.pop() === path.basename(base);) {
    base = path.dirname(base);
    prefixes.push([names.map((each) => `${each}/`).join(''), base]);
  }
  return prefixes;
}

function throughAlias(alias: string, entry: string, tail: string): string[] {
  const [before = '', after] = hostPaths.withSlashes(entry).split('*');
  const location = hostPaths.withSlashes(tail);
  if (after === undefined || !location.startsWith(before)) return [];
  const end = [after, stemOf(after)].find((each) => location.endsWith(each));
  return end === undefined
    ? []
    : [alias.replace('*', () => location.slice(before.length, location.length - end.length))];
}
