import * as vscode from 'vscode';
import type { Disk } from '../../core/storage/disk';
import { isAtOrBelow, isRefoldUri, locationOfUri, nameOf, pathOf, schemes } from '../platform/uris';

/** The Refold folders that are workspace folders. */
export function mounts(): vscode.WorkspaceFolder[] {
  return (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => isRefoldUri(uri));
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
  return `${nameOf(uri)} (Refold)`;
}

/**
 * In a browser, VS Code often comes back from the reload after a first mount with no folders at all: it has read the
 * workspace file too early to take note of it. Writing the same bytes again makes it look once more.
 */
export async function recoverMountsAfterReload(disk: Disk): Promise<void> {
  const file = vscode.workspace.workspaceFile && locationOfUri(vscode.workspace.workspaceFile);
  for (let attempt = 0; attempt < 5 && file !== undefined && !vscode.workspace.workspaceFolders?.length; attempt++) {
    const bytes = await disk.readFile(file);
    if (!schemes.some((scheme) => Buffer.from(bytes).includes(`${scheme}:`))) return;
    await disk.overwriteFile(file, bytes);
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
}
