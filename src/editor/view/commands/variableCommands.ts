import * as vscode from 'vscode';
import { removeValue, setValue } from '../../../core/folders/definition/editFoldersFile';
import { UndefinedVariableError, variableNameProblem } from '../../../core/folders/definition/variables';
import type { Project } from '../../folders/project';
import { askText, pickOne } from '../../platform/pickers';
import { entryDestination, type Command } from './context';

export const variableCommands: Record<string, Command> = {
  async setPathVariable(context, [target]) {
    const project = (await entryDestination(context, target))?.project;
    const name = project && (await pickVariable(project));
    if (!name) return;
    const settings = vscode.workspace.getConfiguration('refold');
    const overrides = { ...settings.get<Record<string, string>>('pathVariables') };
    const shared = sharedValue(project, name);
    const place = await pickOne(
      [
        {
          label: 'For This Machine',
          description: overrides[name],
          detail: 'In your settings. Overrides the folders file.',
          machine: true,
        },
        {
          label: 'For Everyone',
          description: shared,
          detail: 'In .vscode/refold.json, which the team can commit.',
          machine: false,
        },
      ],
      { title: `Set \${${name}}` },
    );
    if (!place) return;
    const typed = await askText({
      title: `Set \${${name}} ${place.label}`,
      value: place.description,
      prompt: 'A path, which may use other ${variables}. Leave it empty to remove the variable.',
    });
    const value = typed?.trim();
    if (value === undefined) return;
    if (place.machine) {
      const changed = { ...overrides, [name]: value || undefined };
      return settings.update('pathVariables', changed, vscode.ConfigurationTarget.Global);
    }
    // An entry's own variable would shadow the file's, so the value goes wherever the name is defined.
    const owners = project.tree.entries.filter(({ settings }) => settings.variables?.[name] !== undefined);
    const inFile = (owners.length === 0 && value !== '') || project.file.variables?.[name] !== undefined;
    for (const { path, jsonPath } of [...(inFile ? [{ path: [], jsonPath: [] }] : []), ...owners]) {
      const place = [...jsonPath, 'variables', name];
      await project.edit(path, (text) => (value ? setValue(text, place, value) : removeValue(text, place)));
    }
  },
};

function sharedValue(project: Project, name: string): string | undefined {
  return [project.file, ...project.tree.entries.map(({ settings }) => settings)].find(
    ({ variables }) => variables?.[name] !== undefined,
  )?.variables?.[name];
}

async function pickVariable(project: Project): Promise<string | undefined> {
  const { entries, top } = project.tree;
  const missing = new Set(
    entries.flatMap(({ targetError }) => (targetError instanceof UndefinedVariableError ? targetError.variable : [])),
  );
  const tables = [top.layout, ...entries].flatMap((layout) => layout?.variables.tables ?? []);
  const names = new Set([...missing, ...tables.flatMap((table) => Object.keys(table))]);
  const valueOf = (name: string): string | undefined => tables.find((table) => Object.hasOwn(table, name))?.[name];
  const items = [...names].map((name) => ({
    label: name,
    description: missing.has(name) ? '$(warning) used, but not defined' : valueOf(name),
    name,
  }));
  const create = { label: '$(add) New Variable…', description: undefined, name: undefined };
  const picked = items.length === 0 ? create : await pickOne([...items, create], { title: 'Set Path Variable' });
  if (picked !== create) return picked?.name;
  return askText({
    title: 'Name of the Variable',
    placeHolder: 'SDK',
    validateInput: variableNameProblem,
  });
}
