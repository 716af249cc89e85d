import * as vscode from 'vscode';
import { portableTarget } from '../../../core/folders/definition/portableTarget';
import type { Entry } from '../../../core/folders/definition/types';
import {
  resolveTarget,
  UndefinedVariableError,
  type VariableContext,
} from '../../../core/folders/definition/variables';
import type { Disk } from '../../../core/storage/disk';
import { ifMissing, messageOf } from '../../../core/storage/errors';
import { exists } from '../../../core/storage/lookups';
import { askText, pickOne } from '../../platform/pickers';
import { locationOfUri, uriOfLocation } from '../../platform/uris';
import { confirm } from './context';

interface ChosenTarget {
  readonly entry: Entry;
  /** What to call the link, unless the user says otherwise. */
  readonly name: string;
}

export async function linkTo(disk: Disk, location: string, target: string): Promise<Entry> {
  return (await disk.stat(location).catch(ifMissing))?.type === 'file' ? { target, type: 'file' } : { target };
}

/** Undefined if the user gives up. */
export async function askTarget(
  disk: Disk,
  variables: VariableContext,
  title: string,
  current?: string,
): Promise<ChosenTarget | undefined> {
  const ways = [
    { label: '$(folder) Folder…', way: 'folder' },
    { label: '$(file) File…', way: 'file' },
    { label: '$(edit) Type a Path…', description: 'may use ${variables}', way: 'typed' },
  ] as const;
  const way = (await pickOne(ways, { title, placeHolder: 'What should the link lead to?' }))?.way;
  if (way === 'typed') return askTypedTarget(disk, variables, title, current);
  const defaultUri = uriOfLocation(variables.workspaceFolder);
  const options = {
    title,
    defaultUri,
    openLabel: 'Link',
    canSelectFiles: way === 'file',
    canSelectFolders: way === 'folder',
  };
  const [picked] = (way && (await vscode.window.showOpenDialog(options))) ?? [];
  const location = picked && locationOfUri(picked);
  if (location === undefined) return undefined;
  return { entry: await linkTo(disk, location, portableTarget(location, variables)), name: disk.paths.name(location) };
}

async function askTypedTarget(
  disk: Disk,
  variables: VariableContext,
  title: string,
  value?: string,
): Promise<ChosenTarget | undefined> {
  const inspect = async (text: string): Promise<{ location?: string; problem?: string; fatal?: boolean }> => {
    try {
      const location = resolveTarget(text, variables);
      return { location, problem: (await exists(disk, location)) ? undefined : `'${location}' does not exist.` };
    } catch (error) {
      return {
        problem: messageOf(error),
        fatal: !(error instanceof UndefinedVariableError) && !text.includes('${env:'),
      };
    }
  };
  const typed = await askText({
    title,
    value,
    prompt: 'A path relative to the workspace folder, an absolute path, or one that starts with a ${variable}.',
    validateInput: async (text) => {
      const { location = '', problem, fatal } = await inspect(text.trim());
      const { Error, Warning, Info } = vscode.InputBoxValidationSeverity;
      return { message: problem ?? location, severity: fatal ? Error : problem ? Warning : Info };
    },
  });
  const text = typed?.trim();
  if (!text) return undefined;
  const { location, problem } = await inspect(text);
  if (
    problem &&
    !(await confirm(
      'Link to a target that is not there?',
      `${problem}\nThe link comes alive when its target appears.`,
      'Link Anyway',
    ))
  ) {
    return undefined;
  }
  if (location === undefined)
    return { entry: { target: text }, name: text.split(/[\\/]/).at(-1)?.replace(/[${}]/g, '') ?? '' };
  const target = text.includes('${') ? text : portableTarget(location, variables);
  return { entry: await linkTo(disk, location, target), name: disk.paths.name(location) };
}
