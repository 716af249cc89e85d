import * as vscode from 'vscode';
import { Draft } from '../../core/changes/draft/draft';
import { assertOk } from '../../core/changes/problems';
import { writePatch } from '../../core/patches/patchWriter';
import type { Selection } from '../../core/preview/messages';
import { textsOfPart, type Naming } from '../../core/preview/partItems';
import type { Item, Proposal } from '../../core/preview/proposal';
import { refuse } from '../../core/storage/errors';
import { exists } from '../../core/storage/lookups';
import { forEachPaced } from '../../core/util/async';
import { present } from '../../core/util/collections';
import { counted } from '../../core/util/words';
import type { ChangeService } from '../changes/changeService';
import { locationOfUri } from '../platform/uris';
import type { Sides } from './previewDocuments';

// What the panel can do with a proposal short of applying it.

export function namingOf({ disk, editors }: ChangeService): Naming {
  const folders = (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri, name }) => {
    const location = locationOfUri(uri);
    return location === undefined ? [] : { start: disk.paths.exact.key(disk.paths.child(location, '')), name };
  });
  folders.sort((a, b) => b.start.length - a.start.length);
  return {
    encodingFor: (location) => editors.encodingFor(location),
    shorten(real) {
      const location = editors.documents.spellingOf(real);
      const folder = folders.find(({ start }) => disk.paths.exact.key(location).startsWith(start));
      if (!folder) return disk.paths.withSlashes(location.replace(/^untitled:/, ''));
      return (
        (folders.length > 1 ? `${folder.name}/` : '') + disk.paths.withSlashes(location.slice(folder.start.length))
      );
    },
  };
}

/** Undefined for an item that has no text to compare, such as a move. */
export function sidesOf(proposal: Proposal, item: Item, naming: Naming): Sides | undefined {
  if (item.kind === 'text') return { item, before: () => item.textBefore, after: () => item.textAfter };
  const texts = textsOfPart(item.planned, naming);
  return (
    texts && {
      item,
      before: () => texts.before,
      after: () => (proposal.activeCount(item) > 0 ? texts.after : texts.before),
    }
  );
}

/** False if the file is not there yet. */
export async function openAtLine(
  { disk, editors }: ChangeService,
  item: Item,
  line: number,
  [column, lines, endColumn]: Selection = [0, 0, 0],
  preserveFocus = false,
): Promise<boolean> {
  const location = item.kind === 'text' ? item.file.origin : item.location;
  if (location === undefined || (disk.paths.isAbsolute(location) && !(await exists(disk, location)))) return false;
  const position = new vscode.Position(Math.max(line - 1, 0), column);
  if (item.kind === 'part' && item.planned.folder)
    await vscode.commands.executeCommand('revealInExplorer', editors.documents.uriOf(location));
  else
    await vscode.commands.executeCommand('vscode.open', editors.documents.uriOf(location), {
      viewColumn: vscode.ViewColumn.Beside,
      preserveFocus,
      selection: new vscode.Range(position, new vscode.Position(position.line + lines, endColumn)),
    });
  return true;
}

/** Its paths start at the repository's root, else at the workspace folder, else at the folder that holds all files. */
export async function copyAsPatch(changes: ChangeService, proposal: Proposal): Promise<void> {
  const { disk } = changes;
  const { paths } = disk;
  const draft = await Draft.open(changes);
  await draft.addAll((await proposal.ticked()).parts);
  const { problems } = await draft.plan();
  if (problems.length > 0) assertOk({ ok: false, problems });
  const effects = await draft.effects();
  const folders = new Set(
    effects.flatMap(({ before, after }) =>
      [before, after].flatMap((state) => (state ? paths.parent(state.location) : [])),
    ),
  );
  const [first = refuse('What is ticked changes no file, so there is no patch to copy.')] = folders;
  let common = [first, ...paths.ancestors(first)];
  await forEachPaced(
    folders,
    (folder) =>
      (common = common.slice(
        Math.max(
          common.findIndex((each) => paths.exact.contains(each, folder)),
          0,
        ),
      )),
  );
  const repositories = await Promise.all(
    common.map((folder) => exists(disk, paths.child(folder, '.git')).catch(() => false)),
  );
  const isWorkspaceFolder = (folder: string): boolean =>
    vscode.workspace.workspaceFolders?.some(
      ({ uri }) => uri.toString() === changes.editors.documents.uriOf(folder).toString(),
    ) === true;
  const root = common[repositories.indexOf(true)] ?? common.find(isWorkspaceFolder) ?? present(common[0]);
  const patch = await writePatch(paths, effects, root);
  await vscode.env.clipboard.writeText(patch);
  void vscode.window.showInformationMessage(
    `Copied a patch of ${counted(patch.match(/^diff --git /gm)?.length ?? 0, 'file')}, for git apply in ${root}.`,
  );
}
