import * as vscode from 'vscode';
import type { MoveOperation } from '../../core/changes/operations';
import { ProblemError, unsaved } from '../../core/changes/problems';
import { withLineEnds } from '../../core/edits/lines';
import { difference } from '../../core/edits/replacements';
import type { Disk } from '../../core/storage/disk';
import { RealFiles, simplyFolded } from '../../core/storage/identity';
import { exists } from '../../core/storage/lookups';
import { mapBounded } from '../../core/util/async';
import { present } from '../../core/util/collections';
import { revertDocument } from '../platform/documentCommands';
import { editsOf, lineEndOf } from '../platform/documents';
import { logError } from '../platform/log';
import { allTabs, uriOfTab, urisOfTab } from '../platform/tabs';
import { locationOfUri, uriOfLocation } from '../platform/uris';
import type { OpenDocuments } from './openDocuments';
import { keepsItsText, openInEncoding, reloadDocuments } from './reloading';

/** An open URI that a move takes away. */
interface Route {
  readonly uri: vscode.Uri;
  /** The real file that it shows, once that has moved. */
  readonly arrival: string;
  /** The move as this URI spells it, and the URI afterwards. Undefined if it only leads there, through a link. */
  readonly spelt?: { readonly from: string; readonly to: string; readonly uri: vscode.Uri };
}

/** What an editor holds beyond the disk. */
interface Load {
  readonly route: Route;
  readonly text: string;
  readonly encoding: string;
  readonly eol: vscode.EndOfLine;
}

/**
 * Moves a file or folder so that every editor on it follows, under whichever name it was opened.
 *
 * VS Code takes tabs along only for the spelling that it is asked to move, so the others are opened anew. It takes
 * unsaved text along only in a workspace edit, to which every extension may add edits of its own. So unless the move
 * is to be announced, the text is taken out of its editor before, and put back after.
 */
export async function moveWithEditors(
  disk: Disk,
  documents: OpenDocuments,
  { from, to, announce }: Required<Pick<MoveOperation, 'from' | 'to' | 'announce'>>,
): Promise<void> {
  await documents.catchUp();
  const [unsavedEditors, isAffected, files] = [
    documents.unsaved(),
    await documents.through([from]),
    new RealFiles(disk),
  ];
  const uris = [...unsavedEditors.map(({ uri }) => uri), ...allTabs().flatMap(urisOfTab)].filter(isAffected);
  const routes = await mapBounded([...new Map(uris.map((uri) => [uri.toString(), uri])).values()], (uri) =>
    routeOf(disk, files, uri, from, to),
  );
  const main = routes.find(({ spelt }) => spelt)?.spelt ?? {
    from: documents.spellingOf(from),
    to: documents.spellingOf(to),
  };
  // A link may lead to another file from its new place, so its tabs must not simply go along.
  const { symlink } = await disk.statLink(from);
  const isNative = ({ spelt }: Route): boolean => !symlink && spelt?.from === main.from;
  // Where the disk ignores case, a workspace edit takes a change of case for no move at all.
  const announced = announce && !(simplyFolded(from) === simplyFolded(to) && (await exists(disk, to)));

  const loads: Load[] = [];
  const refusals: (ProblemError | undefined)[] = [];
  let moved = false;
  try {
    for (const route of routes.filter((each) => !announced || !isNative(each))) {
      const editor = unsavedEditors.find(({ uri }) => uri.toString() === route.uri.toString());
      if (editor && (!editor.text || editor.gone)) throw unsaved(editor.file.location, 'would be moved');
      if (editor) loads.push(await takeOut(route));
    }
    const tabs = routes
      .filter((route) => !isNative(route))
      .flatMap((route) => tabsShowing(route.uri).map((tab) => ({ route, tab })));
    if (symlink && routes.length > 0) await disk.move(from, to);
    else await moveInEditor(uriOfLocation(main.from), uriOfLocation(main.to), announced);
    moved = true;
    for (const { route, tab } of tabs) await reopen(tab, await uriAfter(disk, route));
  } finally {
    for (const load of loads)
      refusals.push(await putBack(disk, load, moved ? await uriAfter(disk, load.route) : load.route.uri));
    await documents.catchUp();
  }
  const refusal = refusals.find(Boolean);
  if (refusal) throw refusal;
}

async function routeOf(disk: Disk, files: RealFiles, uri: vscode.Uri, from: string, to: string): Promise<Route> {
  const paths = disk.paths.exact;
  const named = locationOfUri(uri);
  if (named === undefined) throw unsaved(from, 'would be moved');
  const [real, source, destination] = await Promise.all([files.of(named), files.placeOf(from), files.placeOf(to)]);
  const inside = paths.below(source, real.place);
  const arrival = inside ? paths.resolve(to, ...inside) : real.location;
  for (const own of [named, ...paths.ancestors(named)]) {
    if ((await files.of(own, false)).place !== source) continue;
    for (const folder of paths.ancestors(own)) {
      const way = paths.below((await files.of(folder)).place, destination);
      if (!way) continue;
      const spelt = paths.resolve(folder, ...way);
      return {
        uri,
        arrival,
        spelt: { from: own, to: spelt, uri: uriOfLocation(paths.resolve(spelt, ...present(paths.below(own, named)))) },
      };
    }
  }
  return { uri, arrival };
}

/** In its old spelling, if that still leads to the same file. */
async function uriAfter(disk: Disk, { arrival, spelt }: Route): Promise<vscode.Uri> {
  const files = new RealFiles(disk);
  const reached = spelt && (await files.of(present(locationOfUri(spelt.uri))).catch(() => undefined));
  return spelt && reached?.place === (await files.placeOf(arrival).catch(() => arrival))
    ? spelt.uri
    : uriOfLocation(arrival);
}

async function moveInEditor(source: vscode.Uri, destination: vscode.Uri, announced: boolean): Promise<void> {
  if (!announced) return vscode.workspace.fs.rename(source, destination);
  const edit = new vscode.WorkspaceEdit();
  edit.renameFile(source, destination);
  if (await vscode.workspace.applyEdit(edit)) return;
  const from = locationOfUri(source);
  throw new ProblemError(
    'failed',
    `VS Code could not move '${from}'. Check the permissions, and that no program holds it open.`,
    from,
  );
}

async function takeOut(route: Route): Promise<Load> {
  const document = await vscode.workspace.openTextDocument(route.uri);
  const { encoding, eol, version } = document;
  const load = { route, text: document.getText(), encoding, eol };
  await revertDocument(document, () => document.version === version);
  if (!document.isDirty) return load;
  const location = locationOfUri(route.uri);
  throw new ProblemError('unsaved', `'${location}' was typed in while it was being moved. Try again.`, location);
}

/** A text that its editor does not keep goes into an untitled one, since nothing else has it. */
async function putBack(disk: Disk, load: Load, uri: vscode.Uri): Promise<ProblemError | undefined> {
  if (await takesBack(disk, load, uri).catch(logError)) return undefined;
  const rescued = await vscode.workspace.openTextDocument({ content: load.text });
  await vscode.window.showTextDocument(rescued, { preview: false });
  const location = locationOfUri(uri);
  return new ProblemError(
    'failed',
    `The editor of '${location}' did not take its unsaved text back, and may be read-only. The text is in the untitled editor '${rescued.fileName}'.`,
    location,
  );
}

async function takesBack(disk: Disk, { text, encoding, eol }: Load, uri: vscode.Uri): Promise<boolean> {
  let document = await vscode.workspace.openTextDocument(uri);
  if (document.encoding !== encoding) document = await openInEncoding(disk, uri, encoding);
  await reloadDocuments(disk, [document]);
  const edits = editsOf(document, difference(document.getText(), withLineEnds(text, lineEndOf(document))));
  const edit = new vscode.WorkspaceEdit();
  edit.set(uri, document.eol === eol ? edits : [...edits, vscode.TextEdit.setEndOfLine(eol)]);
  // Auto-save may have left nothing to put back, and VS Code counts an empty edit as failed.
  if (edit.size > 0 && !(await vscode.workspace.applyEdit(edit))) return false;
  return document.getText() === text && keepsItsText(disk, document);
}

function tabsShowing(uri: vscode.Uri): vscode.Tab[] {
  return allTabs().filter((tab) => uriOfTab(tab)?.toString() === uri.toString());
}

async function reopen(tab: vscode.Tab, uri: vscode.Uri): Promise<void> {
  const { input, group, isActive, isPreview } = tab;
  const old = present(uriOfTab(tab));
  const editor =
    input instanceof vscode.TabInputCustom
      ? input.viewType
      : input instanceof vscode.TabInputNotebook
        ? input.notebookType
        : 'default';
  const options = { viewColumn: group.viewColumn, preview: isPreview, preserveFocus: true, background: !isActive };
  await vscode.commands.executeCommand('vscode.openWith', uri, editor, options);
  if (old.toString() !== uri.toString())
    await vscode.window.tabGroups.close(
      tabsShowing(old).filter((each) => each.group.viewColumn === group.viewColumn),
      true,
    );
}
