import type * as vscode from 'vscode';
import type { RefoldApi } from './api';
import { locationsOf } from './core/changes/operations';
import { assertOk } from './core/changes/problems';
import { apply, applySteps, clip, clipSteps } from './core/edits/edits';
import { routedDisk } from './core/storage/routedDisk';
import { localDisk } from './core/storage/windowsDisk';
import { WorkerPool } from './core/workers/pool';
import { registerTools } from './editor/agents/tools';
import { createChangesApi } from './editor/api/changesApi';
import { createFoldersApi } from './editor/api/foldersApi';
import { registerResources } from './editor/api/resourcesApi';
import { BufferManager } from './editor/changes/bufferManager';
import { ChangeService } from './editor/changes/changeService';
import { Sightings } from './editor/changes/sightings';
import { registerUndoCommands } from './editor/changes/undoCommands';
import { registerDiagnostics } from './editor/folders/diagnostics';
import { followOperations } from './editor/folders/followOperations';
import { Locator } from './editor/folders/locator';
import { Properties } from './editor/folders/properties';
import { StateDeltas } from './editor/folders/stateDeltas';
import { Workspace } from './editor/folders/workspace';
import { ForeignDisk } from './editor/platform/foreignDisk';
import { showError } from './editor/platform/log';
import { createWatcher, onDidRegainFocus } from './editor/platform/watching';
import { registerProvider } from './editor/provider/register';
import { MovePreviews } from './editor/refactorings/moves/movePreviews';
import { registerRefactorings } from './editor/refactorings/register';
import { QueryMemory } from './editor/refactorings/search/queryMemory';
import { Previews } from './editor/review/previews';
import { registerFolderCommands } from './editor/view/commands/register';

let flushed: (() => Promise<void>) | undefined;

export function activate(extension: vscode.ExtensionContext): RefoldApi {
  const watcher = createWatcher();
  const disk = routedDisk(localDisk(watcher), new ForeignDisk());
  const changes = new ChangeService(disk, extension.globalStorageUri.fsPath, extension.workspaceState);
  const pool = new WorkerPool(extension.asAbsolutePath('dist/workers'));
  const workspace = new Workspace(changes, pool, extension);
  const states = new StateDeltas(workspace);
  const sightings = new Sightings(changes);
  const properties = new Properties(workspace);
  const previews = new Previews(workspace, extension);
  const moves = new MovePreviews(workspace, previews);
  const queries = new QueryMemory(extension.workspaceState);
  const buffers = new BufferManager(changes, (uri) => new Locator(workspace).locate(uri));
  const folders = registerFolderCommands(workspace, extension, properties, (...move) => moves.showIfNeeded(...move));
  const resources = registerResources(folders.context, properties, sightings);
  changes.follow((operations, write) => write().finally(() => buffers.follow(operations.flatMap(locationsOf))));

  extension.subscriptions.push(
    ...[
      changes,
      workspace,
      states,
      properties,
      previews,
      pool,
      buffers,
      ...folders.disposables,
      ...resources.disposables,
    ],
    buffers.onDidChangeEncoding((location) => states.report('encoding', [location])),
    ...followOperations(workspace),
    ...registerDiagnostics(workspace),
    ...registerProvider(workspace, sightings),
    ...registerUndoCommands(changes.engine, disk),
    ...registerRefactorings(folders.context, previews, moves, queries),
    ...registerTools(folders.context, previews, { moves, queries }),
  );
  const recover = (): void => void changes.engine.recover().then(assertOk).catch(showError);
  // While the user was elsewhere, other programs have changed files, and another window may have died.
  extension.subscriptions.push(onDidRegainFocus(() => (watcher.doubt(), recover())));
  recover();
  flushed = async () => void (await Promise.all([changes.engine.flushed, previews.save()]));

  return {
    folders: createFoldersApi(workspace, states),
    resources: resources.api,
    edits: { apply, applySteps, clip, clipSteps },
    changes: createChangesApi(workspace, previews),
    references: { registerFinder: (finder) => moves.finders.registerFinder(finder) },
    buffers,
  };
}

/** VS Code waits a few seconds for this. What is not flushed by then is seen to at the next start. */
export function deactivate(): Promise<void> | undefined {
  return flushed?.();
}
