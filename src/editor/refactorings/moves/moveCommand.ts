import * as vscode from 'vscode';
import type { Move } from '../../../core/folders/deltas';
import { usableLocation } from '../../../core/folders/operations/fileOperations';
import { inspectDestination } from '../../../core/folders/operations/sameFile';
import type { Disk } from '../../../core/storage/disk';
import { messageOf, refuse } from '../../../core/storage/errors';
import { mapBounded } from '../../../core/util/async';
import { present } from '../../../core/util/collections';
import { counted } from '../../../core/util/words';
import { isPartial, lensOf } from '../../folders/lens';
import { filesThroughLens } from '../../folders/lensedFolder';
import { Locator } from '../../folders/locator';
import type { Workspace } from '../../folders/workspace';
import { readyForPicker } from '../../platform/pickers';
import { uriOfTab } from '../../platform/tabs';
import { isRefoldUri, locationOfUri, uriOfLocation } from '../../platform/uris';
import { scopesOf, type CommandContext } from '../../view/commands/context';
import type { MoveList, MovePreviews } from './movePreviews';

const usage = 'refold.moveFiles takes { moves: { from: Uri, to: Uri }[], updateReferences?: boolean }.';

/** Move with Preview. */
export function registerMoveFiles(context: CommandContext, previews: MovePreviews): vscode.Disposable {
  const { workspace } = context;
  return vscode.commands.registerCommand('refold.moveFiles', async (...args: unknown[]) => {
    const [first] = args;
    await workspace.ready;
    const given = typeof first === 'object' && first && 'moves' in first ? checked(first) : undefined;
    const wanted = given ? await located(workspace, given.moves) : await ask(workspace, await scopesOf(context, args));
    if (!wanted) return;
    const list = moveListOf(workspace, wanted);
    await previews.show(list.name, list, { updateReferences: given?.updateReferences });
  });
}

export function moveListOf({ disk }: Workspace, wanted: readonly Move[]): MoveList {
  const moves = wanted.filter(({ from, to }) => from !== to);
  const [only = refuse('Nothing would move. Give another destination than where the file is.')] = moves;
  return { name: `Move ${moves.length === 1 ? disk.paths.name(only.from) : counted(moves.length, 'item')}`, moves };
}

function checked(argument: object): { moves: { from: vscode.Uri; to: vscode.Uri }[]; updateReferences?: boolean } {
  const { moves, updateReferences } = argument as Record<string, unknown>;
  if (!Array.isArray(moves) || (updateReferences !== undefined && typeof updateReferences !== 'boolean')) refuse(usage);
  const pairs = (moves as (Record<string, unknown> | undefined)[]).map((move) =>
    move?.from instanceof vscode.Uri && move.to instanceof vscode.Uri
      ? { from: move.from, to: move.to }
      : refuse(usage),
  );
  return { moves: pairs, updateReferences };
}

async function sourceAt(workspace: Workspace, uri: vscode.Uri): Promise<string> {
  if (isPartial(lensOf(uri))) refuse(`'${uri.toString(true)}' names several files. Give a move for each.`);
  if (isRefoldUri(uri)) return usableLocation(await workspace.get(uri));
  return (
    (uri.scheme === 'untitled' ? undefined : locationOfUri(uri)) ??
    refuse(`'${uri.toString(true)}' is not on a disk, so it cannot move. Save it first.`)
  );
}

function located(workspace: Workspace, moves: readonly { from: vscode.Uri; to: vscode.Uri }[]): Promise<Move[]> {
  const locator = new Locator(workspace);
  return mapBounded(moves, async ({ from, to }) => ({
    from: await sourceAt(workspace, from),
    to: await locator.locate(to, from),
  }));
}

/** Undefined if the user gives up. */
async function ask(workspace: Workspace, targets: readonly vscode.Uri[]): Promise<Move[] | undefined> {
  const { disk } = workspace;
  const { paths } = disk;
  const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
  const uris =
    targets.length > 0
      ? targets
      : [(tab && uriOfTab(tab)) ?? refuse('Right-click the files to move, or open one first.')];
  const sourcesAt = async (uri: vscode.Uri): Promise<string[]> =>
    (await filesThroughLens(workspace, uri))?.map(({ location }) => location) ?? [await sourceAt(workspace, uri)];
  const sources = paths.outermost((await mapBounded(uris, sourcesAt)).flat());
  const [first = refuse('This list has no files to move. Narrow it less.')] = sources;
  const base = workspace.projectAround(paths.parent(first))?.location;
  const spelt = (location: string): string =>
    base !== undefined && paths.contains(base, location) ? present(paths.relative(base, location)) : location;
  const intoFolder = (folder: string): string => `${spelt(folder) || '.'}/`;
  const single = sources.length === 1;
  const title = `Move ${single ? `'${paths.name(first)}'` : counted(sources.length, 'item')} with Preview`;
  const prompt = single ? 'The new path, or a folder to move it into.' : 'The folder to move them into.';
  const movesFor = (text: string): Promise<Move[]> => movesTo(disk, sources, base ?? paths.parent(first), text);

  await readyForPicker();
  const box = Object.assign(vscode.window.createInputBox(), {
    title,
    prompt: `${prompt} Folders that are missing are made.`,
    ignoreFocusOut: true,
    value: single ? spelt(first) : intoFolder(paths.parent(first)),
    buttons: [{ iconPath: new vscode.ThemeIcon('folder-opened'), tooltip: 'Choose a Folder…' }],
  });
  box.valueSelection = [0, Math.max(box.value.lastIndexOf('/'), 0)];
  const answer = await new Promise<Move[] | 'browse' | undefined>((resolve) => {
    box.onDidChangeValue(() => (box.validationMessage = undefined));
    box.onDidAccept(() =>
      movesFor(box.value).then(resolve, (error: unknown) => (box.validationMessage = messageOf(error))),
    );
    box.onDidTriggerButton(() => resolve('browse'));
    box.onDidHide(() => resolve(undefined));
    box.show();
  }).finally(() => box.dispose());
  if (answer !== 'browse') return answer;
  const options = {
    title,
    openLabel: 'Move Here',
    defaultUri: uriOfLocation(paths.parent(first)),
    canSelectFiles: false,
    canSelectFolders: true,
  };
  const [folder] = (await vscode.window.showOpenDialog(options)) ?? [];
  return folder && movesFor(`${await sourceAt(workspace, folder)}/`);
}

/** Throws what is wrong with the typed path. */
async function movesTo(disk: Disk, sources: readonly string[], base: string, typed: string): Promise<Move[]> {
  const { paths } = disk;
  const text = typed.trim();
  if (text === '') refuse('Type a path.');
  const named = paths.isAbsolute(text) ? paths.resolve(base, text) : paths.resolve(base, ...paths.typedNames(text));
  const isFolder =
    (await disk.stat(named).catch(() => undefined))?.type === 'folder' && !paths.equal(named, present(sources[0]));
  const into = sources.length > 1 || paths.withSlashes(text).endsWith('/') || isFolder;
  const moves = sources
    .map((from) => ({ from, to: into ? paths.child(named, paths.name(from)) : named }))
    .filter(({ from, to }) => from !== to);
  if (moves.length === 0) refuse('That is where it is now. Change the path.');
  await mapBounded(moves, async ({ from, to }) => {
    const problem = paths
      .steps(to)
      .slice(1)
      .map((name) => paths.nameProblem(name))
      .find(Boolean);
    if (problem) refuse(problem);
    if ((await inspectDestination(disk, from, to)) === 'taken') refuse(`'${to}' already exists. Choose another path.`);
  });
  return moves;
}
