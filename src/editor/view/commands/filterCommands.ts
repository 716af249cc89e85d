import * as vscode from 'vscode';
import type { FileEdit } from '../../../core/folders/definition/editFoldersFile';
import type { Filter } from '../../../core/folders/definition/types';
import { addFilter, removeFilter, setSetting } from '../../../core/folders/operations/entryEdits';
import type { ShownFolder } from '../../../core/folders/tree/shownFolder';
import { refuse } from '../../../core/storage/errors';
import { pickOne } from '../../platform/pickers';
import { chosenResource, type Command } from './context';
import { askFilter } from './filterWizard';

interface Action extends vscode.QuickPickItem {
  edit?(): Promise<FileEdit | undefined> | FileEdit;
}

const modes = [
  ['include', 'Include Only'],
  ['exclude', 'Exclude'],
] as const;

export const filterCommands: Record<string, Command> = {
  async editFilters(context, targets) {
    const found = await chosenResource(context, targets);
    if (!found) return;
    const { folder = refuse(`'${found.member.name}' is a file. Filters go on folders.`), project } = found;
    const title = `Filters of '${found.path.join('/')}'`;
    const action = await pickOne([...additions(folder), ...ignoreChoices(folder), ...removals(folder)], { title });
    const edit = await action?.edit?.();
    if (edit) await project.edit(found.path, edit);
  },
};

function additions(folder: ShownFolder): Action[] {
  return modes.map(([mode, label]) => ({
    label: `$(add) ${label}…`,
    description: mode === 'include' ? 'show only what matches' : 'hide what matches',
    async edit() {
      const filter = await askFilter(mode);
      return filter === undefined ? undefined : addFilter(folder, mode, filter);
    },
  }));
}

function ignoreChoices(folder: ShownFolder): Action[] {
  const { entry } = folder;
  if (!entry) return [];
  const shown = entry.link?.spec.showIgnored ?? entry.settings.showIgnored;
  const choice = (label: string, value: boolean | undefined): Action => ({
    label,
    description: '.git, files.exclude and git-ignored files',
    edit: () => setSetting(folder, ['showIgnored'], value),
  });
  const hiddenByDefault = entry.settings.showIgnored === true && folder.flattening !== undefined;
  return [
    ...(shown === true ? [] : [choice('$(eye) Show Ignored Files', true)]),
    ...(shown === false || (shown === undefined && folder.flattening)
      ? []
      : [choice('$(eye-closed) Hide Ignored Files', hiddenByDefault ? undefined : false)]),
  ];
}

function removals(folder: ShownFolder): Action[] {
  const actions = modes.flatMap(([mode, label]) =>
    (folder.layout?.settings?.[mode] ?? []).map((filter): Action => ({
      label: `$(trash) Remove: ${label} ${describe(filter)}`,
      edit: () => removeFilter(folder, mode, filter),
    })),
  );
  return actions.length > 0 ? [{ label: 'Current filters', kind: vscode.QuickPickItemKind.Separator }, ...actions] : [];
}

function describe(filter: Filter): string {
  return typeof filter === 'string'
    ? filter
    : JSON.stringify(filter)
        .replace(/"(\w+)":/g, ' $1: ')
        .replace(/^\{ |\}$/g, '');
}
