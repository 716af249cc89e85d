import * as vscode from 'vscode';
import type { Row } from './rows';

/**
 * Tells which row of a view last had the focus. The API has only the selection, which the arrow keys leave behind. But
 * a command that the workbench calls gets that row in place of the argument that the buttons of a view's title pass.
 * The keybindings in the manifest pass it too.
 */
export class FocusedRow implements vscode.Disposable {
  private readonly command: string;
  private readonly registration: vscode.Disposable;
  private told: unknown;

  constructor(private readonly viewId: string) {
    this.command = `_${viewId}.tellFocus`;
    this.registration = vscode.commands.registerCommand(this.command, (row: unknown) => void (this.told = row));
  }

  async get(): Promise<Row | undefined> {
    const args = { $treeViewId: this.viewId, $focusedTreeItem: true };
    // A direct call would not leave the extension host.
    await vscode.commands.executeCommand('runCommands', { commands: [{ command: this.command, args }] });
    return rowIn(this.told);
  }

  dispose(): void {
    this.registration.dispose();
  }
}

/** Undefined if the row is gone or being redrawn, or if this VS Code hands the argument on as it is. */
export function rowIn(argument: unknown): Row | undefined {
  return typeof argument === 'object' && argument !== null && 'kind' in argument ? (argument as Row) : undefined;
}
