import * as vscode from 'vscode';
import type { Part } from '../../../core/changes/parts';
import type { Move } from '../../../core/folders/deltas';
import { entriesIn } from '../../../core/folders/tree/layout';
import { refuse } from '../../../core/storage/errors';
import { splitExtension } from '../../../core/storage/paths';
import type { Destination } from '../../folders/entryOperations';
import { queryOf } from '../../folders/lens';
import type { Project } from '../../folders/project';
import type { Found, Workspace } from '../../folders/workspace';
import { askText, pickOne } from '../../platform/pickers';
import { isRefoldUri, pathOf } from '../../platform/uris';
import { rowIn } from '../focusedRow';
import type { FoldersView } from '../foldersView';
import type { Row } from '../rows';

export interface CommandContext {
  readonly workspace: Workspace;
  readonly view: FoldersView;
  /**
   * Opens a preview if the moves would break references. False if not, and they are the caller's to do.
   * @param first Parts that make room for them.
   */
  readonly previewMoves: (name: string, moves: readonly Move[], first: readonly Part[]) => Promise<boolean>;
}

/** Gets what the command was invoked on: rows and Explorer items alike, as URIs. Empty from the Command Palette. */
export type Command = (context: CommandContext, targets: vscode.Uri[]) => Promise<unknown>;

/** What keybindings pass: alone, or in a list with what VS Code turns into that row. */
const fromKeyboard = 'focusedRow';

/** A failure is left to VS Code, which shows it to a user and passes it on to a program. */
export function registerCommands(
  context: CommandContext,
  commands: Record<string, Command>,
  read = targetsOf,
): vscode.Disposable[] {
  return Object.entries(commands).map(([name, command]) =>
    vscode.commands.registerCommand(`refold.${name}`, async (...args: unknown[]) => {
      await context.workspace.ready;
      await command(context, await read(context, args));
    }),
  );
}

/**
 * What a command was invoked on, from the arguments that menus and keybindings pass.
 * @param onlyOne Of several selected rows, takes the one that was clicked or has the focus.
 */
export async function targetsOf(
  context: CommandContext,
  args: readonly unknown[],
  onlyOne = false,
): Promise<vscode.Uri[]> {
  return (await subjectsOf(context, args, onlyOne)).flatMap((each) => {
    if (each instanceof vscode.Uri) return each;
    if (each?.kind === 'group') refuse('A group is no folder, so nothing was done. Open it and select its files.');
    return each?.kind === 'member' ? each.uri : [];
  });
}

/** The same for a command that heeds lenses: a narrowed list or a group is a URI with its lens. */
export async function scopesOf(
  context: CommandContext,
  args: readonly unknown[],
  onlyOne = false,
): Promise<vscode.Uri[]> {
  return (await subjectsOf(context, args, onlyOne)).flatMap((each) => {
    if (each instanceof vscode.Uri) return each;
    if (each?.kind === 'group') return each.folder.with({ query: queryOf(each.lens) });
    if (each?.kind !== 'member') return [];
    const { narrow } = each.resource.folder?.flattening ? context.view.data.lensOn(each.uri) : {};
    return each.uri.with({ query: queryOf({ narrow }) });
  });
}

type Subject = vscode.Uri | Row | null | undefined;

async function subjectsOf(
  { view }: CommandContext,
  args: readonly unknown[],
  onlyOne: boolean,
): Promise<readonly Subject[]> {
  const [clicked, selected] = args;
  const [mark, row] = [clicked].flat();
  const given = (!onlyOne && Array.isArray(selected) && selected.length > 0 ? selected : args.slice(0, 1)) as Subject[];
  // A menu item that is picked during a redraw comes without its rows. The right-click has given them the focus.
  const lost = given.includes(undefined) && (await view.data.mayBeRedrawing());
  if (mark !== fromKeyboard && !lost) return given;
  const { focused, rows } = await view.focusedRows(rowIn(row));
  return onlyOne ? [focused ?? rows[0]] : rows;
}

/** Leaves out what lies below another target, which takes it along. */
export function outermost(targets: readonly vscode.Uri[]): vscode.Uri[] {
  const keys = new Set(targets.map(String));
  const hasAncestor = (uri: vscode.Uri): boolean =>
    pathOf(uri).some((_, depth, path) => keys.has(uri.with({ path: `/${path.slice(0, depth).join('/')}` }).toString()));
  return targets.filter((uri) => !hasAncestor(uri));
}

/** The folder that something new goes to: the target, or the folder that it is in. */
export async function destinationAt({ workspace }: CommandContext, uri: vscode.Uri): Promise<Destination> {
  const { project, path } = await workspace.address(uri);
  if (path.length === 0) return { project, folder: project.tree.top };
  const { folder, parent } = await project.tree.get(path);
  return { project, folder: folder ?? parent };
}

/** The same for a command that may come without a Refold row, which then means the top. */
export function entryDestination(context: CommandContext, target?: vscode.Uri): Promise<Destination | undefined> {
  return target && isRefoldUri(target) ? destinationAt(context, target) : topFolder(context);
}

export function assertFolderIsOpen({ projects }: Workspace): void {
  if (projects.length === 0)
    refuse(
      'Refold keeps its folders in the .vscode folder of a workspace. Open a folder first, with File > Open Folder.',
    );
}

/** The top of a project: the one around `near`, else the only one, else the one that the user picks. */
export async function topFolder(
  { workspace }: CommandContext,
  near?: string,
  mayAsk = true,
): Promise<Destination | undefined> {
  const { projects } = workspace;
  assertFolderIsOpen(workspace);
  const obvious =
    (near === undefined ? undefined : workspace.projectAround(near)) ??
    (projects.length === 1 || !mayAsk ? projects[0] : undefined);
  const project = obvious ?? (await pickProject(projects));
  return project && { project, folder: project.tree.top };
}

async function pickProject(projects: readonly Project[]): Promise<Project | undefined> {
  const items = projects.map((project) => ({ label: project.folder.name, description: project.location, project }));
  return (await pickOne(items, { placeHolder: 'Which workspace folder is this for?' }))?.project;
}

interface Choosing {
  /** Whether to ask no question that has one answer. */
  readonly takesOnly?: boolean;
  /** What to say if no entry fits. */
  readonly whenNone?: string;
}

/** The entry or Refold folder that a command was invoked on; from the Command Palette, one that the user picks. */
export async function chosenResource(
  { workspace }: CommandContext,
  [target]: readonly vscode.Uri[],
  fits: (found: Found) => boolean = ({ folder }) => folder !== undefined,
  { takesOnly, whenNone }: Choosing = {},
): Promise<Found | undefined> {
  if (target && isRefoldUri(target)) return workspace.get(target);
  const uris = workspace.projects.flatMap((project) => project.tree.entries.map(({ path }) => project.uriOf(path)));
  const all = await Promise.all(uris.map((uri) => workspace.get(uri).catch(() => undefined)));
  const items = all.flatMap((found) =>
    found && fits(found) ? { label: found.path.join('/'), description: found.member.location, found } : [],
  );
  if (items.length === 0)
    refuse(
      whenNone ??
        'There is no Refold entry for this yet. Right-click a folder in the Explorer and pick Flatten Folder.',
    );
  if (takesOnly && items.length === 1) return items[0]?.found;
  return (await pickOne(items, { placeHolder: 'Pick a Refold entry' }))?.found;
}

/** The same for each target in turn, looked up after the one before has been dealt with. */
export async function* eachChosen(
  context: CommandContext,
  targets: readonly vscode.Uri[],
  fits: (found: Found) => boolean,
  choosing?: Choosing,
): AsyncGenerator<Found> {
  for (let index = 0; index < Math.max(targets.length, 1); index++) {
    const found = await chosenResource(context, targets.slice(index), fits, choosing);
    if (found) yield found;
  }
}

/** The real files and folders that targets stand for: their own locations, and those of the links inside them. */
export async function realLocationsBelow(
  { workspace }: CommandContext,
  targets: readonly vscode.Uri[],
): Promise<string[]> {
  const all = await Promise.all(
    targets.map(async (uri) => {
      const layout = isRefoldUri(uri) ? (await workspace.get(uri)).folder?.layout : undefined;
      return [
        await workspace.locationOf(uri),
        ...(layout ? entriesIn(layout) : []).map(({ link }) => link?.spec.target),
      ];
    }),
  );
  return [...new Set(all.flat())].filter((location) => location !== undefined);
}

export async function confirm(question: string, detail: string, ...answers: string[]): Promise<string | undefined> {
  return vscode.window.showWarningMessage(question, { modal: true, detail }, ...answers);
}

/** Gives the folder that the user picks, as a list of one or none. */
export async function askFolder(
  { workspace }: CommandContext,
  openLabel: string,
  title?: string,
): Promise<vscode.Uri[]> {
  const defaultUri = workspace.projects[0]?.folder.uri;
  const options = { title, openLabel, defaultUri, canSelectFiles: false, canSelectFolders: true };
  return (await vscode.window.showOpenDialog(options)) ?? [];
}

/** Asks for a name, with the part before the extension selected. */
export async function askName(
  title: string,
  value: string,
  problemOf: (name: string) => string | undefined | Promise<string | undefined>,
): Promise<string | undefined> {
  return askText({
    title,
    value,
    valueSelection: [0, splitExtension(value)[0].length],
    validateInput: problemOf,
  });
}
