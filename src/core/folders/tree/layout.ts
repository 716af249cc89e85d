import { ResourceError } from '../../storage/errors';
import { splitPath, type JsonPath } from '../definition/names';
import type { Entry, FolderSettings, FoldersFile, Mark } from '../definition/types';
import { resolveTarget, type VariableContext } from '../definition/variables';
import type { ExcludeSetting } from '../filters/editorExcludes';
import { filtersBelow, type ActiveFilter } from '../filters/filterSet';
import type { Link, LinkSpec } from './link';
import type { MarkTable } from './marks';
import type { ShownPath } from './member';
import { subfolderTree, type Subfolder } from './subfolders';

/** What, besides the folders file, decides what a workspace folder's entries show. */
export interface Surroundings extends Omit<VariableContext, 'tables'> {
  /** This machine's variables, which override the file's. */
  readonly overrides: Readonly<Record<string, string>>;
  readonly filesExclude: ExcludeSetting;
  readonly confinedTo: readonly string[] | undefined;
}

/** A shown folder that the folders file speaks of: the top, an entry, or a subfolder of one. */
export interface Layout {
  /** Where its settings are, if it has any. */
  readonly jsonPath: JsonPath | undefined;
  readonly settings: FolderSettings | undefined;
  readonly variables: VariableContext;
  readonly entries: ReadonlyMap<string, EntryLayout>;
  readonly subfolders: ReadonlyMap<string, Layout>;
}

export interface EntryLayout extends Layout {
  readonly path: ShownPath;
  readonly jsonPath: JsonPath;
  readonly settings: Entry;
  /** Undefined for a virtual folder, and where there is a `targetError`. */
  readonly link: Link | undefined;
  readonly targetError: ResourceError | undefined;
}

/** What an entry takes over from the folders around it. */
interface Inherited {
  readonly path: ShownPath;
  readonly filters: readonly ActiveFilter[];
  readonly showIgnored: boolean | undefined;
  readonly tables: VariableContext['tables'];
}

/** Resolves a folders file. Touches no disk. */
export function layOut(file: FoldersFile, surroundings: Surroundings, linkFor: (spec: LinkSpec) => Link): Layout {
  const { workspaceFolder, filesExclude, confinedTo, overrides } = surroundings;
  const variablesOf = ({ tables }: Inherited): VariableContext => ({ ...surroundings, tables: [overrides, ...tables] });

  const folder = (node: Subfolder, owner: JsonPath, jsonPath: JsonPath | undefined, inherited: Inherited): Layout => {
    const below = (name: string, settings: FolderSettings | undefined): Inherited => ({
      ...inherited,
      path: [...inherited.path, name],
      filters: filtersBelow(inherited.filters, name, settings),
    });
    const entries = Object.entries(node.settings?.entries ?? {}).map(
      ([name, each]) => [name, entry(each, [...(jsonPath ?? []), 'entries', name], below(name, each))] as const,
    );
    const subfolders = [...node.children].map(([name, child]) => {
      const own = child.key === undefined ? undefined : [...owner, 'folders', child.key];
      return [name, folder(child, owner, own, below(name, child.settings))] as const;
    });
    const variables = variablesOf(inherited);
    return { jsonPath, settings: node.settings, variables, entries: new Map(entries), subfolders: new Map(subfolders) };
  };

  const entry = (settings: Entry, jsonPath: JsonPath, outer: Inherited): EntryLayout => {
    const inherited = {
      ...outer,
      showIgnored: settings.showIgnored ?? outer.showIgnored,
      tables: settings.variables ? [settings.variables, ...outer.tables] : outer.tables,
    };
    const { path, filters, showIgnored } = inherited;
    const target = settings.target === undefined ? undefined : tryResolving(settings.target, variablesOf(inherited));
    const spec = {
      path,
      filters,
      showIgnored,
      workspaceFolder,
      filesExclude,
      confinedTo,
      entry: linkSettings(settings),
    };
    return {
      ...folder(subfolderTree(settings), jsonPath, jsonPath, inherited),
      path,
      jsonPath,
      settings,
      link: typeof target === 'string' ? linkFor({ ...spec, target }) : undefined,
      targetError: typeof target === 'string' ? undefined : target,
    };
  };

  const top: Inherited = { path: [], filters: [], showIgnored: undefined, tables: [file.variables ?? {}] };
  return folder({ settings: { entries: file.entries }, children: new Map() }, [], [], top);
}

/** Every entry in a layout, at any depth. */
export function entriesIn(layout: Layout): EntryLayout[] {
  return [
    ...layout.entries.values(),
    ...[...layout.entries.values(), ...layout.subfolders.values()].flatMap(entriesIn),
  ];
}

function tryResolving(target: string, variables: VariableContext): string | ResourceError {
  try {
    return resolveTarget(target.trim(), variables);
  } catch (error) {
    if (error instanceof ResourceError) return error;
    throw error;
  }
}

/** Leaves out the entries inside a link, so that changing them does not make it read its target again. */
function linkSettings({ flatten, type, folders = {} }: Entry): LinkSpec['entry'] {
  const subfolders = Object.entries(folders)
    .map(([key, { flatten, include, exclude }]) => [key, { flatten, include, exclude }] as const)
    .filter(([, settings]) => Object.values(settings).some((value) => value !== undefined));
  return { flatten, type, folders: Object.fromEntries(subfolders) };
}

export function markTableOf(layout: Layout): MarkTable {
  const marksIn = ({ path, settings }: EntryLayout): [string, Mark[]][] =>
    Object.entries(settings.marks ?? {}).map(([key, marks]) => [[...path, ...splitPath(key)].join('/'), marks]);
  return new Map(entriesIn(layout).flatMap(marksIn));
}
