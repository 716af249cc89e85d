import * as vscode from 'vscode';
import { startsWith } from '../../core/util/collections';
import { isRefoldUri, pathOf } from './uris';

/** The Refold folders that are workspace folders. */
export function mounts(): vscode.WorkspaceFolder[] {
  return (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => isRefoldUri(uri));
}

/** Whether a Refold URI is another or lies below it, whatever their schemes. */
export function isAtOrBelow(uri: vscode.Uri, folder: vscode.Uri): boolean {
  return uri.authority === folder.authority && startsWith(pathOf(uri), pathOf(folder));
}

export function mountOf(uri: vscode.Uri): vscode.WorkspaceFolder | undefined {
  return mounts().find((mount) => mount.uri.authority === uri.authority && mount.uri.path === uri.path);
}

/** VS Code takes one change of the workspace folders at a time; this resolves when it is ready for the next. */
export async function spliceFolders(
  start: number,
  count: number,
  ...added: { uri: vscode.Uri; name?: string }[]
): Promise<boolean> {
  let listener: vscode.Disposable | undefined;
  let timer: NodeJS.Timeout | undefined;
  const changed = new Promise<boolean>((resolve) => {
    listener = vscode.workspace.onDidChangeWorkspaceFolders(() => resolve(true));
    // No event comes if VS Code cannot write the workspace file. It shows the reason itself.
    timer = setTimeout(resolve, 10_000, false);
  });
  const done = vscode.workspace.updateWorkspaceFolders(start, count, ...added) && (await changed);
  listener?.dispose();
  clearTimeout(timer);
  return done;
}

/** Makes the mounts at or below `from` follow it to its new URI, or go with it. */
export async function moveMounts(from: vscode.Uri, to: vscode.Uri | undefined): Promise<void> {
  for (const { uri, index } of mounts()
    .filter((mount) => isAtOrBelow(mount.uri, from))
    .reverse()) {
    const moved = to && vscode.Uri.joinPath(to, ...pathOf(uri).slice(pathOf(from).length));
    await spliceFolders(index, 1, ...(moved ? [{ uri: moved, name: mountName(moved) }] : []));
  }
}

export function mountName(uri: vscode.Uri): string {
  return `${pathOf(uri).at(-1)} (Refold)`;
}
