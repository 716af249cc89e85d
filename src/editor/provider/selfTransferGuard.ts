import * as vscode from 'vscode';
import { ifMissing, refuse } from '../../core/storage/errors';
import { canonicalLocation, canonicalName } from '../../core/storage/identity';
import { exists } from '../../core/storage/lookups';
import type { RescueStore, Spare } from '../../core/storage/rescueStore';
import { disposeAll } from '../../core/util/events';
import type { Workspace } from '../folders/workspace';
import { log, showError } from '../platform/log';
import { isRefoldUri, pathOf } from '../platform/uris';

/** VS Code does not announce that an operation has failed, so a guard also ends by itself. */
const longestMs = 60_000;
const afterUseMs = 2000;

interface Guard {
  /** The URI that the operation writes to. */
  readonly destination: string;
  /** What VS Code may delete on its own, with a spare to bring it back from. */
  readonly kept?: { readonly location: string; readonly spare: Spare };
  /** Whether a delete of the kept file through Refold is the last step of the move, and must not happen. */
  ignoresDelete: boolean;
  /** A Refold URI on which the operation is made to fail, before it has done anything. */
  readonly barrier?: { readonly uri: string; readonly on: readonly ('stat' | 'change')[]; readonly reason: string };
  timer?: NodeJS.Timeout;
}

type KeepingGuard = Guard & Required<Pick<Guard, 'kept'>>;

/**
 * VS Code takes a Refold URI and the real one for two files. Moving one onto the other, it deletes the destination,
 * reads the source and deletes the source, and for a real URI it does so without asking Refold. This keeps a spare
 * while such an operation runs, and puts it back when the provider is next asked for the file.
 */
export class SelfTransferGuard implements vscode.Disposable {
  private readonly guards = new Set<Guard>();
  private readonly listeners = [
    vscode.workspace.onWillRenameFiles((event) =>
      event.waitUntil(
        Promise.all(event.files.map(({ oldUri, newUri }) => this.beforeMove(oldUri, newUri))).catch(showError),
      ),
    ),
    // A copy is announced as the creation of its destination.
    vscode.workspace.onWillCreateFiles((event) =>
      event.waitUntil(Promise.all(event.files.map((uri) => this.beforeCopy(uri))).catch(showError)),
    ),
    vscode.workspace.onDidRenameFiles(({ files }) => files.forEach(({ newUri }) => this.finished(newUri))),
    vscode.workspace.onDidCreateFiles(({ files }) => files.forEach((uri) => this.finished(uri))),
  ];

  constructor(
    private readonly workspace: Workspace,
    private readonly rescue: RescueStore,
  ) {}

  /** Call before answering a stat. Throws to stop an operation that would destroy the file. */
  async beforeStat(uri: vscode.Uri): Promise<void> {
    if (this.guards.size === 0) return;
    this.checkBarriers(uri, 'stat');
    for (const guard of await this.guardsOver(uri)) {
      const { location, spare } = guard.kept;
      const gone = !(await exists(this.workspace.disk, location));
      if (gone || isRefoldUri(vscode.Uri.parse(guard.destination))) this.endAfter(guard, afterUseMs);
      if (!gone) continue;
      await spare.restore();
      await this.workspace.sync([location]);
      log().info(`Put back '${location}', which was being moved or copied onto itself.`);
      refuse(`'${location}' cannot be moved or copied onto itself, and is unchanged. Choose another folder.`);
    }
  }

  /**
   * Call before a read; gives the bytes to answer with if the file cannot be trusted. The refusal above may have gone
   * to another caller. VS Code then goes on: it empties the destination, reads the source, and may delete the source.
   */
  async spareBytesOf(uri: vscode.Uri): Promise<Uint8Array | undefined> {
    for (const guard of this.guards.size > 0 ? await this.guardsOver(uri) : []) {
      const stat = await this.workspace.disk.stat(guard.kept.location).catch(ifMissing);
      if (stat?.type !== 'file' || stat.size > 0) continue;
      guard.ignoresDelete = true;
      this.endAfter(guard, longestMs);
      return guard.kept.spare.read();
    }
    return undefined;
  }

  /** Call before a delete or the creation of a folder. True if the delete must be passed over. */
  async beforeChange(uri: vscode.Uri): Promise<boolean> {
    if (this.guards.size === 0) return false;
    this.checkBarriers(uri, 'change');
    let ignored = false;
    for (const guard of await this.guardsOver(uri)) {
      if (guard.ignoresDelete && guard.destination !== uri.toString()) ignored = true;
      else this.end(guard, false);
      guard.ignoresDelete = false;
    }
    return ignored;
  }

  /** For an overwrite that brought the very bytes that the file has: its source, deleted next, may be this file. */
  async keepThroughMove(destination: vscode.Uri, location: string): Promise<void> {
    await this.keep(destination, await canonicalLocation(this.workspace.disk, location), true);
  }

  dispose(): void {
    disposeAll(this.listeners);
    for (const guard of this.guards) this.end(guard, false);
  }

  private async beforeMove(from: vscode.Uri, to: vscode.Uri): Promise<void> {
    if (!isRefoldUri(from) && !isRefoldUri(to)) return;
    const { disk } = this.workspace;
    const [source, destination] = await Promise.all([this.workspace.locationOf(from), this.placeOf(to)]);
    if (source === undefined || destination === undefined) return;
    const sources = await Promise.all([canonicalName(disk, source), canonicalLocation(disk, source)]);
    const replaced = await (isRefoldUri(to) ? canonicalLocation : canonicalName)(disk, destination);
    const ontoItself = sources.some((each) => disk.paths.contains(replaced, each));
    const intoItself = !ontoItself && sources.some((each) => disk.paths.contains(each, replaced));
    if (ontoItself) await this.saveEditorsOf(destination);
    if (ontoItself && !isRefoldUri(to)) return this.keep(to, replaced, false);
    if (!ontoItself && !(intoItself && from.scheme !== to.scheme)) return;
    const reason = `'${source}' cannot be moved ${ontoItself ? 'onto' : 'into'} itself. Choose another folder.`;
    const barrier: Guard['barrier'] = isRefoldUri(to)
      ? { uri: to.toString(), on: ['change'], reason }
      : { uri: from.toString(), on: ['stat', 'change'], reason };
    this.start({ destination: to.toString(), ignoresDelete: false, barrier });
  }

  private async beforeCopy(to: vscode.Uri): Promise<void> {
    const { disk } = this.workspace;
    const location = await this.workspace.locationOf(to);
    if (location === undefined || !(await exists(disk, location))) return;
    const real = await canonicalName(disk, location);
    const links = this.workspace.projects.flatMap(({ tree }) => tree.entries.flatMap(({ link }) => link ?? []));
    if (
      !links.some(
        (link) => link.waysTo([location, real]).length > 0 || disk.paths.contains(real, link.target.realLocation),
      )
    )
      return;
    await this.saveEditorsOf(location);
    if (!isRefoldUri(to)) await this.keep(to, real, false);
  }

  /** VS Code drops the unsaved edits of a file that it overwrites, and here that may be the source. */
  private async saveEditorsOf(location: string): Promise<void> {
    const unsaved = vscode.workspace.textDocuments.filter(
      ({ isDirty, uri }) =>
        isDirty && uri.scheme === 'file' && this.workspace.disk.paths.contains(location, uri.fsPath),
    );
    for (const document of unsaved) await document.save();
  }

  private async keep(destination: vscode.Uri, location: string, ignoresDelete: boolean): Promise<void> {
    this.start({
      destination: destination.toString(),
      kept: { location, spare: await this.rescue.keep(location) },
      ignoresDelete,
    });
  }

  private start(guard: Guard): void {
    this.guards.add(guard);
    this.endAfter(guard, longestMs);
  }

  private checkBarriers(uri: vscode.Uri, call: 'stat' | 'change'): void {
    for (const guard of this.guards) {
      if (guard.barrier?.uri !== uri.toString() || !guard.barrier.on.includes(call)) continue;
      // A stat may have come from elsewhere while the operation is still to come.
      this.endAfter(guard, call === 'stat' ? afterUseMs : 0);
      refuse(guard.barrier.reason);
    }
  }

  private async guardsOver(uri: vscode.Uri): Promise<KeepingGuard[]> {
    const { disk } = this.workspace;
    const location = await this.placeOf(uri);
    if (location === undefined) return [];
    const followed = await disk.readLink(location).then(
      (target) => [disk.paths.resolve(location, '..', target)],
      () => [],
    );
    const spellings = await Promise.all([location, ...followed].map((each) => canonicalLocation(disk, each)));
    spellings.push(await canonicalName(disk, location));
    const keeping = [...this.guards].filter((guard): guard is KeepingGuard => 'kept' in guard);
    return keeping.filter(({ kept }) => spellings.some((each) => disk.paths.contains(kept.location, each)));
  }

  /** Where a URI is on disk, or was a moment ago, or would be. */
  private async placeOf(uri: vscode.Uri): Promise<string | undefined> {
    const location = await this.workspace.locationOf(uri);
    const name = pathOf(uri).at(-1);
    if (location !== undefined || !isRefoldUri(uri) || name === undefined) return location;
    const parent = vscode.Uri.joinPath(uri, '..');
    const gone = (await this.workspace.get(parent).catch(() => undefined))?.folder?.flattening?.names.holderOf(name);
    const folder = gone ? undefined : await this.placeOf(parent);
    return gone?.location ?? (folder && this.workspace.disk.paths.child(folder, name));
  }

  private finished(destination: vscode.Uri): void {
    for (const guard of this.guards) if (guard.destination === destination.toString()) this.end(guard, true);
  }

  private endAfter(guard: Guard, delayMs: number): void {
    clearTimeout(guard.timer);
    guard.timer = setTimeout(() => this.end(guard, false), delayMs);
  }

  /** Unless the operation is known to have ended well, the spare stays in the rescue folder. */
  private end(guard: Guard, succeeded: boolean): void {
    clearTimeout(guard.timer);
    this.guards.delete(guard);
    if (succeeded) void guard.kept?.spare.discard();
  }
}
