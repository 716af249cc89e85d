import type * as vscode from 'vscode';
import type { RefoldApi } from './api';
import { locationsOf } from './core/changes/operations';
import { assertOk } from './core/changes/problems';
import { apply, applySteps, clip, clipSteps } from './core/edits/edits';
import { NodeDisk } from './core/storage/nodeDisk';
import { routedDisk } from './core/storage/routedDisk';
import { BufferManager } from './editor/changes/bufferManager';
import { createChangesApi } from './editor/changes/changesApi';
import { ChangeService } from './editor/changes/changeService';
import { Locator } from './editor/changes/toParts';
import { registerUndoCommands } from './editor/changes/undoCommands';
import { registerFolderCommands } from './editor/commands/register';
import { showError } from './editor/log';
import { Previews } from './editor/preview/previews';
import { registerProvider } from './editor/provider/register';
import { registerRefactorings } from './editor/refactorings/register';
import { Properties } from './editor/resources/properties';
import { registerResources } from './editor/resources/register';
import { Sightings } from './editor/resources/sightings';
import { registerDiagnostics } from './editor/workspace/diagnostics';
import { createFoldersApi } from './editor/workspace/foldersApi';
import { followOperations } from './editor/workspace/followOperations';
import { ForeignDisk } from './editor/workspace/foreignDisk';
import { StateDeltas } from './editor/workspace/stateDeltas';
import { Workspace } from './editor/workspace/workspace';

export function activate(extension: vscode.ExtensionContext): RefoldApi {
  const disk = routedDisk(new NodeDisk(), new ForeignDisk());
  const changes = new ChangeService(disk, extension.globalStorageUri.fsPath);
  const workspace = new Workspace(changes);
  const states = new StateDeltas(workspace);
  const sightings = new Sightings(changes);
  const properties = new Properties(workspace);
  const previews = new Previews(workspace, extension.extensionUri);
  const buffers = new BufferManager(changes, (uri) => new Locator(workspace).locate(uri));
  const folders = registerFolderCommands(workspace, extension.workspaceState, properties);
  const resources = registerResources(folders.context, properties, sightings);
  changes.follow((operations, write) => write().finally(() => buffers.follow(operations.flatMap(locationsOf))));

  extension.subscriptions.push(
    ...[changes, workspace, states, properties, previews, buffers, ...folders.disposables, ...resources.disposables],
    buffers.onDidChangeEncoding((location) => states.report('encoding', [location])),
    ...followOperations(workspace),
    ...registerDiagnostics(workspace),
    ...registerProvider(workspace, sightings),
    ...registerUndoCommands(changes.engine, disk),
    ...registerRefactorings(folders.context, previews),
  );
  changes.engine.recover().then(assertOk).catch(showError);

  return {
    folders: createFoldersApi(workspace, states),
    resources: resources.api,
    edits: { apply, applySteps, clip, clipSteps },
    changes: createChangesApi(workspace, previews),
    buffers,
  };
}
