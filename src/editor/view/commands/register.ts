import * as vscode from 'vscode';
import type { Properties } from '../../folders/properties';
import type { Workspace } from '../../folders/workspace';
import { createDragAndDrop } from '../dragAndDrop';
import { FoldersView } from '../foldersView';
import { registerCommands, type CommandContext } from './context';
import { deleteCommands } from './deleteCommands';
import { eclipseCommands } from './eclipseCommands';
import { entryCommands } from './entryCommands';
import { fileCommands } from './fileCommands';
import { filterCommands } from './filterCommands';
import { flattenCommands } from './flattenCommands';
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
  memory: vscode.Memento,
  properties: Properties,
  previewMoves: CommandContext['previewMoves'],
): { context: CommandContext; disposables: vscode.Disposable[] } {
  const dragAndDrop = createDragAndDrop((sources, folder) => drop(context, sources, folder));
  const context: CommandContext = {
    workspace,
    previewMoves,
    view: new FoldersView(workspace, memory, dragAndDrop, properties),
  };
  const disposables = [
    context.view,
    ...addedAtTop.map((name) =>
      vscode.commands.registerCommand(`refold.atTop.${name}`, () => vscode.commands.executeCommand(`refold.${name}`)),
    ),
    ...registerCommands(context, {
      ...flattenCommands,
      ...entryCommands,
      ...variableCommands,
      ...filterCommands,
      ...eclipseCommands,
      ...fileCommands,
      ...deleteCommands,
      ...transferCommands(),
      ...viewCommands,
    }),
  ];
  return { context, disposables };
}
