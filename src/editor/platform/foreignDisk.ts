import * as vscode from 'vscode';
import type { Disk, DiskEntry, Stat, WatchListener } from '../../core/storage/disk';
import { ifMissing, isErrorCode, messageOf, refuse, ResourceError } from '../../core/storage/errors';
import { foreignRootOf } from '../../core/storage/foreignLocation';
import { hostPaths } from '../../core/storage/paths';
import { RecursiveWatches } from '../../core/storage/recursiveWatches';
import { Emitter } from '../../core/util/events';
import { locationOfUri, uriOfLocation } from './uris';

const { fs } = vscode.workspace;
const { File, Directory, SymbolicLink } = vscode.FileType;

/** Any file system that `workspace.fs` serves. It has no modes, hard links or readable symbolic links. */
export class ForeignDisk implements Disk {
  readonly paths = hostPaths;
  readonly onDidOverflow = new Emitter<void>().event;
  private readonly trees = new RecursiveWatches(hostPaths, (tree, report) => watch(tree, '**', report));

  async readDirectory(location: string): Promise<DiskEntry[]> {
    const entries = await at(location, (uri) => fs.readDirectory(uri));
    return entries
      .filter(([name]) => !/^\.{0,2}$|\//.test(name))
      .map(([name, type]) => ({
        name,
        isFile: () => type === File,
        isDirectory: () => type === Directory,
        isSymbolicLink: () => (type & SymbolicLink) !== 0,
      }));
  }

  async stat(location: string): Promise<Stat> {
    const { type, size, mtime, ctime, permissions = 0 } = await at(location, (uri) => fs.stat(uri));
    const readOnly = (permissions & vscode.FilePermission.Readonly) !== 0 || isReadOnly(location);
    return {
      type: type & Directory ? 'folder' : type & File ? 'file' : 'other',
      size,
      modified: mtime,
      created: ctime,
      readOnly,
      symlink: (type & SymbolicLink) !== 0,
      mode: type & Directory ? 0o755 : 0o644,
      identity: location,
      hardLinked: false,
      device: foreignRootOf(location) ?? 'local',
    };
  }

  async statLink(location: string): Promise<Stat> {
    const stat = await this.stat(location);
    return stat.symlink ? { ...stat, type: 'other' } : stat;
  }

  async realLocation(location: string): Promise<string> {
    return this.stat(location).then(() => location);
  }

  realRoot(root: string): Promise<string> {
    return Promise.resolve(root);
  }

  ignoresCase(): Promise<boolean> {
    return Promise.resolve(false);
  }

  readFile(location: string): Promise<Uint8Array> {
    return at(location, (uri) => fs.readFile(uri));
  }

  async createFile(location: string, bytes: Uint8Array): Promise<void> {
    if (await this.stat(location).catch(ifMissing))
      throw new ResourceError('FileExists', `'${location}' already exists. Choose another name.`);
    await writing(location, (uri) => fs.writeFile(uri, bytes));
  }

  async overwriteFile(location: string, bytes: Uint8Array, expected?: Uint8Array): Promise<boolean> {
    if (expected && Buffer.compare(await this.readFile(location), expected) !== 0) return false;
    return writing(location, (uri) => fs.writeFile(uri, bytes)).then(() => true);
  }

  createDirectory(location: string): Promise<void> {
    return writing(location, (uri) => fs.createDirectory(uri));
  }

  move(from: string, to: string): Promise<void> {
    return writing(from, (uri) => fs.rename(uri, uriOfLocation(to)));
  }

  copy(from: string, to: string): Promise<void> {
    return writing(to, (uri) => fs.copy(uriOfLocation(from), uri));
  }

  async remove(location: string, recursive: boolean): Promise<void> {
    // Many providers delete a folder's content whether or not they are told to.
    const holdsMore =
      !recursive &&
      (await this.statLink(location)).type === 'folder' &&
      (await this.readDirectory(location)).length > 0;
    if (holdsMore) refuse(`'${location}' is not empty.`);
    await writing(location, (uri) => fs.delete(uri, { recursive }));
  }

  /** A copy from the local disk brings its mode along, which has no meaning here. */
  setMode(): Promise<void> {
    return Promise.resolve();
  }

  /** That is up to its provider. */
  flush(): Promise<void> {
    return Promise.resolve();
  }

  readLink = unsupported('read a symbolic link');
  createLink = unsupported('make a symbolic link');
  hardLink = unsupported('make a hard link');
  setModified = unsupported('set a modification time');

  watch(folder: string, listener: WatchListener, tree?: string): vscode.Disposable {
    if (tree !== undefined) return this.trees.watch(folder, listener, tree);
    return watch(folder, '*', (location, content) => listener(location && this.paths.name(location), content));
  }
}

function isReadOnly(location: string): boolean {
  return foreignRootOf(location) !== undefined && fs.isWritableFileSystem(uriOfLocation(location).scheme) === false;
}

function watch(
  folder: string,
  glob: string,
  report: (location: string | undefined, content: boolean) => void,
): vscode.Disposable {
  const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(uriOfLocation(folder), glob));
  // A watcher goes by the path alone, whatever the scheme.
  const tell =
    (content: boolean) =>
    (uri: vscode.Uri): void => {
      const location = locationOfUri(uri);
      if (location !== undefined && location !== folder && hostPaths.contains(folder, location))
        report(location, content);
    };
  watcher.onDidCreate(tell(false));
  watcher.onDidDelete(tell(false));
  watcher.onDidChange(tell(true));
  return watcher;
}

function unsupported(action: string): (location: string) => Promise<never> {
  return (location) =>
    Promise.reject(
      new ResourceError(
        'Unavailable',
        `Refold cannot ${action} on the file system of '${location}'. Use that file system's own tools.`,
      ),
    );
}

async function writing(location: string, work: (uri: vscode.Uri) => Thenable<void>): Promise<void> {
  if (isReadOnly(location)) refuse(`'${location}' is on a read-only file system. Copy it elsewhere to change it.`);
  await at(location, work);
}

async function at<T>(location: string, work: (uri: vscode.Uri) => Thenable<T>): Promise<T> {
  try {
    return await work(uriOfLocation(location));
  } catch (error) {
    const code = error instanceof vscode.FileSystemError && isErrorCode(error.code) ? error.code : 'Unavailable';
    const cause =
      code === 'FileNotFound'
        ? 'does not exist.'
        : `could not be reached: ${messageOf(error)}. Check the extension that provides its file system.`;
    throw new ResourceError(code, `'${location}' ${cause}`);
  }
}
