import * as vscode from 'vscode';
import { planChange } from '../../core/changes/draft/draft';
import { assertOk } from '../../core/changes/problems';
import { writePatch } from '../../core/patches/patchWriter';
import type { Item, Proposal } from '../../core/preview/proposal';
import { contentText, type Naming } from '../../core/preview/sections';
import { canonicalLocation, exists } from '../../core/storage/identity';
import { counted } from '../../core/util/words';
import type { ChangeService } from '../changes/changeService';
import { locationOfUri } from '../platform/uris';
import type { Sides } from './previewDocuments';

// What the panel can do with a proposal short of applying it.

export function namingOf({ disk, editors }: ChangeService): Naming {
  const folders = (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri, name }) => {
    const location = locationOfUri(uri);
    return location === undefined ? [] : { start: disk.paths.child(location, ''), name };
  });
  folders.sort((a, b) => b.start.length - a.start.length);
  return {
    encodingFor: (location) => editors.encodingFor(location),
    shorten(real) {
      const location = editors.documents.spellingOf(real);
      const folder = folders.find(({ start }) => location.startsWith(start));
      if (!folder) return disk.paths.withSlashes(location.replace(/^untitled:/, ''));
      return (
        (folders.length > 1 ? `${folder.name}/` : '') + disk.paths.withSlashes(location.slice(folder.start.length))
      );
    },
  };
}

/** Undefined for an item that has no text to compare, such as a move. */
export function sidesOf(proposal: Proposal, item: Item, naming: Naming): Sides | undefined {
  if (item.kind === 'text') return { item, before: () => item.base.text, after: () => item.textAfter };
  const text = item.part.kind === 'create' || item.part.kind === 'delete' ? contentText(item, naming) : undefined;
  if (text === undefined) return undefined;
  const [before, after] = item.part.kind === 'create' ? ['', text] : [text, ''];
  return { item, before: () => before, after: () => (proposal.isActive(item) ? after : before) };
}

/** False if the file is not there yet. */
export async function openAtLine({ disk, editors }: ChangeService, item: Item, line: number): Promise<boolean> {
  const location = item.kind === 'text' ? item.origin : item.location;
  if (location === undefined || (disk.paths.isAbsolute(location) && !(await exists(disk, location)))) return false;
  const position = new vscode.Position(Math.max(line - 1, 0), 0);
  if (item.kind === 'part' && item.folder)
    await vscode.commands.executeCommand('revealInExplorer', editors.documents.uriOf(location));
  else
    await vscode.commands.executeCommand('vscode.open', editors.documents.uriOf(location), {
      viewColumn: vscode.ViewColumn.Beside,
      selection: new vscode.Range(position, position),
    });
  return true;
}

/** Its paths start at the repository's root, else at the workspace folder, else at the folder that holds all files. */
export async function copyAsPatch(changes: ChangeService, proposal: Proposal): Promise<void> {
  const { disk } = changes;
  const { paths } = disk;
  const { operations, problems } = await planChange(changes, (await proposal.ticked()).parts);
  if (problems.length > 0) assertOk({ ok: false, problems });
  const touched = operations
    .flatMap((operation) => (operation.kind === 'move' ? [operation.from, operation.to] : operation.location))
    .filter((each) => paths.isAbsolute(each));
  const common = paths
    .ancestors(touched[0] ?? '')
    .filter((folder) => touched.every((each) => paths.contains(folder, each) && folder !== each));
  const repositories = await Promise.all(
    common.map((folder) => exists(disk, paths.child(folder, '.git')).catch(() => false)),
  );
  const workspaceFolders = await Promise.all(
    (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => canonicalLocation(disk, locationOfUri(uri) ?? '/')),
  );
  const root =
    common[repositories.indexOf(true)] ?? common.find((folder) => workspaceFolders.includes(folder)) ?? common[0] ?? '';
  const patch = await writePatch(changes, operations, root);
  await vscode.env.clipboard.writeText(patch);
  void vscode.window.showInformationMessage(
    `Copied a patch of ${counted(patch.match(/^diff --git /gm)?.length ?? 0, 'file')}, for git apply in ${root}.`,
  );
}
