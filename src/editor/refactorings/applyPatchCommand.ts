import * as vscode from 'vscode';
import { Draft } from '../../core/changes/draft/draft';
import { readCurrentSnapshot } from '../../core/changes/text/snapshot';
import { addPatch } from '../../core/patches/applyPatch';
import type { Refactoring } from '../../core/preview/proposal';
import { refuse } from '../../core/storage/errors';
import { canonicalLocation } from '../../core/storage/identity';
import { locationOfUri, nameOf, uriOfLocation } from '../platform/uris';
import type { Previews } from '../review/previews';
import { targetsOf, type CommandContext } from '../view/commands/context';

interface Source {
  readonly patch: string;
  readonly name: string;
}

export function registerApplyPatch(context: CommandContext, previews: Previews): vscode.Disposable {
  const { workspace } = context;
  return vscode.commands.registerCommand('refold.applyPatch', async (...args: unknown[]) => {
    const [first] = args;
    await workspace.ready;
    const given =
      typeof first === 'object' && first && 'patch' in first
        ? (first as { patch: unknown; root?: unknown })
        : undefined;
    if (given && (typeof given.patch !== 'string' || !(given.root instanceof vscode.Uri)))
      refuse('refold.applyPatch takes { patch: string, root: Uri }.');
    const [target] = given ? [given.root as vscode.Uri] : await targetsOf(context, args.slice(0, 1));
    const location = target && (await workspace.locationOf(target));
    const onFolder =
      given !== undefined || (location !== undefined && (await workspace.disk.stat(location)).type === 'folder');
    const source = given
      ? { patch: String(given.patch), name: 'patch' }
      : target && !onFolder
        ? await fromFile(context, target)
        : await askSource(context);
    const root =
      source &&
      (onFolder
        ? (location ?? refuse('A patch needs a real folder to start from, which a virtual folder is not.'))
        : await askRoot());
    if (!source || root === undefined) return;
    const compute = async (): Promise<Refactoring> => {
      const draft = await Draft.open(workspace.changes);
      await addPatch(draft, source.patch, root);
      return { name: `Apply ${source.name}`, draft };
    };
    await previews.show(`Reading ${source.name}`, compute, { recompute: () => compute });
  });
}

/** From the disk where it can: an editor would even out the line ends, which in a patch may be mixed on purpose. */
async function fromFile({ workspace: { changes }, workspace }: CommandContext, uri: vscode.Uri): Promise<Source> {
  const named = await workspace.locationOf(uri);
  const name = nameOf(uri);
  if (named === undefined) return { name, patch: (await vscode.workspace.openTextDocument(uri)).getText() };
  await changes.editors.catchUp();
  const { text, file, document } = await readCurrentSnapshot(changes, await canonicalLocation(changes.disk, named));
  if (file?.lossy && /^\+.*\ufffd/m.test(file.text))
    refuse(
      `'${named}' adds text that is not valid ${file.encoding}. Open it in its real encoding, then apply it from the editor.`,
    );
  return { name, patch: file && !document?.dirty ? file.text : text };
}

async function askSource(context: CommandContext): Promise<Source | undefined> {
  const editor = vscode.window.activeTextEditor;
  const fromDialog = async (): Promise<Source | undefined> => {
    const [uri] =
      (await vscode.window.showOpenDialog({
        openLabel: 'Preview',
        defaultUri: vscode.workspace.workspaceFolders?.[0]?.uri,
      })) ?? [];
    return uri && fromFile(context, uri);
  };
  const fromEditor = ({ document, selection }: vscode.TextEditor): Promise<Source> =>
    selection.isSingleLine
      ? fromFile(context, document.uri)
      : Promise.resolve({ name: 'the selected patch', patch: document.getText(selection) });
  const sources = [
    {
      label: '$(clippy) From the Clipboard',
      read: async () => ({ name: 'the patch from the clipboard', patch: await vscode.env.clipboard.readText() }),
    },
    ...(editor
      ? [
          {
            label: '$(edit) From the Editor',
            description: nameOf(editor.document.uri),
            read: () => fromEditor(editor),
          },
        ]
      : []),
    { label: '$(file) From a File…', read: fromDialog },
  ];
  return (await vscode.window.showQuickPick(sources, { title: 'Apply Patch with Preview' }))?.read();
}

async function askRoot(): Promise<string | undefined> {
  const roots = (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => locationOfUri(uri) ?? []);
  if (roots.length === 0) refuse('A patch is applied to a folder. Open one first, with File > Open Folder.');
  const items = roots.map((root) => ({ label: nameOf(uriOfLocation(root)), description: root }));
  return roots.length === 1
    ? roots[0]
    : (await vscode.window.showQuickPick(items, { title: "Where Do the Patch's Paths Start?" }))?.description;
}
