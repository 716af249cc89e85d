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
import { entryNameProblem, splitPath, type Entry, type JsonPath } from '../definition/types';
import { resolveTarget, type VariableContext } from '../definition/variables';
import { entriesIn, type EntryLayout } from '../tree/layout';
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
      if (resolvesTo(settings.target, context, link.spec.target)) continue;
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
    required(text, folder.owner?.jsonPath ?? []);
    const path = [...folder.jsonPath, ...key];
    return value === undefined ? removeAndPrune(text, path) : setValue(text, path, value);
  };
}

/** Keeps the settings and entries of a real subfolder with it when it is renamed or moved below the same link. */
export function followSubfolder(
  owner: EntryLayout,
  from: readonly string[],
  to: readonly string[],
): FileEdit | undefined {
  const keys = Object.keys(owner.settings.folders ?? {}).filter((key) => startsWith(splitPath(key), from));
  if (keys.length === 0) return undefined;
  return (text) =>
    keys.reduce((edited, key) => {
      const renamed = [...to, ...splitPath(key).slice(from.length)].join('/');
      const taken = nodeAt(edited, [...owner.jsonPath, 'folders', renamed]);
      return taken ? edited : renameKey(edited, [...owner.jsonPath, 'folders', key], renamed);
    }, text);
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

function resolvesTo(target: string, context: VariableContext, location: string): boolean {
  try {
    return resolveTarget(target, context) === location;
  } catch {
    return false;
  }
}
