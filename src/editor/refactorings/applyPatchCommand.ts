import { isUint8Array } from 'node:util/types';
import * as vscode from 'vscode';
import { Draft } from '../../core/changes/draft/draft';
import type { World } from '../../core/changes/editors';
import { limits, megabytes } from '../../core/limits';
import { addPatch } from '../../core/patches/applyPatch';
import { readPatch, type PatchSource } from '../../core/patches/patchFormat';
import { refuse } from '../../core/storage/errors';
import { RealFiles } from '../../core/storage/identity';
import { paced } from '../../core/util/async';
import { filesThroughLens } from '../folders/lensedFolder';
import { pickOne } from '../platform/pickers';
import { locationOfUri, nameOf, uriOfLocation } from '../platform/uris';
import type { Compute } from '../review/computeProposal';
import type { Previews } from '../review/previews';
import { beginningOf, type Prepared, type Recipe } from '../review/recipe';
import { scopesOf, type CommandContext } from '../view/commands/context';

interface Source {
  readonly patch: PatchSource;
  readonly name: string;
}

interface SavedPatch {
  readonly name: string;
  readonly root: string;
  readonly reversed: boolean;
  /** The files of the narrowed list or group that the patch is kept to. */
  readonly only?: readonly string[];
}

export function registerApplyPatch(context: CommandContext, previews: Previews): vscode.Disposable {
  const { workspace } = context;
  previews.restores('patch', async ([line = ''], settings) => {
    const [saved, { name, ...how }] = [JSON.parse(line) as string | [base64: string], settings as SavedPatch];
    const patch = typeof saved === 'string' ? saved : Buffer.from(saved[0], 'base64');
    const { compute, recipe } = await preparePatch(workspace.changes, { patch, name }, how);
    return { compute, recipe: { ...recipe, beginning: undefined } };
  });
  return vscode.commands.registerCommand('refold.applyPatch', async (...args: unknown[]) => {
    const [first] = args;
    await workspace.ready;
    const given =
      typeof first === 'object' && first && 'patch' in first
        ? (first as { patch: unknown; root?: unknown; reverse?: unknown })
        : undefined;
    const isSource = typeof given?.patch === 'string' || isUint8Array(given?.patch);
    if (given && (!isSource || !(given.root instanceof vscode.Uri) || typeof (given.reverse ?? false) !== 'boolean'))
      refuse('refold.applyPatch takes { patch: string | Uint8Array, root: Uri, reverse?: boolean }.');
    const [target] = given ? [given.root as vscode.Uri] : await scopesOf(context, args.slice(0, 1));
    const location = target && (await workspace.locationOf(target));
    const onFolder =
      given !== undefined || (location !== undefined && (await workspace.disk.stat(location)).type === 'folder');
    const source = given
      ? { patch: given.patch as PatchSource, name: 'patch' }
      : target && !onFolder
        ? await fromFile(context, target)
        : await askSource(context);
    const root =
      source &&
      (onFolder
        ? (location ?? refuse('A patch needs a real folder to start from, which a virtual folder is not.'))
        : await askRoot());
    if (!source || root === undefined) return;
    const only = (await (target && filesThroughLens(workspace, target)))?.map((file) => file.location);
    const how = { root, reversed: given?.reverse === true, only };
    const { compute, recipe } = await preparePatch(workspace.changes, source, how);
    await previews.show(`Reading ${source.name}`, compute, recipe);
  });
}

export async function preparePatch(
  world: World,
  source: Source,
  { root, reversed, only }: Omit<SavedPatch, 'name'>,
): Promise<Prepared> {
  const title = `Reading ${source.name}`;
  const reading = paced(readPatch(source.patch));
  const patch = await vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title }, () => reading);
  const computeFor =
    (reverse: boolean, firstSections?: number): Compute =>
    async (signal) => {
      const draft = await Draft.open(world);
      const { notes, skipped } = await addPatch(draft, patch, root, { reverse, firstSections, only });
      if (!signal.aborted) reversed = reverse;
      return { name: `${reverse ? 'Reverse' : 'Apply'} ${source.name}`, draft, notes, skipped };
    };
  const recipe: Recipe = {
    beginning: beginningOf(patch.commits.flat().length, (count) => computeFor(reversed, count)),
    recompute: () => computeFor(reversed),
    switches: [{ label: 'Reverse', isOn: () => reversed, turn: computeFor }],
    origin: {
      kind: 'patch',
      lines: () => [
        JSON.stringify(
          typeof source.patch === 'string' ? source.patch : [Buffer.from(source.patch).toString('base64')],
        ),
      ],
      settings: (): SavedPatch => ({ name: source.name, root, reversed, only }),
    },
  };
  return { compute: computeFor(reversed), recipe };
}

/** Its bytes, unless it has unsaved edits: an editor evens out line ends and encodings, which a patch may mix. */
async function fromFile({ workspace }: CommandContext, uri: vscode.Uri): Promise<Source> {
  const named = await workspace.locationOf(uri);
  const name = nameOf(uri);
  if (named === undefined) return { name, patch: intact((await vscode.workspace.openTextDocument(uri)).getText()) };
  const { disk, editors } = workspace.changes;
  await editors.catchUp();
  const file = await new RealFiles(disk).of(named);
  const document = editors.documentOf(file);
  if (document?.dirty) return { name, patch: intact(document.text) };
  if (file.stat && file.stat.size > limits.patchBytes)
    refuse(`'${named}' is larger than the limit of ${megabytes(limits.patchBytes)}. Split it, or use git apply.`);
  return { name, patch: await disk.readFile(file.location, file.stat?.size) };
}

/** An editor shows bytes that it cannot decode as U+FFFD, and those must not be written in their place. */
function intact(patch: string): string {
  if (patch.includes('\ufffd') && /^[+>!].*\ufffd/m.test(patch))
    refuse('This text adds characters that were lost in decoding it. Apply the saved patch file instead.');
  return patch;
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
  const fromEditor = async ({ document, selection }: vscode.TextEditor): Promise<Source> =>
    selection.isSingleLine
      ? fromFile(context, document.uri)
      : { name: 'the selected patch', patch: intact(document.getText(selection)) };
  const sources = [
    {
      label: '$(clippy) From the Clipboard',
      read: async () => ({
        name: 'the patch from the clipboard',
        patch: intact(await vscode.env.clipboard.readText()),
      }),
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
  return (await pickOne(sources, { title: 'Apply Patch with Preview' }))?.read();
}

async function askRoot(): Promise<string | undefined> {
  const roots = (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => locationOfUri(uri) ?? []);
  if (roots.length === 0) refuse('A patch is applied to a folder. Open one first, with File > Open Folder.');
  const items = roots.map((root) => ({ label: nameOf(uriOfLocation(root)), description: root }));
  return roots.length === 1
    ? roots[0]
    : (await pickOne(items, { title: "Where Do the Patch's Paths Start?" }))?.description;
}
