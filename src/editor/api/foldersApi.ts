import * as vscode from 'vscode';
import type { Also, DeltaBatch, FolderMember, Folders } from '../../api/folders';
import { removeValue, setValue } from '../../core/folders/definition/editFoldersFile';
import type { Entry } from '../../core/folders/definition/types';
import { addEntry, addFilter, removeFilter, setMark, setSetting } from '../../core/folders/operations/entryEdits';
import type { ShownFolder } from '../../core/folders/tree/shownFolder';
import { refuse } from '../../core/storage/errors';
import { Queue } from '../../core/util/async';
import { deleteEntry, type Destination } from '../folders/entryOperations';
import { phantomsOf, type Phantom } from '../folders/phantoms';
import type { StateDeltas } from '../folders/stateDeltas';
import type { Found, Workspace } from '../folders/workspace';
import { logError } from '../platform/log';
import { isRefoldUri, locationOfUri, uriOfLocation } from '../platform/uris';
import { toDeltaBatch } from './deltaBatch';

export function createFoldersApi(workspace: Workspace, states: StateDeltas): Folders {
  const folderAt = async (uri: vscode.Uri): Promise<Destination> => {
    await workspace.ready;
    if (isRefoldUri(uri)) {
      const { project, path } = await workspace.address(uri);
      return { project, folder: await project.tree.folder(path) };
    }
    const project = workspace.projects.find(({ location }) => location === locationOfUri(uri));
    return project
      ? { project, folder: project.tree.top }
      : refuse(`'${uri.toString(true)}' is neither a Refold folder nor a workspace folder.`);
  };
  /** A link to a file has settings too, though it is no folder. */
  const settingsOf = ({ folder, entry, parent, member, path }: Found): ShownFolder =>
    folder ?? (entry ? parent.open(member) : refuse(`'${path.join('/')}' is a real file, which has no definition.`));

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
    async members(uri, { hidden, phantoms } = {}) {
      const { project, folder } = await folderAt(uri);
      await folder.reread();
      const members = [...(await folder.members(hidden)), ...(phantoms ? await phantomsOf(workspace, folder) : [])];
      return members.map((member): FolderMember => {
        const { name, type, kind, location } = member;
        const own = {
          name,
          type,
          kind,
          uri: project.uriOf([...folder.path, name]),
          location: location === undefined ? undefined : uriOfLocation(location),
          marks: folder.marksOf(member),
        };
        return 'lastVersion' in member
          ? { ...own, kind: 'phantom', lastVersion: (member as Phantom).lastVersion }
          : own;
      });
    },

    onDidChange: deltaEvent(workspace, states, {}),
    onDidChangeWith: (also) => deltaEvent(workspace, states, { ...also }),

    async addEntry(parent, name, entry) {
      const { project, folder } = await folderAt(parent);
      await project.edit([...folder.path, name], addEntry(folder, name, entry));
      return project.uriOf([...folder.path, name]);
    },
    definitionOf: async (uri) =>
      JSON.parse(JSON.stringify(settingsOf(await workspace.get(uri)).layout?.settings ?? {})) as Entry,
    async updateEntry(uri, changes) {
      const found = await workspace.get(uri);
      const stray = Object.keys(changes).find(
        (key) => !found.entry && !['flatten', 'include', 'exclude', 'entries'].includes(key),
      );
      if (stray) refuse(`'${found.path.join('/')}' is a subfolder, which has no '${stray}'. Set it on its entry.`);
      const edits = Object.entries(changes).map(([key, value]) => setSetting(settingsOf(found), [key], value));
      await found.project.edit(found.path, (text) => edits.reduce((edited, edit) => edit(edited), text));
    },
    async removeEntry(uri) {
      const { project, entry, path } = await workspace.get(uri);
      await deleteEntry(
        project,
        entry ?? refuse(`'${path.join('/')}' is on disk, and no entry. Use workspace.fs to delete it.`),
      );
    },
    addFilter: (uri, mode, filter) =>
      folderAt(uri).then(({ project, folder }) => project.edit(folder.path, addFilter(folder, mode, filter))),
    removeFilter: (uri, mode, filter) =>
      folderAt(uri).then(({ project, folder }) => project.edit(folder.path, removeFilter(folder, mode, filter))),
    async setVariable(uri, name, value) {
      const path = ['variables', name];
      await (
        await folderAt(uri)
      ).project.edit([], (text) => (value === undefined ? removeValue(text, path) : setValue(text, path, value)));
    },
    setMark: (uri, mark, on) =>
      workspace.get(uri).then((found) => found.project.edit(found.path, setMark(found, mark, on))),
  };
}

function deltaEvent(workspace: Workspace, states: StateDeltas, also: Also): vscode.Event<DeltaBatch> {
  return (listener, thisArgs: unknown, disposables) => {
    const emitter = new vscode.EventEmitter<DeltaBatch>();
    emitter.event(listener, thisArgs);
    const queue = new Queue();
    const source = workspace.onDidChange((batch) => {
      queue
        .run(() =>
          toDeltaBatch(batch, also, workspace.disk.paths).then((deltas) => deltas.length > 0 && emitter.fire(deltas)),
        )
        .catch(logError);
    });
    states.listeners++;
    workspace.git.wake().catch(logError);
    const subscription = vscode.Disposable.from(source, emitter, new vscode.Disposable(() => states.listeners--));
    disposables?.push(subscription);
    return subscription;
  };
}
