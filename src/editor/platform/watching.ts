import * as vscode from 'vscode';
import { NodeWatcher } from '../../core/storage/nodeWatcher';
import { hostPaths } from '../../core/storage/paths';
import { locationOfUri } from './uris';

export function createWatcher(): NodeWatcher {
  const { platform } = hostPaths;
  const folders = (): string[] =>
    (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => (uri.scheme === 'file' && locationOfUri(uri)) || []);
  return new NodeWatcher(platform !== 'linux', platform === 'win32' ? folders : undefined);
}

export function onDidRegainFocus(listener: () => void): vscode.Disposable {
  let { focused } = vscode.window.state;
  return vscode.window.onDidChangeWindowState((state) => {
    if (state.focused && !focused) listener();
    ({ focused } = state);
  });
}
