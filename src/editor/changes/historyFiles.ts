import * as vscode from 'vscode';
import type { LocalHistory, PastState } from '../../core/changes/journal/history';
import type { ContentReference } from '../../core/changes/journal/recordFormat';
import { fixedFiles } from '../platform/fixedFiles';
import { uriOfLocation } from '../platform/uris';

const scheme = 'refold-history';

/** Has the file's own path, so that it opens in its language. */
export function uriOfState({ location, time, content }: PastState): vscode.Uri {
  return vscode.Uri.from({
    scheme,
    path: uriOfLocation(location).path.replace(/^\/*/, '/'),
    query: JSON.stringify({ time, content }),
  });
}

/** Serves past states as read-only files, byte for byte. */
export function registerHistoryFiles(history: LocalHistory): vscode.Disposable {
  const readFile = async (uri: vscode.Uri): Promise<Uint8Array> => {
    const { time, content } = JSON.parse(uri.query || '{}') as { time?: number; content?: ContentReference };
    const [bytes] = time && content ? await history.read([{ time, content }]) : [];
    if (!bytes) throw vscode.FileSystemError.FileNotFound('This state is no longer in the history.');
    return bytes;
  };
  const provider: vscode.FileSystemProvider = {
    ...fixedFiles('The history is read-only.'),
    stat: async (uri) => ({ type: vscode.FileType.File, ctime: 0, mtime: 0, size: (await readFile(uri)).length }),
    readFile,
  };
  return vscode.workspace.registerFileSystemProvider(scheme, provider, { isCaseSensitive: true, isReadonly: true });
}
