import path from 'node:path';
import ts from 'typescript';
import { hostPaths } from '../../storage/paths';
import { getOrCreate } from '../../util/collections';
import { literally } from '../../util/patterns';
import { languageOf } from '../languages';
import type { Places } from '../places';
import type { SourceTree } from '../sourceTree';

/** A tsconfig or jsconfig, with all that it extends. */
export interface Project {
  /** Undefined for the files that have none. */
  readonly config: string | undefined;
  readonly options: ts.CompilerOptions;
  /** These four are absolute. */
  readonly files: readonly string[];
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly references: readonly string[];
}

const unconfigured: Project = {
  config: undefined,
  options: { module: ts.ModuleKind.Preserve, moduleResolution: ts.ModuleResolutionKind.Bundler },
  files: [],
  include: [],
  exclude: [],
  references: [],
};

const ownNames = ['tsconfig.json', 'jsconfig.json'];

/** Says whose options a file is compiled with, without listing any project's files. */
export class Projects {
  private readonly byConfig = new Map<string, Project>();
  private readonly byFolder = new Map<string, readonly Project[]>();
  private readonly globs = new Map<string, RegExp>();
  private everyProject: Project[] | undefined;

  constructor(private readonly tree: SourceTree) {}

  /** One that lists it, the nearest first; else the nearest, as for a file that is only imported. */
  of(file: string): Project {
    return this.listing(file, this.tree.now) ?? this.around(file)[0] ?? unconfigured;
  }

  /** For a file that moves. */
  after(file: string, places: Places): Project {
    const [place, project] = [places.placeOf(file), this.of(file)];
    return this.lists(project, place, places) ? project : (this.listing(place, places) ?? project);
  }

  /** @param places Where the paths in the configs lead. */
  listing(location: string, places: Places): Project | undefined {
    const lists = (project: Project): boolean => this.lists(project, location, places);
    this.everyProject ??= this.tree.files.filter(isConfig).map((config) => this.at(config));
    return this.around(location).find(lists) ?? this.everyProject.find(lists);
  }

  lists(project: Project, location: string, places: Places): boolean {
    const isNamed = (file: string): boolean => this.tree.fileAt(location, places) === file;
    const includes = project.include.some((glob) => this.matches(followed(glob, places), location));
    return (includes && !this.excludes(project, location, places)) || project.files.some(isNamed);
  }

  excludes({ exclude }: Project, location: string, places: Places): boolean {
    return exclude.some((glob) => this.matches(followed(glob, places), location));
  }

  at(config: string): Project {
    return getOrCreate(this.byConfig, config, () => this.read(config));
  }

  private around(location: string): Project[] {
    return hostPaths.ancestors(location).flatMap((folder) => this.in(folder));
  }

  private in(folder: string): readonly Project[] {
    return getOrCreate(this.byFolder, folder, () => {
      const names = this.tree.namesIn(folder).filter(isConfig).sort();
      const first = ownNames.filter((name) => names.includes(name)).map((name) => this.at(path.join(folder, name)));
      const referenced = first.flatMap(({ references }) => references.flatMap((each) => this.tree.fileAt(each) ?? []));
      const others = [...referenced, ...names.map((name) => path.join(folder, name))].map((config) => this.at(config));
      return [...new Set([...first, ...others])];
    });
  }

  private matches(glob: string, location: string): boolean {
    return getOrCreate(this.globs, glob, () => expressionOf(glob)).test(hostPaths.withSlashes(location));
  }

  private read(config: string): Project {
    const { tree } = this;
    const folder = path.dirname(config);
    const absolute = (globs: readonly string[] = []): string[] =>
      globs.map((glob) => hostPaths.exact.key(path.resolve(folder, glob)));
    let lists = { include: absolute(), exclude: absolute() };
    const host: ts.ParseConfigHost = {
      useCaseSensitiveFileNames: !hostPaths.ignoreCase,
      fileExists: (file) => tree.fileAt(file) !== undefined,
      readFile: (file) => tree.textOf(tree.fileAt(file)),
      readDirectory: (_root, _extensions, exclude, include) => (
        (lists = { include: absolute(include), exclude: absolute(exclude) }),
        []
      ),
    };
    // TypeScript throws on a fault of syntax in a file whose name has backslashes.
    const name = hostPaths.withSlashes(config);
    const source = ts.readJsonConfigFile(name, (file) => host.readFile(file));
    const parsed = ts.parseJsonSourceFileConfigFileContent(source, host, folder, undefined, name);
    const { options, fileNames, projectReferences = [] } = parsed;
    const flaw = ts.getConfigFileParsingDiagnostics(parsed).find(mayHideOptions);
    if (flaw && !tree.flaws.has(config)) tree.flaws.set(config, ts.flattenDiagnosticMessageText(flaw.messageText, ' '));
    const references = projectReferences.map((reference) => ts.resolveProjectReferencePath(reference));
    return { config, options, files: fileNames.map((file) => tree.real(file)), ...lists, references };
  }
}

/** A fault of syntax, or an `extends` that is not found. An unknown option is none: the project's compiler may be newer. */
function mayHideOptions({ code }: ts.Diagnostic): boolean {
  return code < 2000 || code === 5083 || code === 6053;
}

function isConfig(file: string): boolean {
  return languageOf(path.basename(file)) === 'tsconfig';
}

/** The folders before the first wildcard, and the rest with its separator. */
export function splitGlob(glob: string): [fixed: string, rest: string] {
  const rest = /(^|[\\/])[^\\/]*[*?].*$/s.exec(glob)?.[0] ?? '';
  return [glob.slice(0, glob.length - rest.length), rest];
}

/** An absolute glob, as it reads once its folders have moved. */
export function followed(glob: string, places: Places): string {
  const [fixed, rest] = splitGlob(glob);
  return places.placeOf(fixed) + rest;
}

/** In a tsconfig, a folder stands for all below it. */
function expressionOf(glob: string): RegExp {
  const wildcards: Record<string, string> = { '/**': '(/[^/]+)*', '*': '[^/]*', '?': '[^/]' };
  const parts = hostPaths.withSlashes(glob).split(/(\/\*\*(?=\/|$)|[*?])/);
  return new RegExp(
    `^${parts.map((part, index) => (index % 2 ? wildcards[part] : literally(part))).join('')}(/|$)`,
    hostPaths.ignoreCase ? 'i' : '',
  );
}
