import * as vscode from 'vscode';
import type { States } from '../../folders/personalStore';
import type { Properties } from '../../folders/properties';
import type { Workspace } from '../../folders/workspace';
import { showError } from '../../platform/log';
import { followEditor } from '../autoReveal';
import { createDragAndDrop } from '../dragAndDrop';
import { FoldersView } from '../foldersView';
import { registerCommands, scopesOf, targetsOf, type CommandContext } from './context';
import { deleteCommands } from './deleteCommands';
import { eclipseCommands } from './eclipseCommands';
import { EclipseOffers } from './eclipseOffers';
import { entryCommands } from './entryCommands';
import { fileCommands } from './fileCommands';
import { filterCommands } from './filterCommands';
import { flattenCommands } from './flattenCommands';
import { compareCommands, lensCommands } from './lensCommands';
import { mountCommands } from './mountCommands';
import { personalCommands, tellOfFoldersFile } from './personalCommands';
import { drop, transferCommands } from './transferCommands';
import { variableCommands } from './variableCommands';
import { viewCommands } from './viewCommands';

/**
 * The view's Add menu. VS Code hands its commands whichever row has the focus, just as if that had been right-clicked,
 * so it has commands of its own that drop the row.
 */
const addedAtTop = ['flattenFolder', 'newLink', 'newVirtualFolder', 'showChangedFiles', 'importEclipseProject'];

/** The Refold view, and the commands that act on folders. */
export function registerFolderCommands(
  workspace: Workspace,
  { workspaceState, globalState }: States,
  properties: Properties,
  previewMoves: CommandContext['previewMoves'],
): { context: CommandContext; disposables: vscode.Disposable[] } {
  const dragAndDrop = createDragAndDrop((sources, folder) => drop(context, sources, folder));
  const context: CommandContext = {
    workspace,
    previewMoves,
    view: new FoldersView(workspace, workspaceState, dragAndDrop, properties),
  };
  const { paste, ...clipboardCommands } = transferCommands();
  const { newFile, newFolder, rename } = fileCommands;
  const disposables = [
    context.view,
    new EclipseOffers(workspace, workspaceState),
    workspace.onDidCreateFile(
      ({ project, name }) => void tellOfFoldersFile(globalState, project, name).catch(showError),
    ),
    ...addedAtTop.map((name) =>
      vscode.commands.registerCommand(`refold.atTop.${name}`, () => vscode.commands.executeCommand(`refold.${name}`)),
    ),
    ...registerCommands(context, {
      ...flattenCommands,
      ...entryCommands,
      ...personalCommands,
      ...variableCommands,
      ...filterCommands,
      ...eclipseCommands,
      newFile,
      newFolder,
      ...deleteCommands,
      ...clipboardCommands,
      ...viewCommands,
      ...mountCommands,
      ...compareCommands,
    }),
    ...registerCommands(context, { rename }, (_, args) => targetsOf(context, args, true)),
    // These take a group for its folder.
    ...registerCommands(context, lensCommands, scopesOf),
    ...registerCommands(context, { paste }, (_, args) => scopesOf(context, args, true)),
    ...followEditor(workspace, context.view),
  ];
  return { context, disposables };
}
