import * as vscode from 'vscode';

export function allTabs(): vscode.Tab[] {
  return vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs);
}

/** The one file that a tab shows, if it is that kind of tab. */
export function uriOfTab({ input }: vscode.Tab): vscode.Uri | undefined {
  const single =
    input instanceof vscode.TabInputText ||
    input instanceof vscode.TabInputCustom ||
    input instanceof vscode.TabInputNotebook;
  return single ? input.uri : undefined;
}

/** The same, or the side of a diff that can be edited. */
export function urisOfTab(tab: vscode.Tab): vscode.Uri[] {
  const { input } = tab;
  const diff = input instanceof vscode.TabInputTextDiff || input instanceof vscode.TabInputNotebookDiff;
  return [diff ? input.modified : uriOfTab(tab)].filter((uri) => uri !== undefined);
}
