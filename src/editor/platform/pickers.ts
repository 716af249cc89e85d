import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';

/**
 * Resolves once a picker can keep the focus. When a menu or another picker closes over a webview, VS Code waits 50 ms and
 * then tells the webview to take the focus. That closes a picker which has opened while the word was on its way.
 */
export async function readyForPicker(): Promise<void> {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  if (!(input instanceof vscode.TabInputWebview || input instanceof vscode.TabInputCustom)) return;
  await setTimeout(60);
  // A busy window answers only once it has got to its timer.
  await vscode.commands.executeCommand('noop');
  await setTimeout(90);
}

export async function pickOne<Item extends vscode.QuickPickItem>(
  items: readonly Item[] | Promise<readonly Item[]>,
  options: vscode.QuickPickOptions,
): Promise<Item | undefined> {
  await readyForPicker();
  return vscode.window.showQuickPick(items, options);
}

export async function pickMany<Item extends vscode.QuickPickItem>(
  items: readonly Item[],
  options: vscode.QuickPickOptions,
): Promise<Item[] | undefined> {
  await readyForPicker();
  return vscode.window.showQuickPick(items, { ...options, canPickMany: true });
}

/** The box stays open while the user looks something up elsewhere. */
export async function askText(options: vscode.InputBoxOptions): Promise<string | undefined> {
  await readyForPicker();
  return vscode.window.showInputBox({ ...options, ignoreFocusOut: true });
}
