import path from 'node:path';
import { hostPaths } from '../../storage/paths';
import { getOrCreate, present } from '../../util/collections';
import type { Places } from '../places';
import type { SourceTree } from '../sourceTree';
import { readPython } from './syntax';

const paths = hostPaths.exact;
const moduleFiles = ['/__init__.py', '/__init__.pyi', '.py', '.pyi', '.pyx'];
/** Where projects keep their packages, beside their root. */
const sourceFolders = ['src', 'lib', 'python'];
const keywords = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
   import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

/** A dotted name with the folder that it starts from. */
export interface ModuleName {
  readonly root: string;
  readonly names: readonly string[];
}

/** Python's search for modules, with the module path inferred from the tree. */
export class Modules {
  private readonly attributes = new Map<string, ReadonlySet<string>>();
  private topPackages: Map<string, string[]> | undefined;
  private packageRoots: Set<string> | undefined;

  constructor(private readonly tree: SourceTree) {}

  /** The origin of a module's file, or of the folder of a package that has no `__init__.py`. */
  at({ root, names }: ModuleName, places?: Places): string | undefined {
    return this.fileAt({ root, names }, places) ?? this.tree.folderAt(path.join(root, ...names), places);
  }

  /** Where an absolute import in a file at this location finds a name. */
  locate(location: string, names: readonly string[], places?: Places): ModuleName | undefined {
    const roots = this.rootsFor(location, places);
    const top = names.slice(0, 1);
    const root =
      roots.find((each) => this.fileAt({ root: each, names: top }, places)) ??
      roots.find((each) => this.at({ root: each, names }, places)) ??
      this.rootOfPackage(present(top[0]), places);
    return root === undefined ? undefined : { root, names };
  }

  /** Whether a package's `__init__.py` gives a name another meaning than its submodule. */
  hides(init: string, name: string): boolean {
    return getOrCreate(this.attributes, init, () => {
      const { statements, defined } = readPython(this.tree.textOf(init) ?? '');
      const own = path.basename(path.dirname(init));
      const foreign = statements.filter(
        ({ from }) => from && (from.names.length === 0 ? from.level > 1 : from.level > 0 || from.names.at(-1) !== own),
      );
      return new Set([
        ...defined,
        ...foreign.flatMap(({ imported }) => imported.map(({ alias, names }) => alias ?? names.join('.'))),
      ]);
    }).has(name);
  }

  /** The outermost package with an `__init__.py` that is at or above a folder. */
  topPackageOf(folder: string, places?: Places): string | undefined {
    const above = [folder, ...this.tree.foldersAbove(folder)];
    const isPackage = (each: string): boolean => this.tree.fileAt(path.join(each, '__init__.py'), places) !== undefined;
    let top = above.findLast((each) => isPackage(each) && isIdentifier(path.basename(each)));
    while (top !== undefined && isPackage(path.dirname(top)) && isIdentifier(path.basename(path.dirname(top))))
      top = path.dirname(top);
    return top;
  }

  /**
   * The dotted name by which a file reaches a module after some moves.
   * @param root Where the old name started from. It is kept where it still serves.
   */
  nameAfter(module: string, root: string, importer: string, places: Places): ModuleName | undefined {
    const place = modulePathOf(places.placeOf(module));
    const top = this.topPackageOf(path.dirname(places.placeOf(module)), places);
    const roots = this.rootsFor(importer, places);
    const old = places.placeOf(root);
    // A package without `__init__.py` may hold others that have one, and is then still the start of their names.
    const keepsTop = paths.below(old, place)?.[0] === paths.below(root, module)?.[0];
    const sources = roots.filter((each) => path.basename(each) === 'src');
    const candidates = [
      ...(keepsTop ? [old] : []),
      ...(top === undefined ? sources : [this.rootAbove(top, places)]),
      old,
      ...roots,
    ];
    const named = candidates.flatMap((each) => {
      const names = paths.below(each, place);
      return names?.length && names.every(isIdentifier) ? { root: each, names } : [];
    });
    return named.find((name) => (name.root === old ? roots.includes(old) || top !== undefined : true)) ?? named[0];
  }

  /** Whether a folder has a top package before the moves, and so is on the module path already. */
  holdsPackages(folder: string, places: Places): boolean {
    return this.roots().has(this.tree.folderAt(folder, places) ?? '');
  }

  /** The folders that are likely on the module path, the nearest first. */
  rootsFor(location: string, places?: Places): string[] {
    const folder = path.dirname(location);
    const top = this.topPackageOf(folder, places);
    const root = top === undefined ? folder : this.rootAbove(top, places);
    const outside = [root, ...this.tree.foldersAbove(location).filter((each) => paths.contains(each, root))];
    return [
      ...new Set(outside.flatMap((each) => [each, ...sourceFolders.map((name) => path.join(each, name))])),
    ].filter((each) => each !== top);
  }

  private fileAt({ root, names }: ModuleName, places?: Places): string | undefined {
    const base = path.join(root, ...names);
    for (const ending of names.length === 0 ? moduleFiles.slice(0, 2) : moduleFiles) {
      const origin = this.tree.fileAt(base + ending, places);
      if (origin !== undefined) return origin;
    }
    return undefined;
  }

  /**
   * Where the dotted name of a top package starts. A move puts no new folder on the module path, so a package that goes
   * into a plain folder becomes part of that one's namespace.
   */
  private rootAbove(top: string, places = this.tree.now): string {
    const { tree } = this;
    const above = tree.foldersAbove(top);
    const isRoot = (folder: string): boolean =>
      this.holdsPackages(folder, places) || path.basename(folder) === 'src' || !isIdentifier(path.basename(folder));
    return places === tree.now ? path.dirname(top) : (above.find(isRoot) ?? present(above.at(-1)));
  }

  /** A package elsewhere in the tree is taken to be installed, if no other has its name. */
  private rootOfPackage(name: string, places = this.tree.now): string | undefined {
    const [only, ...others] = this.packages().get(name) ?? [];
    const place = only === undefined || others.length > 0 ? undefined : places.placeOf(only);
    return place !== undefined && this.topPackageOf(place, places) === place
      ? this.rootAbove(place, places)
      : undefined;
  }

  /** The top packages of the tree, by name. */
  private packages(): ReadonlyMap<string, readonly string[]> {
    if (this.topPackages) return this.topPackages;
    const found = new Map<string, string[]>();
    for (const folder of this.tree.named('__init__.py').map((init) => path.dirname(init)))
      if (this.topPackageOf(folder) === folder) getOrCreate(found, path.basename(folder), () => []).push(folder);
    return (this.topPackages = found);
  }

  private roots(): ReadonlySet<string> {
    return (this.packageRoots ??= new Set([...this.packages().values()].flat().map((top) => path.dirname(top))));
  }
}

/** A module's file without its extension, or its package's folder. */
export function modulePathOf(file: string): string {
  return file.replace(/([\\/]__init__)?\.py[iwx]?$/, '');
}

export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name) && !keywords.has(name);
}
