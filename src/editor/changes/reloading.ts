import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { decodeFile } from '../../core/changes/text/encodings';
import { sameLines } from '../../core/edits/lines';
import type { Disk } from '../../core/storage/disk';
import { mapBounded } from '../../core/util/async';
import { log } from '../platform/log';
import { allTabs } from '../platform/tabs';
import { locationOfUri } from '../platform/uris';

/** VS Code's watcher reports within about 100 ms where it watches at all. */
const watcherPatienceMs = 1500;
const nudgeEveryMs = 250;

/**
 * Makes documents without unsaved edits show what is on disk. No API does that, but VS Code reloads such a document
 * when a watcher reports its file, as one step of the editor's undo. So this starts watchers, and touches the file
 * until one is ready. If none reports, the document is reverted by command.
 */
export async function reloadDocuments(disk: Disk, documents: readonly vscode.TextDocument[]): Promise<void> {
  const expected = await mapBounded(documents, async (document) => {
    const location = locationOfUri(document.uri);
    const bytes =
      location === undefined || document.isDirty ? undefined : await disk.readFile(location).catch(() => undefined);
    const text = bytes && decodeFile(bytes, document.encoding)?.text;
    return text === undefined || location === undefined
      ? []
      : [{ document, location, text, version: document.version }];
  });
  let behind = expected.flat().filter(({ document, text }) => !sameLines(document.getText(), text));
  const folders = new Set(behind.map(({ document }) => vscode.Uri.joinPath(document.uri, '..').toString()));
  const watchers = [...folders].map((folder) =>
    vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(vscode.Uri.parse(folder), '*')),
  );
  try {
    for (let waited = 0, step = 10; behind.length > 0 && waited < watcherPatienceMs; waited += step) {
      await setTimeout(step);
      behind = behind.filter(({ document, version }) => document.version === version && !document.isClosed);
      if (waited > 0 && waited % nudgeEveryMs === 0)
        await mapBounded(behind, ({ location }) => disk.setModified(location, Date.now()).catch(() => undefined));
    }
  } finally {
    vscode.Disposable.from(...watchers).dispose();
  }
  for (const { document, version } of behind)
    await revertDocument(document, () => !document.isDirty && document.version === version);
}

/**
 * The command acts on the active editor, so the document is shown for it, and the user's editor shown again after.
 * @param stillSafe Asked at the last moment: reverting drops whatever was typed.
 */
export async function revertDocument(document: vscode.TextDocument, stillSafe: () => boolean): Promise<void> {
  const previous = vscode.window.activeTextEditor;
  const hadTab = tabsOf(document.uri).length > 0;
  try {
    await vscode.window.showTextDocument(document, {
      preview: hadTab ? undefined : false,
      viewColumn: tabsOf(document.uri)[0]?.group.viewColumn,
    });
    const [active] = tabsOf(document.uri).filter((tab) => tab === vscode.window.tabGroups.activeTabGroup.activeTab);
    if (active && stillSafe()) await vscode.commands.executeCommand('workbench.action.files.revert');
    if (!hadTab && !document.isDirty) await vscode.window.tabGroups.close(tabsOf(document.uri), true);
    if (previous && previous.document !== document)
      await vscode.window.showTextDocument(previous.document, previous.viewColumn);
  } catch (error) {
    log().warn(`Could not reload ${document.uri.toString(true)}`, error);
  }
}

function tabsOf(uri: vscode.Uri): vscode.Tab[] {
  return allTabs().filter(
    ({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString(),
  );
}
