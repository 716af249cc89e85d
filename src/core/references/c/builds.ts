import path from 'node:path';
import { getOrCreate } from '../../util/collections';
import type { SourceTree } from '../sourceTree';
import { readCompileCommands, readCompileFlags, readCppProperties, readCproject, type Compilation } from './buildFiles';
import { includesIn, type Include } from './directives';
import { findHeader, type SearchPath } from './searchPaths';

/** The ways in which a file is compiled. */
export interface Build {
  readonly paths: readonly SearchPath[];
  /** Set if these are the compiler's own flags, so that a header which is on none of them is the system's. */
  readonly exact: boolean;
}

const buildFolders = /^(\.?_?build|out|cmake-build|bin|obj|debug$|release$)/i;

/** Finds the search paths of a file in the nearest files that tell them. */
export class Builds {
  private readonly byFolder = new Map<string, { databases: Database[]; paths: SearchPath[] }>();
  private readonly databases = new Map<string, Database>();

  constructor(private readonly tree: SourceTree) {}

  of(file: string): Build {
    const known = this.tree.foldersAbove(file).map((folder) => this.in(folder));
    for (const database of known.flatMap(({ databases }) => databases)) {
      const paths = database.pathsOf(file);
      if (paths.length > 0) return { paths, exact: true };
    }
    return { paths: known.find(({ paths }) => paths.length > 0)?.paths ?? [], exact: false };
  }

  private in(folder: string): { databases: Database[]; paths: SearchPath[] } {
    const { tree } = this;
    return getOrCreate(this.byFolder, folder, () => {
      const fileIn = (name: string): string[] =>
        [tree.fileAt(path.resolve(folder, name))].filter((each) => each !== undefined);
      const properties = fileIn('.vscode/c_cpp_properties.json').map((file) => readCppProperties(tree, file));
      const outputs = tree.namesIn(folder).filter((name) => buildFolders.test(name));
      const deeper = outputs.flatMap((name) =>
        tree.namesIn(path.join(folder, name)).map((each) => path.join(name, each)),
      );
      const named = [
        ...properties.flatMap(({ databases }) => databases),
        ...['', ...outputs, ...deeper].map((each) => path.join(each, 'compile_commands.json')),
      ];
      const paths = [
        ...fileIn('compile_flags.txt').flatMap((file) => readCompileFlags(tree, file)),
        ...properties.flatMap((each) => each.paths),
        ...fileIn('.cproject').flatMap((file) => readCproject(tree, file)),
      ];
      return {
        databases: named
          .flatMap(fileIn)
          .map((file) => getOrCreate(this.databases, file, () => new Database(tree, readCompileCommands(tree, file)))),
        paths: [...new Map(paths.map((each) => [keyOf(each), each])).values()],
      };
    });
  }
}

/** A `compile_commands.json`. It lists sources only; a header is compiled as each source is that reaches it. */
class Database {
  private readonly ofSources = new Map<string, Set<SearchPath>>();
  private readonly starts = new Map<SearchPath, Set<string>>();
  private ofAll: Map<string, SearchPath[]> | undefined;

  constructor(
    private readonly tree: SourceTree,
    compilations: readonly Compilation[],
  ) {
    const distinct = new Map<string, SearchPath>();
    for (const compilation of compilations) {
      const own = getOrCreate(distinct, keyOf(compilation), () => compilation);
      getOrCreate(this.ofSources, compilation.source, () => new Set()).add(own);
      for (const file of [compilation.source, ...compilation.forced])
        getOrCreate(this.starts, own, () => new Set()).add(file);
    }
  }

  pathsOf(file: string): readonly SearchPath[] {
    const own = this.ofSources.get(file);
    return own ? [...own] : ((this.ofAll ??= this.reach()).get(file) ?? []);
  }

  private reach(): Map<string, SearchPath[]> {
    const { tree } = this;
    const [reached, includes] = [new Map<string, SearchPath[]>(), new Map<string, Include[]>()];
    for (const [searchPath, starts] of this.starts) {
      const files = new Set(starts);
      for (const file of files) {
        getOrCreate(reached, file, () => []).push(searchPath);
        for (const include of getOrCreate(includes, file, () => includesIn(tree.textOf(file) ?? ''))) {
          const header = findHeader(tree, include, path.dirname(file), searchPath);
          if (header) files.add(header.origin);
        }
      }
    }
    return reached;
  }
}

function keyOf({ quoted, folders }: SearchPath): string {
  return JSON.stringify([quoted, folders]);
}
