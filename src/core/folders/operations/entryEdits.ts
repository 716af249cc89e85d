import { isDeepStrictEqual } from 'node:util';
import { getNodeValue } from 'jsonc-parser';
import { refuse, ResourceError } from '../../storage/errors';
import { startsWith } from '../../util/collections';
import {
  nodeAt,
  removeValue,
  renameKey,
  required,
  setSource,
  setValue,
  sourceOf,
  type FileEdit,
} from '../definition/editFoldersFile';
import { portableTarget } from '../definition/portableTarget';
import { entryNameProblem, splitPath, type JsonPath } from '../definition/names';
import type { Entry, Filter, Mark } from '../definition/types';
import { locationIfAny, type VariableContext } from '../definition/variables';
import { entriesIn, type EntryLayout } from '../tree/layout';
import type { Resource } from '../tree/entryTree';
import { unflattenedPath } from '../tree/marks';
import type { ShownFolder } from '../tree/shownFolder';

// What commands do to a folders file. None of it touches a target.

/** The variables that an entry in this folder would see. */
export function variablesIn(folder: ShownFolder): VariableContext {
  const variables = (folder.layout ?? folder.owner)?.variables;
  return variables ?? refuse('The folders file could not be read. Correct it and try again.');
}

export function addEntry(folder: ShownFolder, name: string, entry: Entry, replace = false): FileEdit {
  return (text) => setValue(text, claimName(text, folder, name, replace), entry);
}

export function removeEntry(entry: EntryLayout): FileEdit {
  return (text) => {
    required(text, entry.jsonPath);
    return removeAndPrune(text, entry.jsonPath);
  };
}

export function renameEntry(entry: EntryLayout, parent: ShownFolder, name: string): FileEdit {
  return (text) => {
    if (parent.entryNamed(name) !== entry) claimName(text, parent, name, false);
    return renameKey(text, entry.jsonPath, name);
  };
}

/**
 * Copies an entry as it is written in `sourceText`. A target that would mean something else in the new place, where
 * other variables or another workspace folder apply, is spelt anew.
 */
export function copyEntry(
  entry: EntryLayout,
  sourceText: string,
  folder: ShownFolder,
  name: string,
  replace = false,
): FileEdit {
  return (text) => {
    const destination = claimName(text, folder, name, replace);
    text = setSource(text, destination, sourceOf(sourceText, entry.jsonPath));
    const outer = variablesIn(folder);
    const outerDepth = entry.variables.tables.length - (entry.settings.variables ? 1 : 0);
    for (const { link, settings, variables, jsonPath } of [entry, ...entriesIn(entry)]) {
      if (!link || settings.target === undefined) continue;
      const inner = variables.tables.slice(1, 1 + variables.tables.length - outerDepth);
      const context = { ...outer, tables: outer.tables.toSpliced(1, 0, ...inner) };
      if (locationIfAny(settings.target, context) === link.spec.target) continue;
      const path = [...destination, ...jsonPath.slice(entry.jsonPath.length), 'target'];
      text = setValue(text, path, portableTarget(link.spec.target, context));
    }
    return text;
  };
}

/** Within one folders file. */
export function moveEntry(entry: EntryLayout, folder: ShownFolder, name: string, replace = false): FileEdit {
  if (startsWith(folder.path, entry.path))
    refuse(`'${entry.path.join('/')}' cannot go into itself. Choose a folder outside it.`);
  if (startsWith(entry.path, [...folder.path, name]))
    refuse(`'${name}' holds this entry, so it cannot be replaced by it.`);
  return (text) => removeEntry(entry)(copyEntry(entry, text, folder, name, replace)(text));
}

/** Sets or, given undefined, removes one setting of an entry or of a subfolder of one. */
export function setSetting(folder: ShownFolder, key: JsonPath, value: unknown): FileEdit {
  return (text) => {
    required(text, folder.owner?.jsonPath ?? refuse('Filters go on an entry or a folder in one. Pick one of those.'));
    const path = [...folder.jsonPath, ...key];
    return value === undefined ? removeAndPrune(text, path) : setValue(text, path, value);
  };
}

/** Keeps the settings, entries and marks of a real file or folder with it when it moves below the same link. */
export function followMove(owner: EntryLayout, from: readonly string[], to: readonly string[]): FileEdit {
  return (text) => {
    for (const table of ['folders', 'marks']) {
      const path = [...owner.jsonPath, table];
      for (const key of nodeAt(text, path)?.children?.map(({ children }) => String(children?.[0]?.value)) ?? []) {
        const renamed = [...to, ...splitPath(key).slice(from.length)].join('/');
        if (startsWith(splitPath(key), from) && !nodeAt(text, [...path, renamed]))
          text = renameKey(text, [...path, key], renamed);
      }
    }
    return text;
  };
}

export function setMark({ entry, parent, path, member }: Resource, mark: Mark, on: boolean): FileEdit {
  const owner = entry ?? parent.owner ?? refuse('Only what is in a Refold folder can be marked.');
  const own = unflattenedPath(path, member).slice(owner.path.length).join('/');
  const [key, marks] = Object.entries(owner.settings.marks ?? {}).find(
    ([each]) => splitPath(each).join('/') === own,
  ) ?? [own || '.', []];
  const changed = [...marks.filter((each) => each !== mark), ...(on ? [mark] : [])];
  return (text) => {
    required(text, owner.jsonPath);
    const place = [...owner.jsonPath, 'marks', key];
    return changed.length > 0 ? setSource(text, place, JSON.stringify(changed)) : removeAndPrune(text, place);
  };
}

export function addFilter(folder: ShownFolder, mode: 'include' | 'exclude', filter: Filter): FileEdit {
  return setSetting(folder, [mode, Number.MAX_SAFE_INTEGER], filter);
}

/** Finds it by its value, since unsaved edits may have shifted the list. */
export function removeFilter(folder: ShownFolder, mode: 'include' | 'exclude', filter: Filter): FileEdit {
  return (text) => {
    const list = nodeAt(text, [...folder.jsonPath, mode])?.children ?? [];
    const index = list.findIndex((node) =>
      isDeepStrictEqual(structuredClone(getNodeValue(node)), JSON.parse(JSON.stringify(filter))),
    );
    if (index < 0) refuse(`'${folder.path.join('/')}' has no such ${mode} filter. Look at its filters again.`);
    return setSetting(folder, [mode, index], undefined)(text);
  };
}

/** The first of `name`, `name (hint)`, `name 2` and so on that no entry in the folder has. */
export function freeEntryName(folder: ShownFolder, name: string, hint?: string): string {
  const plain = name.replace(/[\\/]/g, '-').trim() || 'root';
  const preferred = [plain, ...(hint ? [`${plain} (${hint.replace(/[\\/]/g, '-')})`] : [])];
  for (let count = 0; ; count++) {
    const candidate = preferred[count] ?? `${plain} ${count - preferred.length + 2}`;
    if (!folder.entryNamed(candidate)) return candidate;
  }
}

function claimName(text: string, folder: ShownFolder, name: string, replace: boolean): JsonPath {
  const problem = entryNameProblem(name);
  if (problem) refuse(problem);
  if (folder.owner) required(text, folder.owner.jsonPath);
  const path = folder.entryNamed(name)?.jsonPath ?? [...folder.jsonPath, 'entries', name];
  if (!replace && nodeAt(text, path)) {
    throw new ResourceError('FileExists', `An entry named '${name}' is already there. Choose another name.`);
  }
  return path;
}

/** Also removes the lists and subfolder settings that this leaves with nothing in them, not even a comment. */
function removeAndPrune(text: string, path: JsonPath): string {
  text = removeValue(text, path);
  const parent = path.slice(0, -1);
  const empty = parent.length > 2 && nodeAt(text, parent) && /^[[{]\s*[\]}]$/.test(sourceOf(text, parent));
  return empty && !isEntryPath(parent) ? removeAndPrune(text, parent) : text;
}

/** Keys and names alternate, so an entry that is itself named "entries" is not taken for that key. */
function isEntryPath(path: JsonPath): boolean {
  return path.length % 2 === 0 && path.at(-2) === 'entries';
}
