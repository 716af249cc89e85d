import { entryNameProblem, splitPath } from '../folders/definition/names';
import { escapeTarget } from '../folders/definition/portableTarget';
import type { Entry, FolderSettings, Rule } from '../folders/definition/types';
import { limits } from '../limits';
import { present } from '../util/collections';
import { conditionOf } from './matchers';
import type { EclipseFilter, EclipseLink, ProjectDescription } from './projectFile';
import { TargetSpeller } from './targets';

export interface ImportedProject {
  readonly entry: Entry;
  readonly links: number;
  readonly filters: number;
  /** What could not be carried over, each with what to do. */
  readonly notes: readonly string[];
}

/** The deepest entry at or above a path in the project, and the rest of the way. */
interface Place {
  readonly owner: Entry;
  readonly below: readonly string[];
}

/** Each level of a path may take two levels of JSON, or four below a link. */
const deepestPath = limits.definitionDepth / 2 - 10;

/** @param projectTarget The project's folder, as a target. */
export function importProject(description: ProjectDescription, projectTarget: string): ImportedProject {
  const speller = new TargetSpeller(description.variables);
  // Eclipse hides nothing by itself.
  const root: Entry = { target: projectTarget, showIgnored: true };
  const notes: string[] = [];

  const links = usableLinks(description.links, notes);
  for (const { path, type, location } of links) {
    const parent = placeOf(root, path.slice(0, -1), true);
    const base = parent.owner === root ? '${PROJECT_LOC}' : parent.owner.target;
    const parentTarget = base === undefined ? '${PARENT_LOC}' : [base, ...parent.below.map(escapeTarget)].join('/');
    const link: Entry = { target: speller.linkTarget(location, parentTarget), ...(type === 'file' ? { type } : {}) };
    (settingsAt(parent).entries ??= dictionary())[present(path.at(-1))] =
      location.text === 'virtual:/virtual' ? {} : link;
  }
  const filters = description.filters.filter((filter) => addFilter(root, filter, notes));

  const variables = Object.fromEntries([['PROJECT_LOC', projectTarget], ...speller.entryVariables()]) as Record<
    string,
    string
  >;
  const { target, showIgnored, ...content } = root;
  const entry = {
    target,
    showIgnored,
    ...(links.length > 0 || description.variables.size > 0 ? { variables } : {}),
    ...content,
  };
  return { entry, links: links.length, filters: filters.length, notes };
}

interface UsableLink {
  readonly path: readonly string[];
  readonly type: 'file' | 'folder';
  readonly location: NonNullable<EclipseLink['location']>;
}

/** Shallowest first; of two with one name, the last. */
function usableLinks(links: readonly EclipseLink[], notes: string[]): UsableLink[] {
  const byPath = new Map<string, UsableLink>();
  for (const { name, type, location } of links) {
    const path = splitPath(name ?? '');
    const skip = (cause: string): void =>
      void notes.push(
        `Link '${name ?? location?.text ?? ''}' is left out: ${cause}. Correct it and import again, or add it with New Link.`,
      );
    if (path.length === 0 || !type || !location?.text) skip('it lacks its name, type or location');
    else if (path.some(entryNameProblem) || path.length > deepestPath)
      skip('its name is not a usable path in the project');
    else if (location.isUri && /[\s{}<>"|\\^`]|%(?![\da-f]{2})/i.test(location.text))
      skip(`'${location.text}' is not a valid URI, so Eclipse drops it too`);
    else byPath.set(path.join('/'), { path, type, location });
  }
  return [...byPath.values()].sort((a, b) => a.path.length - b.path.length);
}

function addFilter(root: Entry, filter: EclipseFilter, notes: string[]): boolean {
  const path = splitPath(filter.folder);
  const name = `A filter on '${filter.folder || '/'}'`;
  if ((!filter.files && !filter.folders) || path.includes('..')) {
    notes.push(`${name} is left out: it applies to nothing. Set it up again with Filters, if it is needed.`);
    return false;
  }
  const effect = filter.include ? 'matches nothing, which may hide everything there' : 'matches nothing';
  const condition = conditionOf(filter.matcher, path, (problem) =>
    notes.push(`${name} ${effect}: ${problem}. Replace it with Filters.`),
  );
  const rule: Rule = {
    ...condition,
    for: filter.files && filter.folders ? 'both' : filter.files ? 'files' : 'folders',
    inherit: filter.inherited,
  };
  (settingsAt(placeOf(root, path, false))[filter.include ? 'include' : 'exclude'] ??= []).push(rule);
  return true;
}

/** With `create`, a folder that nothing declares is made virtual if its parent is. */
function placeOf(root: Entry, path: readonly string[], create: boolean): Place {
  let place: Place = { owner: root, below: [] };
  for (const name of path) {
    const { owner, below } = place;
    if (create && owner.target === undefined) (owner.entries ??= dictionary())[name] ??= {};
    const entry = (below.length === 0 ? owner : owner.folders?.[below.join('/')])?.entries?.[name];
    place = entry ? { owner: entry, below: [] } : { owner, below: [...below, name] };
  }
  return place;
}

function settingsAt({ owner, below }: Place): FolderSettings {
  return below.length === 0 ? owner : ((owner.folders ??= dictionary())[below.join('/')] ??= {});
}

/** Any name is a safe key in it, `__proto__` too. */
function dictionary<T>(): Record<string, T> {
  return Object.create(null) as Record<string, T>;
}
