import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { writeTree } from '../support/files';

export const [main, second] = vscode.workspace.workspaceFolders.map(({ uri }) => uri.fsPath);
export const foldersFile = path.join(main, '.vscode/refold.json');
export const { fs: files } = vscode.workspace;
export const run = vscode.commands.executeCommand;
export const real = (...parts) => vscode.Uri.file(path.join(...parts));
export const below = (uri, ...names) => vscode.Uri.joinPath(uri, ...names);

before('the workspace is on a mapped drive, if the runner says so', async () => {
  if (!process.env.REFOLD_TEST_MAPPED_DRIVE) return;
  const driveOf = (location) => path.parse(location).root.toLowerCase();
  assert.notEqual(driveOf(await fs.promises.realpath(main)), driveOf(main));
});

export let api, example;
before(async () => {
  api = await vscode.extensions.getExtension('refold.refold').activate();
  example = await vscode.extensions.getExtension('refold.example').activate();
});

afterEach(async () => {
  while (api.changes.pending) api.changes.pending.discard();
  for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await vscode.window.showTextDocument(document);
    await run('workbench.action.revertAndCloseActiveEditor');
  }
  if (openTabs().length > 0) await run('workbench.action.closeAllEditors');
  for (const folder of [main, second]) fs.rmSync(path.join(folder, '.vscode/refold.json'), { force: true });
  await api.folders.refresh();
});

let count = 0;
/** A new folder in the workspace, holding these files. */
export function folderWith(tree, parent = main) {
  const folder = path.join(parent, `case${++count}`);
  fs.mkdirSync(folder);
  writeTree(folder, tree);
  return folder;
}

/** Writes the folders file, and gives the URIs of the top-level entries by name. */
export async function define(entries, variables = undefined) {
  writeTree(main, { '.vscode/refold.json': JSON.stringify({ version: 1, variables, entries }, undefined, 2) });
  await api.folders.refresh();
  return roots();
}

export async function roots() {
  return Object.fromEntries((await api.folders.roots()).map(({ name, uri }) => [name, uri]));
}

export async function flattened(tree, settings = {}) {
  const root = folderWith(tree);
  return { root, flat: (await define({ flat: { target: root, flatten: true, ...settings } })).flat };
}

export const stored = (file = foldersFile) => JSON.parse(fs.readFileSync(file, 'utf8'));
export const names = async (uri) => (await files.readDirectory(uri)).map(([name]) => name).sort();
export const read = async (uri) => Buffer.from(await files.readFile(uri)).toString();
export const write = (uri, text) => files.writeFile(uri, Buffer.from(text));
export const openTabs = () => vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs);

export function fails(work, code, message = /./) {
  return assert.rejects(Promise.resolve(work), (error) => {
    assert.equal(error.code, code, error.message);
    assert.match(error.message, message);
    return true;
  });
}

export async function withSetting(key, value, work) {
  const { Global, Workspace } = vscode.ConfigurationTarget;
  // What the workspace sets would win over the user's settings.
  const own = vscode.workspace.getConfiguration().inspect(key)?.workspaceValue;
  const update = (next) =>
    vscode.workspace.getConfiguration().update(key, next, own === undefined ? Global : Workspace);
  await update(value);
  try {
    await work();
  } finally {
    await update(own);
  }
}

export function changeFolders(...args) {
  return new Promise((resolve) => {
    const listener = vscode.workspace.onDidChangeWorkspaceFolders(() => resolve(listener.dispose()));
    vscode.workspace.updateWorkspaceFolders(...args);
  });
}

/** Moves as the Explorer does, with the events that go with that. */
export function moveByEdit(from, to, options = { overwrite: true }) {
  const edit = new vscode.WorkspaceEdit();
  edit.renameFile(from, to, options);
  return vscode.workspace.applyEdit(edit);
}

export const ok = { ok: true };
export const bytesOf = (uri) => fs.readFileSync(uri.fsPath, 'latin1');
export const textChange = (uri, offset, length, text, more = {}) => ({
  kind: 'text',
  uri,
  edit: { kind: 'replace', offset, length, text },
  ...more,
});
export const move = (root, from, to) => ({ kind: 'move', from: real(root, from), to: real(root, to) });
export const composite = (...children) => ({ kind: 'composite', children });

/** Opens a file, and types at its start. */
export async function typedInto(uri, text) {
  const editor = await vscode.window.showTextDocument(uri, { preview: false });
  if (text) await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), text));
  return editor.document;
}
