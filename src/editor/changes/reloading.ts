import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { ProblemError } from '../../core/changes/problems';
import { decodeFile, type DecodedFile } from '../../core/changes/text/encodings';
import { sameLines } from '../../core/edits/lines';
import type { Disk } from '../../core/storage/disk';
import { mapBounded } from '../../core/util/async';
import { revertDocument } from '../platform/documentCommands';
import { locationOfUri } from '../platform/uris';

/** VS Code's watcher reports within about 100 ms where it watches at all. */
const watcherPatienceMs = 1500;
const nudgeEveryMs = 250;
const encodingTries = 6;

/**
 * Makes documents without unsaved edits show what is on disk. No API does that, but VS Code reloads such a document
 * when a watcher reports its file, as one step of the editor's undo. So this starts watchers, and touches the file
 * until one is ready. If none reports, the document is reverted by command.
 */
export async function reloadDocuments(disk: Disk, documents: readonly vscode.TextDocument[]): Promise<void> {
  const expected = await mapBounded(documents, async (document) => {
    const location = locationOfUri(document.uri);
    const text = document.isDirty ? undefined : await textOnDisk(disk, document);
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

/** VS Code drops the encoding without a word if it is reloading the document just then, so this asks until it holds. */
export async function openInEncoding(disk: Disk, uri: vscode.Uri, encoding: string): Promise<vscode.TextDocument> {
  for (let tries = 1; tries <= encodingTries; tries++) {
    const document = await vscode.workspace.openTextDocument(uri, { encoding });
    if (document.encoding === encoding) return document;
    // A byte order mark wins, and a file that is missing or binary has no encoding.
    const file = await decodedOnDisk(disk, uri, encoding);
    if (!file || document.encoding === file.encoding) return document;
    await setTimeout(50 * tries);
  }
  const location = locationOfUri(uri);
  const message = `VS Code did not open '${location}' as ${encoding}. Close its editor, and try again.`;
  throw new ProblemError('failed', message, location);
}

/** A read-only editor takes an edit without becoming unsaved, and drops it at its next reload. */
export async function keepsItsText(disk: Disk, document: vscode.TextDocument): Promise<boolean> {
  if (document.isDirty || document.isUntitled) return true;
  const text = await textOnDisk(disk, document);
  return document.isDirty || (text !== undefined && sameLines(document.getText(), text));
}

async function textOnDisk(disk: Disk, { uri, encoding }: vscode.TextDocument): Promise<string | undefined> {
  return (await decodedOnDisk(disk, uri, encoding))?.text;
}

async function decodedOnDisk(disk: Disk, uri: vscode.Uri, encoding: string): Promise<DecodedFile | undefined> {
  const location = locationOfUri(uri);
  const bytes = location === undefined ? undefined : await disk.readFile(location).catch(() => undefined);
  return bytes && decodeFile(bytes, encoding);
}
