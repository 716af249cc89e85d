import * as vscode from 'vscode';
import { realFileAt } from '../../core/changes/editors';
import { locationsOf, type AnyOperation } from '../../core/changes/operations';
import type { Move } from '../../core/folders/deltas';
import { present } from '../../core/util/collections';
import { logError } from '../platform/log';
import { locationOfUri } from '../platform/uris';
import { followMoves } from './entryOperations';
import type { Project } from './project';
import type { Workspace } from './workspace';

/** VS Code does not announce that a move has failed. */
const longestHoldMs = 3000;

/** Makes the folders show each operation of the engine, and each move by VS Code, at once and as one batch. */
export function followOperations(workspace: Workspace): vscode.Disposable[] {
  const { deltas, disk } = workspace;
  let inEngine = false;
  const moved = async (moves: readonly Move[], edited: readonly Project[] = []): Promise<void> => {
    deltas.noteMoves(moves);
    for (const project of workspace.projects) {
      if (!edited.includes(project)) await followMoves(disk.paths, project, 'shared', moves).catch(logError);
      await followMoves(disk.paths, project, 'personal', moves).catch(logError);
    }
  };

  workspace.changes.follow((operations, write) =>
    deltas.together(async () => {
      inEngine = true;
      const result = await write().finally(() => (inEngine = false));
      const isContent = ({ kind }: AnyOperation): boolean => kind === 'write' || kind === 'mode' || kind === 'edit';
      const onDisk = operations.filter((operation) => operation.kind !== 'edit' || !operation.after.dirty);
      await workspace.sync(onDisk.filter((each) => !isContent(each)).flatMap(locationsOf)).catch(logError);
      await workspace.sync(onDisk.filter(isContent).flatMap(locationsOf), 'content').catch(logError);
      if (!result.ok) return result;
      // A change that edits a folders file has seen to it, and could not be undone if that were edited again.
      const edited = await projectsEditedBy(workspace, operations.filter(isContent));
      await moved(movesIn(operations), edited);
      await Promise.all(edited.map((project) => project.reload().catch(logError)));
      return result;
    }),
  );

  const releases: (() => Promise<void>)[] = [];
  return [
    vscode.workspace.onWillRenameFiles(() => {
      const release = deltas.hold();
      releases.push(release);
      setTimeout(() => void release().catch(logError), longestHoldMs);
    }),
    vscode.workspace.onDidRenameFiles(async ({ files }) => {
      const waiting = releases.splice(0);
      const moves = files.flatMap(({ oldUri, newUri }) => {
        const [from, to] = [locationOfUri(oldUri), locationOfUri(newUri)];
        return from === undefined || to === undefined || inEngine ? [] : { from, to };
      });
      await deltas
        .together(() => workspace.sync(moves.flatMap(({ from, to }) => [from, to])).then(() => moved(moves)))
        .catch(logError);
      for (const release of waiting) await release().catch(logError);
    }),
  ];
}

async function projectsEditedBy(
  { disk, projects }: Workspace,
  operations: readonly AnyOperation[],
): Promise<Project[]> {
  const written = operations.flatMap(locationsOf).filter((location) => location.endsWith('.json'));
  if (written.length === 0) return [];
  const files = await Promise.all(projects.map(({ store }) => realFileAt(disk, store.location).catch(() => store)));
  return projects.filter((_, index) =>
    written.some((location) => disk.paths.exact.equal(location, present(files[index]).location)),
  );
}

/** A move between devices is a create and a delete of the same items. */
function movesIn(operations: readonly AnyOperation[]): Move[] {
  return operations.flatMap((operation, index) => {
    const previous = operations[index - 1];
    if (operation.kind === 'move') return operation;
    return operation.kind === 'delete' && previous?.kind === 'create' && previous.items === operation.items
      ? { from: operation.location, to: previous.location }
      : [];
  });
}
