import * as vscode from 'vscode';

/** Most of a provider for single files that never change by themselves. It refuses every write with `reason`. */
export function fixedFiles(reason: string): Omit<vscode.FileSystemProvider, 'stat' | 'readFile'> {
  const deny = (): never => {
    throw vscode.FileSystemError.NoPermissions(reason);
  };
  return {
    onDidChangeFile: new vscode.EventEmitter<vscode.FileChangeEvent[]>().event,
    watch: () => new vscode.Disposable(() => undefined),
    readDirectory: () => [],
    createDirectory: deny,
    writeFile: deny,
    delete: deny,
    rename: deny,
  };
}
