import * as vscode from 'vscode';
import { log } from './log';
import { allTabs } from './tabs';

/** @param stillSafe Asked at the last moment: reverting drops whatever was typed. */
export function revertDocument(document: vscode.TextDocument, stillSafe: () => boolean): Promise<void> {
  return runOn(document, 'workbench.action.files.revert', stillSafe);
}

/** Saves without formatters or whatever else acts on a save. */
export function saveAsItIs(document: vscode.TextDocument): Promise<void> {
  return runOn(document, 'workbench.action.files.saveWithoutFormatting', () => true);
}

/** The command acts on the active editor, so the document is shown for it, and the user's editor shown again after. */
async function runOn(document: vscode.TextDocument, command: string, stillSafe: () => boolean): Promise<void> {
  const previous = vscode.window.activeTextEditor;
  const hadTab = tabsOf(document.uri).length > 0;
  try {
    await vscode.window.showTextDocument(document, {
      preview: hadTab ? undefined : false,
      viewColumn: tabsOf(document.uri)[0]?.group.viewColumn,
    });
    const [active] = tabsOf(document.uri).filter((tab) => tab === vscode.window.tabGroups.activeTabGroup.activeTab);
    if (active && stillSafe()) await vscode.commands.executeCommand(command);
    if (!hadTab && !document.isDirty) await vscode.window.tabGroups.close(tabsOf(document.uri), true);
    if (previous && previous.document !== document)
      await vscode.window.showTextDocument(previous.document, previous.viewColumn);
  } catch (error) {
    log().warn(`Could not run ${command} on ${document.uri.toString(true)}`, error);
  }
}

function tabsOf(uri: vscode.Uri): vscode.Tab[] {
  return allTabs().filter(
    ({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString(),
  );
}
