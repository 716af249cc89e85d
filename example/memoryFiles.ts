import * as vscode from 'vscode';

const { Changed, Created, Deleted } = vscode.FileChangeType;

/** A file system in memory: each path holds bytes, or nothing if it is a folder. */
export class MemoryFiles implements vscode.FileSystemProvider {
  private readonly nodes = new Map<string, { bytes?: Uint8Array; mtime: number }>([['/', { mtime: 0 }]]);
  private readonly changes = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  readonly onDidChangeFile = this.changes.event;
  private clock = 0;

  watch(): vscode.Disposable {
    return new vscode.Disposable(() => undefined);
  }

  stat(uri: vscode.Uri): vscode.FileStat {
    const node = this.nodes.get(uri.path);
    if (!node) throw vscode.FileSystemError.FileNotFound(uri);
    return {
      type: node.bytes ? vscode.FileType.File : vscode.FileType.Directory,
      ctime: 0,
      mtime: node.mtime,
      size: node.bytes?.length ?? 0,
    };
  }

  readDirectory(uri: vscode.Uri): [string, vscode.FileType][] {
    const names = this.tree(uri).map((path) => path.slice(uri.path.length).replace(/^\//, ''));
    return names
      .filter((name) => name && !name.includes('/'))
      .map((name) => [name, this.stat(vscode.Uri.joinPath(uri, name)).type]);
  }

  readFile(uri: vscode.Uri): Uint8Array {
    const bytes = this.stat(uri) && this.nodes.get(uri.path)?.bytes;
    if (!bytes) throw vscode.FileSystemError.FileIsADirectory(uri);
    return bytes;
  }

  writeFile(uri: vscode.Uri, bytes: Uint8Array | undefined): void {
    const type = this.nodes.has(uri.path) ? Changed : Created;
    this.nodes.set(uri.path, { bytes, mtime: ++this.clock });
    this.changes.fire([{ type, uri }]);
  }

  createDirectory(uri: vscode.Uri): void {
    this.writeFile(uri, undefined);
  }

  delete(uri: vscode.Uri): void {
    for (const path of this.tree(uri)) this.nodes.delete(path);
    this.changes.fire([{ type: Deleted, uri }]);
  }

  rename(from: vscode.Uri, to: vscode.Uri): void {
    for (const path of this.tree(from))
      this.writeFile(to.with({ path: to.path + path.slice(from.path.length) }), this.nodes.get(path)?.bytes);
    this.delete(from);
  }

  private tree(uri: vscode.Uri): string[] {
    this.stat(uri);
    return [...this.nodes.keys()].filter((path) => path === uri.path || path.startsWith(uri.path.replace(/\/?$/, '/')));
  }
}
