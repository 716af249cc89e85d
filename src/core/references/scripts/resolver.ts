import path from 'node:path';
import ts from 'typescript';
import { hostPaths } from '../../storage/paths';
import { getOrCreate } from '../../util/collections';
import type { Places } from '../places';
import type { SourceTree } from '../sourceTree';
import { followed, type Project } from './projects';
import type { Specifier } from './specifiers';

/** Where a specifier is looked up from. */
export interface Importer {
  readonly location: string;
  readonly project: Project;
  readonly kind: Specifier['kind'];
  readonly places: Places;
  /** Set to look as a bundler does, which takes any file, and needs no extension in an ES module. */
  readonly lax: boolean;
  /** Set to look as the code will when it runs, past all declarations. */
  readonly running?: boolean;
}

/** TypeScript's own resolution, on the files as some moves leave them. */
export class Resolver {
  private readonly caches = new Map<Project, ts.ModuleResolutionCache>();

  constructor(private readonly tree: SourceTree) {}

  /** Gives the origin of the file. */
  resolve(specifier: string, { location, project, kind, places, lax, running }: Importer): string | undefined {
    const { tree } = this;
    const originOf = (file: string): string | undefined => {
      for (const each of running && isDeclaration(file) ? [] : [file, ...(lax ? standInsOf(file) : [])]) {
        const origin = tree.fileAt(each, places);
        if (origin !== undefined) return origin;
      }
      return undefined;
    };
    const host: ts.ModuleResolutionHost = {
      fileExists: (file) => originOf(file) !== undefined,
      readFile: (file) => tree.textOf(originOf(file)),
      // A move may make any other folder, and to ask would tie the answer to every move into it.
      directoryExists: (folder) => !folder.includes('node_modules') || tree.folderAt(folder) !== undefined,
      realpath: (file) => tree.real(file),
      getCurrentDirectory: () => path.dirname(location),
    };
    const isNow = places === tree.now;
    const own = isNow ? project.options : this.optionsAfter(project, specifier, places);
    const options = lax
      ? { ...own, module: ts.ModuleKind.Preserve, moduleResolution: ts.ModuleResolutionKind.Bundler }
      : own;
    const cache =
      isNow && !lax && !running
        ? getOrCreate(this.caches, project, () =>
            ts.createModuleResolutionCache(path.dirname(location), (name) => name, own),
          )
        : undefined;
    const from = hostPaths.withSlashes(location);
    const format = (): ts.ResolutionMode =>
      ts.getImpliedNodeFormatForFile(from, cache?.getPackageJsonInfoCache(), host, options);
    const mode =
      kind === 'require'
        ? ts.ModuleKind.CommonJS
        : mindsFormat(options)
          ? kind === 'dynamic'
            ? ts.ModuleKind.ESNext
            : format()
          : undefined;
    const file = ts.resolveModuleName(specifier, from, options, host, cache, undefined, mode).resolvedModule
      ?.resolvedFileName;
    return file === undefined ? undefined : originOf(file);
  }

  /** The file that an entry of `paths` without a wildcard stands for now. */
  targetOfAlias(project: Project, location: string): string | undefined {
    return this.resolve(hostPaths.withSlashes(location), {
      location,
      project,
      kind: 'static',
      places: this.tree.now,
      lax: true,
    });
  }

  /** The config is edited along with the moves, so its paths lead where their files go. */
  private optionsAfter(project: Project, specifier: string, places: Places): ts.CompilerOptions {
    const { baseUrl, rootDirs } = project.options;
    const placeOf = (folder: string): string => hostPaths.withSlashes(places.placeOf(this.tree.real(folder)));
    if (ts.isExternalModuleNameRelative(specifier)) return { ...project.options, rootDirs: rootDirs?.map(placeOf) };
    const after = (entry: string): string => {
      const target = entry.includes('*') ? undefined : this.targetOfAlias(project, entry);
      return hostPaths.withSlashes(target === undefined ? followed(entry, places) : places.placeOf(target));
    };
    const paths = aliasesOf(project)
      .filter(([alias]) => fits(alias, specifier))
      .map(([alias, entries]) => [alias, entries.map(after)] as const);
    return {
      ...project.options,
      baseUrl: baseUrl && placeOf(baseUrl),
      paths: paths.length > 0 ? Object.fromEntries(paths) : undefined,
    };
  }
}

export function isDeclaration(file: string): boolean {
  return /\.d(\.\w+)?\.[cm]?ts$/.test(file);
}

/** TypeScript tries `a.css.ts` for `a.css`. The last that it tries for `a` is `a.jsx`, where Node and bundlers go on. */
function standInsOf(file: string): string[] {
  if (file.endsWith('.jsx'))
    return ['.json', '.mjs', '.cjs', '.vue'].map((extension) => file.slice(0, -'.jsx'.length) + extension);
  return /\.\w+\.ts$/.test(file) ? [file.slice(0, -'.ts'.length)] : [];
}

/** The folder that the entries of `paths` start from. */
export function aliasBaseOf({ options, config }: Project): string {
  const { baseUrl, pathsBasePath } = options;
  return hostPaths.exact.key(
    path.resolve(baseUrl ?? (typeof pathsBasePath === 'string' ? pathsBasePath : path.dirname(config ?? ''))),
  );
}

/** `paths`, with its entries made absolute. */
export function aliasesOf(project: Project): [alias: string, entries: string[]][] {
  return Object.entries(project.options.paths ?? {}).map(([alias, entries]) => [
    alias,
    (Array.isArray(entries) ? entries : []).map((entry) =>
      hostPaths.exact.key(path.resolve(aliasBaseOf(project), String(entry))),
    ),
  ]);
}

export function fits(alias: string, specifier: string): boolean {
  const [before = '', after] = alias.split('*');
  return after === undefined ? alias === specifier : specifier.startsWith(before) && specifier.endsWith(after);
}

function mindsFormat({ moduleResolution, module = ts.ModuleKind.None }: ts.CompilerOptions): boolean {
  if (moduleResolution === undefined) return module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  return moduleResolution === ts.ModuleResolutionKind.Node16 || moduleResolution === ts.ModuleResolutionKind.NodeNext;
}
