import * as vscode from 'vscode';
import { FloatingFile } from '../../core/folders/tree/floatingFile';
import { exists } from '../../core/storage/lookups';
import type { Workspace } from '../folders/workspace';
import { showError } from '../platform/log';
import { isRefoldUri, nameOf, uriOfLocation } from '../platform/uris';

const memoryMs = 10_000;

/**
 * When the Explorer moves or copies `x.c (a)` from a mounted folder to a real one, VS Code itself writes the file,
 * under that name. This gives it its real name afterwards.
 */
export class LabelStripper implements vscode.Disposable {
  /** The real names of labelled files that were read a moment ago. */
  private readonly realNames = new Map<string, string>();
  private readonly listeners = vscode.Disposable.from(
    vscode.workspace.onDidRenameFiles(({ files }) => {
      for (const { oldUri, newUri } of files)
        if (isRefoldUri(oldUri) && oldUri.scheme !== newUri.scheme) this.strip(newUri).catch(showError);
    }),
    vscode.workspace.onDidCreateFiles(({ files }) => files.forEach((uri) => void this.strip(uri).catch(showError))),
  );

  constructor(private readonly workspace: Workspace) {}

  async wasRead(uri: vscode.Uri): Promise<void> {
    const { member } = await this.workspace.get(uri);
    if (!(member instanceof FloatingFile) || member.name === member.realName) return;
    this.realNames.set(member.name, member.realName);
    setTimeout(() => this.realNames.delete(member.name), memoryMs);
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private async strip(uri: vscode.Uri): Promise<void> {
    const { disk } = this.workspace;
    const name = nameOf(uri);
    const realName = this.realNames.get(name);
    const location = realName === undefined ? undefined : await this.workspace.locationOf(uri);
    if (realName === undefined || location === undefined || disk.paths.name(location) !== name) return;
    const stripped = disk.paths.child(disk.paths.parent(location), realName);
    if (await exists(disk, stripped)) {
      void vscode.window.showWarningMessage(`'${stripped}' already exists, so the file kept the name '${name}'.`);
      return;
    }
    const edit = new vscode.WorkspaceEdit();
    edit.renameFile(uriOfLocation(location), uriOfLocation(stripped));
    await vscode.workspace.applyEdit(edit);
  }
}
