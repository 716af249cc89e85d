import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';

/** Runs inside the editor. In a browser, VS Code may open a workspace file with no folders until that file changes. */
export async function workspaceLoaded(): Promise<void> {
  const { workspaceFile } = vscode.workspace;
  for (let attempt = 0; attempt < 30 && workspaceFile && !vscode.workspace.workspaceFolders?.length; attempt++) {
    fs.appendFileSync(workspaceFile.fsPath, '\n');
    await setTimeout(1000);
  }
}
