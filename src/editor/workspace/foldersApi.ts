import * as vscode from 'vscode';
import type { Delta, Folders } from '../../api';
import { isRefoldUri, uriOfLocation } from './uris';
import type { Workspace } from './workspace';

export function createFoldersApi(workspace: Workspace): Folders {
  return {
    async roots() {
      await workspace.ready;
      return workspace.projects.flatMap((project) =>
        Object.keys(project.file.entries).map((name) => ({ name, uri: project.uriOf([name]) })),
      );
    },
    async locationOf(uri) {
      const location = isRefoldUri(uri) ? await workspace.locationOf(uri) : undefined;
      return location === undefined ? undefined : uriOfLocation(location);
    },
    async aliasesOf(uri) {
      const location = await workspace.locationOf(uri);
      return location === undefined ? [] : workspace.aliasesOf(location);
    },
    async refresh() {
      await workspace.refresh();
      // Reading the top-level entries starts their watches, so that a listener hears of changes from now on.
      const listings = workspace.projects.flatMap(({ tree, file }) =>
        Object.keys(file.entries).map((name) => tree.list([name])),
      );
      await Promise.allSettled(listings);
    },
    onDidChange(listener, thisArgs: unknown, disposables) {
      const emitter = new vscode.EventEmitter<readonly Delta[]>();
      emitter.event(listener, thisArgs);
      const source = workspace.onDidChange(({ project, deltas }) =>
        emitter.fire(deltas.map(({ kind, path }) => ({ kind, uri: project.uriOf(path) }))),
      );
      const subscription = vscode.Disposable.from(source, emitter);
      disposables?.push(subscription);
      return subscription;
    },
  };
}
