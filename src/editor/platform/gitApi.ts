import * as vscode from 'vscode';
import { hostPaths } from '../../core/storage/paths';

export const changeLists = ['indexChanges', 'mergeChanges', 'workingTreeChanges', 'untrackedChanges'] as const;

/** The part of the built-in git extension's API, version 1, that is used here. */
export interface GitApi {
  readonly git: { readonly path: string };
  readonly state: 'uninitialized' | 'initialized';
  readonly onDidChangeState: vscode.Event<unknown>;
  readonly repositories: readonly Repository[];
  readonly onDidOpenRepository: vscode.Event<Repository>;
  readonly onDidCloseRepository: vscode.Event<Repository>;
  toGitUri(uri: vscode.Uri, ref: string): vscode.Uri;
  openRepository(root: vscode.Uri): Promise<Repository | null>;
}

export interface Repository {
  readonly rootUri: vscode.Uri;
  readonly state: Record<(typeof changeLists)[number], readonly { uri: vscode.Uri; status: number }[] | undefined> & {
    readonly onDidChange: vscode.Event<void>;
  };
  status(): Promise<void>;
}

/** Throws if git is switched off, or was not found. */
export async function gitApi(): Promise<GitApi | undefined> {
  return (await vscode.extensions.getExtension<{ getAPI(version: 1): GitApi }>('vscode.git')?.activate())?.getAPI(1);
}

/** The git that VS Code has found, or else the one that it would try first. Undefined if none should be run. */
export async function gitProgram(): Promise<string | undefined> {
  const found = (await gitApi().catch(() => undefined))?.git.path;
  const [configured] = [vscode.workspace.getConfiguration('git').get<string | string[] | null>('path') ?? []].flat();
  // On a Mac without the developer tools, running `git` opens a dialog that offers to install them.
  return found ?? configured ?? (hostPaths.platform === 'darwin' ? undefined : 'git');
}
