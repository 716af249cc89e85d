import type * as vscode from 'vscode';
import type { RefoldApi } from './api';
import { NodeDisk } from './core/storage/nodeDisk';
import { RescueStore } from './core/storage/rescueStore';
import { registerFolderCommands } from './editor/commands/register';
import { registerProvider } from './editor/provider/register';
import { registerDiagnostics } from './editor/workspace/diagnostics';
import { createFoldersApi } from './editor/workspace/foldersApi';
import { Workspace } from './editor/workspace/workspace';

export function activate(context: vscode.ExtensionContext): RefoldApi {
  const disk = new NodeDisk();
  const workspace = new Workspace(disk);
  const rescue = new RescueStore(disk, disk.paths.child(context.globalStorageUri.fsPath, 'rescued'));
  context.subscriptions.push(
    workspace,
    ...registerDiagnostics(workspace),
    ...registerProvider(workspace, rescue),
    ...registerFolderCommands(workspace, context.workspaceState),
  );
  return { folders: createFoldersApi(workspace) };
}
