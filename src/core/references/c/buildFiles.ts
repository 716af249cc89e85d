import path from 'node:path';
import { parseXml, type XmlElement } from '@rgrove/parse-xml';
import { parse as parseJsonc, type ParseError } from 'jsonc-parser';
import { childrenOf } from '../../eclipse/xml';
import type { SourceTree } from '../sourceTree';
import type { SearchPath } from './searchPaths';

// Reads include paths from the files that tools keep them in. What is malformed gives none, and is a flaw.

/** A source file with the way that it is compiled. */
export interface Compilation extends SearchPath {
  readonly source: string;
  /** The headers that `-include` puts before it. */
  readonly forced: readonly string[];
}

export function readCompileCommands(tree: SourceTree, file: string): Compilation[] {
  return recordsIn(jsonIn(tree, file)).flatMap(({ directory, file: source, arguments: words, command }) => {
    if (typeof directory !== 'string' || typeof source !== 'string') return [];
    const folder = path.resolve(path.dirname(file), directory);
    const flags = readFlags(tree, folder, Array.isArray(words) ? stringsIn(words) : wordsOf(String(command)));
    return { ...flags, source: tree.real(path.resolve(folder, source)) };
  });
}

export function readCompileFlags(tree: SourceTree, file: string): SearchPath[] {
  return [
    readFlags(
      tree,
      path.dirname(file),
      (tree.textOf(file) ?? '').split('\n').map((line) => line.trim()),
    ),
  ];
}

/** Of `.vscode/c_cpp_properties.json`: a search path for each configuration, and the databases that they name. */
export function readCppProperties(tree: SourceTree, file: string): { paths: SearchPath[]; databases: string[] } {
  const root = path.dirname(path.dirname(file));
  const [{ configurations, env } = {}] = recordsIn([jsonIn(tree, file)]);
  const variables: Record<string, unknown> = { ...recordsIn([env])[0], workspaceFolder: root, workspaceRoot: root };
  const expanded = (text: string, depth = 0): string[] => {
    const [variable, name = ''] = /\$\{(?:env[:.])?([^}]*)\}/.exec(text) ?? [];
    if (variable === undefined) return text.split(';');
    const values = depth < 10 ? stringsIn([variables[name]].flat()) : [];
    return values.flatMap((value) =>
      expanded(
        text.replace(variable, () => value),
        depth + 1,
      ),
    );
  };
  const locations = (value: unknown): string[] =>
    stringsIn([value].flat())
      .flatMap((each) => expanded(each))
      .map((each) => path.resolve(root, each.replaceAll('\\', '/')));
  const all = recordsIn(configurations);
  return {
    // A folder that ends in `**` is searched in no order, so what is below it is left to inference.
    paths: all.map(({ includePath }) => ({
      quoted: [],
      folders: locations(includePath).map((each) => tree.real(each.replace(/[\\/]\*+$/, ''))),
    })),
    databases: all.flatMap(({ compileCommands }) => locations(compileCommands)),
  };
}

/** Of Eclipse's `.cproject`: a search path for each tool of each configuration. */
export function readCproject(tree: SourceTree, file: string): SearchPath[] {
  const project = path.dirname(file);
  const name =
    /<name>([^<]*)/.exec(tree.textOf(tree.fileAt(path.join(project, '.project'))) ?? '')?.[1] ?? path.basename(project);
  const locationOf = (value: string): string[] => {
    const expanded = value
      .replaceAll('"', '')
      .replaceAll('\\', '/')
      .replaceAll('${ProjName}', () => name)
      .replace(/\$\{(ProjDirPath|PROJECT_LOC|PROJECT_ROOT|project_loc)\}/, () => project)
      .replace(
        /\$\{workspace_loc:\/?([^/}]*)([^}]*)\}/,
        (_, top: string, rest: string) => (top === name ? project : path.join(project, '..', top)) + rest,
      )
      .replace(/\$\{(workspace_loc|WorkspaceDirPath)\}/, () => path.dirname(project));
    // The compiler runs in a folder of the project that is named for the configuration.
    return expanded.includes('${') ? [] : [tree.real(path.resolve(project, 'Debug', expanded))];
  };
  const optionsIn = (element: XmlElement): XmlElement[] =>
    element.attributes.valueType === 'includePath' ? [element] : childrenOf(element).flatMap(optionsIn);
  const text = tree.textOf(file);
  if (text === undefined) return [];
  try {
    const { root } = parseXml(text, { ignoreUndefinedEntities: true });
    return (root ? optionsIn(root) : []).map((option) => ({
      quoted: [],
      folders: childrenOf(option, 'listOptionValue').flatMap(({ attributes }) => locationOf(attributes.value ?? '${')),
    }));
  } catch {
    tree.flaws.set(file, 'It is not valid XML.');
    return [];
  }
}

/** As much of it as can be made out. */
function jsonIn(tree: SourceTree, file: string): unknown {
  const errors: ParseError[] = [];
  const value: unknown = parseJsonc(tree.textOf(file) ?? '', errors, {
    allowTrailingComma: true,
    allowEmptyContent: true,
  });
  if (errors.length > 0) tree.flaws.set(file, 'It is not valid JSON.');
  return value;
}

const flag = /^(-iquote|-isystem|-idirafter|-include|--include-directory=?|[-/]external:I|-imsvc|[-/]I)(.*)$/s;

function readFlags(tree: SourceTree, folder: string, given: readonly string[]): Omit<Compilation, 'source'> {
  const words = given.flatMap((word) =>
    word.startsWith('@') ? wordsOf(tree.textOf(tree.fileAt(path.resolve(folder, word.slice(1)))) ?? '') : word,
  );
  const flags = words.flatMap((word, index) => {
    const [, name, joined] = flag.exec(word) ?? [];
    const value = joined || words[index + 1];
    return name === undefined || value === undefined ? [] : { name, location: tree.real(path.resolve(folder, value)) };
  });
  const those = (names: RegExp): string[] =>
    flags.filter(({ name }) => names.test(name)).map(({ location }) => location);
  return {
    quoted: those(/^-iquote$/),
    folders: [...those(/^.I$|directory/), ...those(/isystem|external|imsvc/), ...those(/idirafter/)],
    forced: those(/^-include$/),
  };
}

/** A backslash before anything but a quote or a space is one of a Windows path. */
function wordsOf(command: string): string[] {
  const words = command.match(/(?:\\["' ]|"(?:\\"|[^"])*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/\\(["' ])|"((?:\\"|[^"])*)"|'([^']*)'/g, '$1$2$3'));
}

function recordsIn(value: unknown): Record<string, unknown>[] {
  return (Array.isArray(value) ? value : []).filter(
    (each): each is Record<string, unknown> => typeof each === 'object' && each !== null,
  );
}

function stringsIn(values: readonly unknown[]): string[] {
  return values.filter((value) => typeof value === 'string');
}
