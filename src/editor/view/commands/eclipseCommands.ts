import * as vscode from 'vscode';
import { importProject } from '../../../core/eclipse/importProject';
import { readProjectFile } from '../../../core/eclipse/projectFile';
import { readDefinitionBytes } from '../../../core/folders/definition/parseFoldersFile';
import { portableTarget } from '../../../core/folders/definition/portableTarget';
import { locationIfAny, UndefinedVariableError } from '../../../core/folders/definition/variables';
import { addEntry, freeEntryName, variablesIn } from '../../../core/folders/operations/entryEdits';
import { entriesIn, type EntryLayout } from '../../../core/folders/tree/layout';
import { targetProblemOf } from '../../../core/folders/tree/shownFolder';
import { messageOf, refuse } from '../../../core/storage/errors';
import { mapBounded } from '../../../core/util/async';
import { counted } from '../../../core/util/words';
import { log, showError } from '../../platform/log';
import { isRefoldUri } from '../../platform/uris';
import { askFolder, assertFolderIsOpen, topFolder, type Command, type CommandContext } from './context';

export const eclipseCommands: Record<string, Command> = {
  async importEclipseProject(context, [target]) {
    const { disk } = context.workspace;
    const location = await projectFileFrom(context, target);
    const top = location === undefined ? undefined : await topFolder(context, location, false);
    if (!top || location === undefined) return;
    const bytes = await readDefinitionBytes(disk, location);
    const description = orRefuse(() => readProjectFile(bytes), `'${location}' was not imported.`);

    const earlier = context.workspace.projects
      .flatMap((project) => project.tree.entries.map((entry) => ({ project, entry })))
      .find(({ entry }) => sourceOf(entry) === location);
    const project = earlier?.project ?? top.project;
    const folder = await project.tree.folder(earlier?.entry.path.slice(0, -1) ?? []);
    const projectFolder = disk.paths.parent(location);
    const imported = importProject(description, portableTarget(projectFolder, variablesIn(folder)));
    const name =
      earlier?.entry.path.at(-1) ??
      freeEntryName(folder, description.name || disk.paths.name(projectFolder), disk.paths.name(projectFolder));
    const entry = { ...imported.entry, eclipseProject: portableTarget(location, variablesIn(folder)) };
    await project.edit([...folder.path, name], addEntry(folder, name, entry, true));

    const path = [...folder.path, name];
    void context.view.reveal(project.uriOf(path));
    const added = (await project.tree.get(path)).entry;
    const notes = [...imported.notes, ...(added ? await targetNotes(added) : [])];
    const summary = `${earlier ? 'Updated' : 'Imported'} '${name}' with ${counted(imported.links, 'link')} and ${counted(imported.filters, 'filter')}.`;
    const lacksVariable =
      added && entriesIn(added).some(({ targetError }) => targetError instanceof UndefinedVariableError);
    report(summary, notes, lacksVariable === true).catch(showError);
  },
};

function orRefuse<T>(work: () => T, consequence: string): T {
  try {
    return work();
  } catch (error) {
    refuse(`${consequence} ${messageOf(error)}`);
  }
}

/** The `.project` file that an entry was imported from. */
export function sourceOf({ settings: { eclipseProject }, variables }: EntryLayout): string | undefined {
  return eclipseProject === undefined ? undefined : locationIfAny(eclipseProject, variables);
}

async function projectFileFrom(context: CommandContext, target: vscode.Uri | undefined): Promise<string | undefined> {
  const { workspace } = context;
  assertFolderIsOpen(workspace);
  const [uri] = target ? [target] : await askFolder(context, 'Import', 'Pick the Folder of an Eclipse Project');
  if (!uri) return undefined;
  const entry = isRefoldUri(uri) ? (await workspace.get(uri)).entry : undefined;
  const location =
    (entry && sourceOf(entry)) ??
    (await workspace.locationOf(uri)) ??
    refuse(`'${uri.toString(true)}' is not on disk. Pick a .project file.`);
  return (await workspace.disk.stat(location)).type === 'folder'
    ? workspace.disk.paths.child(location, '.project')
    : location;
}

/** One line for each variable that is missing, and one for each other link that leads nowhere. */
async function targetNotes(imported: EntryLayout): Promise<string[]> {
  const notes = await mapBounded(entriesIn(imported), async (entry) => {
    await entry.link?.open();
    const problem = targetProblemOf(entry);
    if (!problem || entry.targetError instanceof UndefinedVariableError) return problem;
    return `Link '${entry.path.slice(imported.path.length).join('/')}': ${problem}`;
  });
  return [...new Set(notes)].filter((note) => note !== undefined);
}

async function report(summary: string, notes: readonly string[], lacksVariable: boolean): Promise<void> {
  log().info([summary, ...notes].join('\n'));
  if (notes.length === 0) return void vscode.window.showInformationMessage(summary);
  const needs = notes.length === 1 ? notes[0] : `${notes.length} things need your attention.`;
  const answers = ['Show List', ...(lacksVariable ? ['Set Path Variable…'] : [])];
  const answer = await vscode.window.showWarningMessage(`${summary} ${needs}`, ...answers);
  if (answer === answers[0]) {
    const content = [summary, '', ...notes.map((note) => `- ${note}`), ''].join('\n');
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ content, language: 'markdown' }));
  } else if (answer) {
    await vscode.commands.executeCommand('refold.setPathVariable');
  }
}
