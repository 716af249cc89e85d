import { createHash } from 'node:crypto';
import * as vscode from 'vscode';
import { isUntitled } from '../../core/changes/editors';
import type { Entry } from '../../core/folders/definition/types';
import { levelsKept } from '../../core/folders/tree/subfolders';
import { locationOfParts, partsOfLocation } from '../../core/storage/foreignLocation';
import { hostPaths } from '../../core/storage/paths';
import { startsWith } from '../../core/util/collections';

// A Refold URI is `<scheme>://<project id>/<top-level entry>/<names below it>`.

export const schemes = ['refold-flat', 'refold-link', 'refold-virtual'] as const;

export function isRefoldUri(uri: vscode.Uri): boolean {
  return (schemes as readonly string[]).includes(uri.scheme);
}

export function schemeOf({ target, flatten }: Entry): (typeof schemes)[number] {
  if (target === undefined) return 'refold-virtual';
  return levelsKept(flatten) === Infinity ? 'refold-link' : 'refold-flat';
}

export function pathOf(uri: vscode.Uri): string[] {
  return uri.path.split('/').filter((name) => name !== '');
}

/** Empty for a root. */
export function nameOf(uri: vscode.Uri): string {
  return pathOf(uri).at(-1) ?? '';
}

/** Whether a Refold URI is another or lies below it, whatever their schemes. */
export function isAtOrBelow(uri: vscode.Uri, folder: vscode.Uri): boolean {
  return uri.authority === folder.authority && startsWith(pathOf(uri), pathOf(folder));
}

/**
 * A project's id is its folder's name, so that a workspace file with a mounted entry works on any machine. The second
 * spelling, with a hash of the whole path, is for a later folder of the same name.
 */
export function projectIds(folder: vscode.Uri): [plain: string, unique: string] {
  const plain =
    nameOf(folder)
      .toLowerCase()
      .replace(/[^a-z\d_.-]+/g, '-') || 'root';
  return [plain, `${plain}-${createHash('sha256').update(folder.path).digest('hex').slice(0, 6)}`];
}

export function uriOfLocation(location: string): vscode.Uri {
  if (isUntitled(location)) return vscode.Uri.parse(location);
  const parts = partsOfLocation(location);
  return parts ? vscode.Uri.from(parts) : vscode.Uri.file(location);
}

/** Undefined for a Refold URI, which must be looked up, and for one that names no file. */
export function locationOfUri(uri: vscode.Uri): string | undefined {
  if (uri.scheme === 'file') return hostPaths.resolve(uri.fsPath);
  return isRefoldUri(uri) || uri.scheme === 'untitled' || !uri.path.startsWith('/')
    ? undefined
    : hostPaths.resolve(locationOfParts(uri));
}
