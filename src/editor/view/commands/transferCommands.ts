import * as vscode from 'vscode';
import type { Part } from '../../../core/changes/parts';
import { freeEntryName } from '../../../core/folders/operations/entryEdits';
import { deletion } from '../../../core/folders/operations/fileOperations';
import { freeCopyName, realFolderOf } from '../../../core/folders/operations/placement';
import { inspectDestination } from '../../../core/folders/operations/sameFile';
import { refuse } from '../../../core/storage/errors';
import { exists } from '../../../core/storage/lookups';
import { Queue } from '../../../core/util/async';
import { present } from '../../../core/util/collections';
import { counted, listed } from '../../../core/util/words';
import { isSameFolder, transferEntry, type Destination } from '../../folders/entryOperations';
import type { Found } from '../../folders/workspace';
import { isRefoldUri } from '../../platform/uris';
import { confirm, destinationAt, outermost, topFolder, type Command, type CommandContext } from './context';
import { linkAll, mayTakeName } from './entryCommands';
import { revealMade } from './fileCommands';

type Transfer = 'move' | 'copy';

/** Something on its way into a folder. `found` is set if it comes from a Refold folder. */
interface Source {
  readonly uri: vscode.Uri;
  readonly found: Found | undefined;
  readonly location: string | undefined;
}

export function transferCommands(): Record<'cut' | 'copy' | 'paste', Command> {
  let clipboard: { kind: Transfer; sources: Promise<Source[]>; isPasted?: boolean } | undefined;
  const setClipboard = (content: typeof clipboard): Thenable<unknown> => {
    clipboard = content;
    return vscode.commands.executeCommand('setContext', 'refold.canPaste', content !== undefined);
  };
  const take =
    (kind: Transfer): Command =>
    async (context, targets) => {
      if (targets.length === 0) return;
      // Set at once: a paste that follows closely must not take what was there before.
      const sources = sourcesOf(context, targets);
      await Promise.all([sources, setClipboard({ kind, sources })]);
    };
  /** Each looks for a free name, which the one before may be about to take. */
  const pastes = new Queue();
  return {
    cut: take('move'),
    copy: take('copy'),
    async paste(context, [scope]) {
      const held = clipboard;
      await pastes.run(async () => {
        // What was cut is pasted once.
        if (!held || (held.kind === 'move' && held.isPasted)) return;
        const target = scope?.with({ query: '' });
        const sources = await held.sources;
        // As in the Explorer, pasting a folder on itself makes a copy beside it.
        const onItself = target && sources.some(({ uri }) => uri.toString() === target.toString());
        const destination = await destinationOf(context, onItself ? vscode.Uri.joinPath(target, '..') : target);
        if (!destination) return;
        await transfer(context, held.kind, sources, destination);
        held.isPasted = true;
        if (held.kind === 'move' && clipboard === held) await setClipboard(undefined);
      });
    },
  };
}

/** A drop is easy to make by accident, so one that would change the disk asks what was meant. */
export async function drop(context: CommandContext, uris: vscode.Uri[], target: vscode.Uri | undefined): Promise<void> {
  const all = await sourcesOf(
    context,
    uris.filter((uri) => uri.toString() !== target?.toString()),
  );
  const destination =
    all.length === 0
      ? undefined
      : await destinationOf(context, target, all[0]?.found?.project.location ?? all[0]?.location);
  const sources = all.filter(({ found }) => destination && !(found && isSameFolder(found, destination)));
  if (!destination || sources.length === 0) return;
  const real = sources.filter(({ found }) => !found?.entry);
  if (real.length === 0 || destination.folder.virtual) return transfer(context, 'move', sources, destination);
  const answer = await confirm(
    `Move, copy or link into '${destination.folder.path.join('/')}'?`,
    `${listed(real.map(({ location, uri }) => location ?? uri.toString(true)))}\n\nMove and Copy change the disk, in ${realFolderOf(destination.folder)}. Link only adds an entry.`,
    'Move',
    'Copy',
    'Link',
  );
  if (answer === 'Link')
    await linkAll(
      context,
      real.map(({ uri }) => uri),
      destination,
    );
  else if (answer) await transfer(context, answer === 'Move' ? 'move' : 'copy', sources, destination);
}

function destinationOf(
  context: CommandContext,
  target: vscode.Uri | undefined,
  near?: string,
): Promise<Destination | undefined> {
  return target ? destinationAt(context, target) : topFolder(context, near);
}

function sourcesOf({ workspace }: CommandContext, uris: readonly vscode.Uri[]): Promise<Source[]> {
  return Promise.all(
    outermost(uris).map(async (uri) => ({
      uri,
      found: isRefoldUri(uri) ? await workspace.get(uri) : undefined,
      location: await workspace.locationOf(uri),
    })),
  );
}

/** Entries go as entries. Real files go on disk, or become links where the folder is virtual. */
async function transfer(
  context: CommandContext,
  kind: Transfer,
  sources: readonly Source[],
  destination: Destination,
): Promise<void> {
  for (const { uri } of sources.filter(({ found }) => found?.entry))
    await transferOneEntry(context, kind, uri, destination);
  const real = sources.filter(({ found }) => !found?.entry);
  if (real.length === 0) return;
  if (destination.folder.virtual)
    await linkAll(
      context,
      real.map(({ uri }) => uri),
      destination,
    );
  else await transferOnDisk(context, kind, real, destination);
}

async function transferOneEntry(
  context: CommandContext,
  kind: Transfer,
  uri: vscode.Uri,
  { project, folder: { path } }: Destination,
): Promise<void> {
  const source = await context.workspace.get(uri);
  const destination = { project, folder: await project.tree.folder(path) };
  if (!source.entry || (kind === 'move' && isSameFolder(source, destination))) return;
  const name = kind === 'copy' ? freeEntryName(destination.folder, source.member.name, 'copy') : source.member.name;
  if (!(await mayTakeName(destination, name))) return;
  await transferEntry(kind, source, source.entry, destination, name, true);
  await context.view.reveal(project.uriOf([...path, name]), true);
}

async function transferOnDisk(
  context: CommandContext,
  kind: Transfer,
  sources: readonly Source[],
  destination: Destination,
): Promise<void> {
  const { workspace } = context;
  const { disk } = workspace;
  const realFolder = realFolderOf(destination.folder);
  const parts: Part[] = [];
  const taken = new Set<string>();
  let last: string | undefined;
  for (const { uri, location, found } of sources) {
    const from = location ?? refuse(`'${uri.toString(true)}' names no file. Drop it on the Explorer instead.`);
    const ownName = disk.paths.name(from);
    const stays = found !== undefined && isSameFolder(found, destination);
    // A duplicate of a floating file goes beside its original.
    const home = stays ? disk.paths.parent(from) : realFolder;
    const isTaken = async (name: string): Promise<boolean> =>
      taken.has(disk.paths.child(home, name)) || exists(disk, disk.paths.child(home, name));
    const to = disk.paths.child(home, kind === 'copy' ? await freeCopyName(ownName, isTaken) : ownName);
    if (disk.paths.equal(from, to)) continue;
    if (taken.has(to))
      refuse(
        `Two of these are named '${ownName}' on disk, and one folder cannot hold both. Nothing was moved. Rename one first.`,
      );
    if ((await inspectDestination(disk, from, to)) === 'taken') {
      const detail = `${to}\nalready exists. It would be replaced, with all that is in it, by\n${from}`;
      if (!(await confirm(`Replace '${ownName}'?`, detail, 'Replace'))) return;
      parts.push(deletion(to));
    }
    parts.push({ kind, from, to, announce: kind === 'move' });
    taken.add((last = to));
  }
  if (parts.length === 0 && destination.folder.flattening)
    refuse(
      'Nothing was moved: it is in this flattened folder already. Use Move with Preview to give it another real folder.',
    );
  const name = `${kind === 'move' ? 'Move' : 'Copy'} ${taken.size === 1 ? disk.paths.name(present(last)) : counted(taken.size, 'item')}`;
  const moves = parts.flatMap((part) => (part.kind === 'move' ? { from: part.from, to: part.to } : []));
  if (
    moves.length > 0 &&
    (await context.previewMoves(
      name,
      moves,
      parts.filter((part) => part.kind === 'delete'),
    ))
  )
    return;
  await workspace.files.run(name, parts);
  if (last !== undefined) await revealMade(context, last, destination.project.uriOf(destination.folder.path), true);
}
