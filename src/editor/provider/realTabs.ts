import * as vscode from 'vscode';
import { usableLocation } from '../../core/folders/operations/fileOperations';
import type { Workspace } from '../folders/workspace';
import { logError } from '../platform/log';
import { allTabs, uriOfTab } from '../platform/tabs';
import { isRefoldUri, uriOfLocation } from '../platform/uris';

/** Swaps a tab on a Refold URI for one on the real file, which has its language, its git gutter and only one buffer. */
export function registerRealTabs(workspace: Workspace): vscode.Disposable {
  const swapping = new Set<string>();
  const swapAll = (tabs: readonly vscode.Tab[]): void => {
    for (const tab of tabs) {
      const uri = uriOfTab(tab);
      const key = `${tab.group.viewColumn} ${uri?.toString()}`;
      if (!uri || !isRefoldUri(uri) || tab.isDirty || swapping.has(key)) continue;
      swapping.add(key);
      void swap(workspace, tab, uri)
        .catch(logError)
        .finally(() => swapping.delete(key));
    }
  };
  swapAll(allTabs());
  return vscode.window.tabGroups.onDidChangeTabs(({ opened, changed }) => swapAll([...opened, ...changed]));
}

async function swap(workspace: Workspace, tab: vscode.Tab, uri: vscode.Uri): Promise<void> {
  const real = uriOfLocation(usableLocation(await workspace.get(uri)));
  const { viewColumn } = tab.group;
  const isSwapped = (each: vscode.Tab): boolean =>
    each.group.viewColumn === viewColumn && uriOfTab(each)?.toString() === uri.toString();
  const current = (): vscode.Tab | undefined => allTabs().find(isSwapped);
  const selection = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri.toString(),
  )?.selection;
  const before = current();
  if (!before) return;
  const moved = selection && !selection.end.isEqual(new vscode.Position(0, 0));
  await vscode.commands.executeCommand('vscode.open', real, {
    viewColumn,
    preview: before.isPreview,
    preserveFocus: true,
    selection: moved ? selection : undefined,
  });
  // A preview tab has been replaced by now. One that was typed into meanwhile stays, with the typing.
  const left = current();
  if (left && !left.isDirty) await vscode.window.tabGroups.close(left, true);
}
