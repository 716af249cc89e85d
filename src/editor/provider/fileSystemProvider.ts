import * as vscode from 'vscode';
import { usableLocation } from '../../core/folders/operations/fileOperations';
import type { Member } from '../../core/folders/tree/member';
import { targetProblemOf } from '../../core/folders/tree/shownFolder';
import type { Stat } from '../../core/storage/disk';
import { ifMissing, refuse, ResourceError } from '../../core/storage/errors';
import { modifiedSince } from '../../core/storage/lookups';
import { forEachPaced, tinySteps } from '../../core/util/async';
import { disposeAll } from '../../core/util/events';
import type { Sightings } from '../changes/sightings';
import { deleteEntry, transferEntry, type Destination } from '../folders/entryOperations';
import type { Found, Workspace } from '../folders/workspace';
import { OverwriteWatch } from './overwriteWatch';
import type { ProviderEvents } from './providerEvents';
import { SelfTransferGuard } from './selfTransferGuard';

/** VS Code looks a file up right after writing it, and reports a failure if it is not there. */
const justWrittenMs = 2000;

/** Serves the tree to `workspace.fs` and to the Explorer, under all three schemes. */
export class RefoldFileSystem implements Omit<vscode.FileSystemProvider, 'onDidChangeFile'>, vscode.Disposable {
  private readonly overwrites = new OverwriteWatch();
  private readonly guard: SelfTransferGuard;
  /** Files written under a URI that does not show them, because of a filter or a label. */
  private readonly justWritten = new Map<string, string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly events: ProviderEvents,
    private readonly sightings: Sightings,
  ) {
    this.guard = new SelfTransferGuard(workspace, workspace.changes.rescue);
  }

  watch(uri: vscode.Uri): vscode.Disposable {
    // Reading a folder is what starts its watch.
    this.workspace
      .get(uri)
      .then(({ folder }) => folder?.members())
      .catch(() => undefined);
    return this.events.watch(uri);
  }

  async stat(uri: vscode.Uri): Promise<vscode.FileStat> {
    await this.overwrites.beforeLookup(uri, 'stat');
    await this.guard.beforeStat(uri);
    const { project, path } = await this.workspace.address(uri);
    if (path.length === 0) return fileStat('folder');
    const written = this.justWritten.get(uri.toString());
    if (written !== undefined && !(await project.tree.find(path))) {
      this.justWritten.delete(uri.toString());
      const stat = await this.workspace.disk.stat(written);
      return fileStat(stat.type === 'folder' ? 'folder' : 'file', stat);
    }
    const { member, entry, folder } = await project.tree.get(path);
    const onDisk =
      member.location !== undefined && !(entry && targetProblemOf(entry)) && !(folder && !folder.directory);
    const stat = fileStat(member.type, onDisk ? await this.workspace.disk.stat(member.location) : undefined);
    this.overwrites.statAnswered(uri);
    this.sightings.forget(member.location);
    return stat;
  }

  async readDirectory(uri: vscode.Uri): Promise<[string, vscode.FileType][]> {
    await this.overwrites.beforeLookup(uri, 'read');
    const { project, path } = await this.workspace.address(uri);
    const { folder, members } = await project.tree.list(path);
    // An unreadable folder must not pass for an empty one: whoever is moving it would go on to delete it.
    if (members.length === 0 && folder.directory && !folder.targetProblem && folder.problems.length > 0) {
      await this.workspace.disk.readDirectory(folder.directory.location);
    }
    const { File, Directory } = vscode.FileType;
    const listing: [string, vscode.FileType][] = [];
    await forEachPaced(
      members,
      ({ name, type }) => listing.push([name, type === 'file' ? File : Directory]),
      tinySteps,
    );
    return listing;
  }

  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    await this.overwrites.beforeLookup(uri, 'read');
    const spare = await this.guard.spareBytesOf(uri);
    if (spare) return spare;
    const found = await this.workspace.get(uri);
    if (found.folder) throw new ResourceError('FileIsADirectory', `'${found.path.join('/')}' is a folder.`);
    const location = usableLocation(found);
    await this.sightings.see(location);
    return this.workspace.disk.readFile(location);
  }

  async writeFile(
    uri: vscode.Uri,
    content: Uint8Array,
    options: { create: boolean; overwrite: boolean },
  ): Promise<void> {
    const replacing = (await this.overwrites.beforeWrite(uri))
      ? await this.workspace.get(uri).catch(ifMissing)
      : undefined;
    if (replacing && !replacing.folder) {
      const location = usableLocation(replacing);
      if (Buffer.compare(await this.workspace.disk.readFile(location), content) === 0)
        return this.guard.keepThroughMove(uri, location);
    }
    const { folder, name } = await this.destinationOf(uri);
    await this.sightings.confirm((await folder.member(name))?.location, 'Overwrite');
    await this.wrote(uri, await this.workspace.files.write(folder, name, content, options));
  }

  async createDirectory(uri: vscode.Uri): Promise<void> {
    await this.guard.beforeChange(uri);
    if (await this.overwrites.beforeWrite(uri)) {
      refuse(`'${uri.path}' was not replaced, since the new folder may be the same one. Delete it first.`);
    }
    const { folder, name } = await this.destinationOf(uri);
    await this.wrote(uri, await this.workspace.files.createFolder(folder, name));
  }

  async delete(uri: vscode.Uri, { recursive }: { recursive: boolean }): Promise<void> {
    if (await this.guard.beforeChange(uri)) return;
    const found = await this.workspace.get(uri);
    if (!found.entry) await this.sightings.confirm(found.member.location, 'Delete');
    if (!found.entry) await this.workspace.files.assertDeletable(found, recursive);
    else if (!recursive && found.folder?.virtual && found.entry.entries.size > 0)
      refuse(`'${found.member.name}' is not empty.`);
    const asked = Date.now();
    const late = async (): Promise<void> => {
      const current = await this.workspace.get(uri).catch(ifMissing);
      if (current && !current.entry && (await modifiedSince(this.workspace.disk, usableLocation(current), asked))) {
        refuse(
          `'${current.member.location}' was written while it was being deleted, so it was kept. Delete it again if that is meant.`,
        );
      }
      if (current) await this.deleteNow(current, recursive);
    };
    if (!this.overwrites.hold(uri, recursive, late)) await this.deleteNow(found, recursive);
  }

  rename(from: vscode.Uri, to: vscode.Uri, { overwrite }: { overwrite: boolean }): Promise<void> {
    return this.transfer('move', from, to, overwrite);
  }

  copy(from: vscode.Uri, to: vscode.Uri, { overwrite }: { overwrite: boolean }): Promise<void> {
    return this.transfer('copy', from, to, overwrite);
  }

  dispose(): void {
    disposeAll([this.overwrites, this.guard]);
  }

  private deleteNow(found: Found, recursive: boolean): Promise<void> {
    return found.entry ? deleteEntry(found.project, found.entry) : this.workspace.files.delete(found, recursive);
  }

  private async transfer(kind: 'move' | 'copy', from: vscode.Uri, to: vscode.Uri, overwrite: boolean): Promise<void> {
    await this.overwrites.beforeWrite(to);
    const source = await this.workspace.get(from);
    const destination = await this.destinationOf(to);
    const { folder, name } = destination;
    if (source.entry) {
      const member = await folder.member(name);
      if (member && member.kind !== 'entry') {
        throw new ResourceError('FileExists', `The entry would hide '${member.location}'. Choose another name.`);
      }
      return transferEntry(kind, source, source.entry, destination, name, overwrite);
    }
    await this.wrote(to, await this.workspace.files.transfer(kind, source, folder, name, overwrite));
  }

  private async destinationOf(uri: vscode.Uri): Promise<Destination & { name: string }> {
    const { project, path } = await this.workspace.address(uri);
    const name = path.at(-1);
    if (name === undefined) throw new ResourceError('FileExists', 'This is the folder of all entries.');
    const folder = await project.tree.folder(path.slice(0, -1));
    await folder.reread();
    return { project, folder, name };
  }

  private async wrote(uri: vscode.Uri, location: string): Promise<void> {
    if (await this.workspace.get(uri).catch(ifMissing)) return;
    this.justWritten.set(uri.toString(), location);
    setTimeout(() => {
      this.justWritten.delete(uri.toString());
      // The Explorer has added a row for it on its own.
      this.workspace.get(uri).catch(() => this.events.fire(vscode.FileChangeType.Deleted, uri));
    }, justWrittenMs);
  }
}

function fileStat(type: Member['type'], stat?: Stat): vscode.FileStat {
  return {
    type: type === 'file' ? vscode.FileType.File : vscode.FileType.Directory,
    ctime: stat?.created ?? 0,
    mtime: stat?.modified ?? 0,
    size: stat?.size ?? 0,
    permissions: stat?.readOnly && type === 'file' ? vscode.FilePermission.Readonly : undefined,
  };
}
