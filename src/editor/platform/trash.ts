import * as vscode from 'vscode';
import { uriOfLocation } from './uris';

/** False if the file is still there: this machine or this disk has no trash. */
export async function moveToTrash(location: string): Promise<boolean> {
  if (!trashEnabled()) return false;
  try {
    await vscode.workspace.fs.delete(uriOfLocation(location), { recursive: true, useTrash: true });
    return true;
  } catch {
    return false;
  }
}

/** Whether to promise the trash in a question. VS Code has none for the files of a remote machine. */
export function trashExpected(): boolean {
  return trashEnabled() && vscode.env.remoteName === undefined;
}

function trashEnabled(): boolean {
  return vscode.workspace.getConfiguration('files').get('enableTrash', true);
}
