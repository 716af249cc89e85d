import * as vscode from 'vscode';
import { isUntitled } from '../../core/changes/editors';
import type { EngineHost } from '../../core/changes/engine';
import { hostPaths } from '../../core/storage/paths';
import { stampOf } from '../../core/util/stamps';
import { logError } from '../platform/log';
import { isRefoldUri, locationOfUri } from '../platform/uris';
import type { OpenDocuments } from './openDocuments';

const memoryKey = 'undoToken';
/** They go into a file's name. */
const mostFolderTokens = 6;

/**
 * A change belongs to the workspace that made it, whatever becomes of its folders, and to the folders that it touched,
 * whichever workspace has them next. The second also covers a window that becomes another workspace by gaining a folder.
 */
export function undoScope(memory: vscode.Memento, documents: OpenDocuments): EngineHost['scope'] {
  const own = memory.get<string>(memoryKey) ?? tokenOf(crypto.randomUUID());
  return (locations) => {
    const folders = (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => (isRefoldUri(uri) ? [] : uri));
    if (!locations) return [own, ...(folders.length > 0 ? folders.map(String) : ['']).map(tokenOf)];
    if (memory.get(memoryKey) !== own) memory.update(memoryKey, own).then(undefined, logError);
    const directories = [
      ...new Set(
        locations.filter((each) => !isUntitled(each)).map((each) => hostPaths.parent(documents.spellingOf(each))),
      ),
    ];
    const touched = folders.filter((uri) => {
      const root = locationOfUri(uri);
      return root !== undefined && directories.some((directory) => hostPaths.contains(root, directory));
    });
    const filed = touched.length > 0 ? touched.slice(0, mostFolderTokens).map(String) : [folders[0]?.toString() ?? ''];
    return [own, ...filed.map(tokenOf)];
  };
}

/** That of the empty text stands for a window without folders. */
function tokenOf(text: string): string {
  return stampOf(text).slice(0, 16);
}
