import * as vscode from 'vscode';
import { entryNameProblem } from '../../../core/folders/definition/names';
import { usableLocation } from '../../../core/folders/operations/fileOperations';
import { checkedChild, place, realFolderOf } from '../../../core/folders/operations/placement';
import { inspectDestination } from '../../../core/folders/operations/sameFile';
import { FloatingFile } from '../../../core/folders/tree/floatingFile';
import { messageOf, refuse } from '../../../core/storage/errors';
import { exists } from '../../../core/storage/lookups';
import { transferEntry } from '../../folders/entryOperations';
import type { Found } from '../../folders/workspace';
import { isAtOrBelow, nameOf, uriOfLocation } from '../../platform/uris';
import { askName, chosenResource, destinationAt, type Command, type CommandContext } from './context';
import { mayTakeName } from './entryCommands';

export const fileCommands: Record<'newFile' | 'newFolder' | 'rename', Command> = {
  newFile: (context, targets) => create(context, targets, 'file'),
  newFolder: (context, targets) => create(context, targets, 'folder'),

  async rename(context, [target]) {
    const found = target && (await context.workspace.get(target));
    if (found) await (found.entry ? renameEntry(context, found) : renameOnDisk(context, found));
  },
};

async function create(context: CommandContext, targets: vscode.Uri[], type: 'file' | 'folder'): Promise<void> {
  const { disk } = context.workspace;
  const chosen = await chosenResource(context, targets);
  if (!chosen) return;
  const { project, folder } = await destinationAt(context, chosen.project.uriOf(chosen.path));
  const realFolder = realFolderOf(folder);
  if (type === 'folder') place(disk.paths, folder, 'folder', type);
  const locationOf = (path: string): string =>
    path.split(/[\\/]/).reduce((parent, name) => checkedChild(disk.paths, parent, name), realFolder);
  const name = await askName(
    `New ${type === 'file' ? 'File' : 'Folder'} in ${realFolder}`,
    '',
    problemsOf(async (text) => (await exists(disk, locationOf(text))) && refuseTaken(locationOf(text))),
  );
  if (!name) return;
  const location = locationOf(name);
  await context.workspace.files.run(`Create ${name}`, [
    type === 'file' ? { kind: 'create', location, contents: '' } : { kind: 'createFolder', location },
  ]);
  await revealMade(context, location, project.uriOf(folder.path));
  if (type === 'file') await vscode.commands.executeCommand('vscode.open', uriOfLocation(location), { preview: false });
}

async function renameEntry(context: CommandContext, { member, project, path }: Found): Promise<void> {
  const name = await askName(
    `Rename the Entry '${member.name}' (nothing on disk changes)`,
    member.name,
    entryNameProblem,
  );
  if (!name || name === member.name) return;
  const found = await context.workspace.get(project.uriOf(path));
  const destination = { project, folder: found.parent };
  if (!found.entry || (found.parent.entryNamed(name) !== found.entry && !(await mayTakeName(destination, name))))
    return;
  await transferEntry('move', found, found.entry, destination, name, true);
  await context.view.reveal(project.uriOf([...found.parent.path, name]), true);
}

async function renameOnDisk(context: CommandContext, found: Found): Promise<void> {
  const { disk } = context.workspace;
  const { member, parent, project } = found;
  const from = usableLocation(found);
  const realName = disk.paths.name(from);
  const locationOf = (name: string): string =>
    checkedChild(
      disk.paths,
      disk.paths.parent(from),
      member instanceof FloatingFile ? (parent.flattening?.names.withoutLabel(name, member) ?? name) : name,
    );
  const check = async (name: string): Promise<void> => {
    const to = locationOf(name);
    if (to !== from && (await inspectDestination(disk, from, to)) === 'taken') refuseTaken(to);
  };
  const name = await askName(`Rename ${from}`, realName, problemsOf(check));
  if (!name || locationOf(name) === from) return;
  await check(name);
  const to = locationOf(name);
  if (await context.previewMoves(`Rename ${realName}`, [{ from, to }], [])) return;
  // Announced, for the extensions of languages that Refold has no finder for.
  await context.workspace.files.run(`Rename ${realName}`, [{ kind: 'move', from, to, announce: true }]);
  await revealMade(context, to, project.uriOf(parent.path), true);
}

/** Selects what was just made in a folder, or says why it does not show. */
export async function revealMade(
  { workspace, view }: CommandContext,
  location: string,
  folder: vscode.Uri,
  focus = false,
): Promise<void> {
  const alias = (await workspace.aliasesOf(location)).find((uri) => isAtOrBelow(uri, folder));
  if (alias) return view.reveal(alias, focus);
  // A flattened folder shows the files of a folder, and never that itself.
  const isFlat = (await workspace.get(folder).catch(() => undefined))?.folder?.flattening !== undefined;
  if (isFlat && (await workspace.disk.stat(location)).type === 'folder') return;
  void vscode.window.showInformationMessage(
    `'${location}' is on disk, but does not show in '${nameOf(folder)}' because of its filters.`,
  );
}

function refuseTaken(location: string): never {
  refuse(`'${location}' already exists. Choose another name.`);
}

function problemsOf(check: (text: string) => Promise<unknown>): (text: string) => Promise<string | undefined> {
  return (text) => check(text).then(() => undefined, messageOf);
}
