import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { has } from '../support/abilities';
import { eventually } from '../support/eventually';
import { readTree, tempFolder, writeTree } from '../support/files';
import {
  api,
  below,
  fails,
  files,
  flattened,
  folderWith,
  names,
  read,
  real,
  roots,
  run,
  second,
  stored,
  withSetting,
} from './editor';

describe('Flatten Folder', () => {
  it('adds an entry named after the folder, once, with a relative target', async () => {
    const root = folderWith(['src/file.c', 'src/dir/file.c', 'src/bar/sub/file.c', 'src/dir/only.h', 'lib/src/x']);
    for (const folder of ['src', 'src', 'lib/src']) await run('refold.flattenFolder', real(root, folder));
    const { src } = await roots();
    assert.equal(src.scheme, 'refold-flat');
    assert.deepEqual(await names(src), ['file.c', 'file.c (bar-sub)', 'file.c (dir)', 'only.h']);
    assert.equal(await read(below(src, 'file.c (bar-sub)')), 'src/bar/sub/file.c');
    const entry = (folder) => ({ target: `${path.basename(root)}/${folder}`, flatten: true });
    assert.deepEqual(stored(), { version: 1, entries: { src: entry('src'), 'src (lib)': entry('lib/src') } });
  });

  it("stores an entry in its own workspace folder, and keeps two folders' entries apart", async () => {
    await run('refold.flattenFolder', real(folderWith(['src/first']), 'src'));
    await run('refold.flattenFolder', real(folderWith(['src/other'], second), 'src'));
    assert.deepEqual(Object.keys(stored(`${second}/.vscode/refold.json`).entries), ['src']);
    assert.deepEqual(await Promise.all((await api.folders.roots()).map(({ uri }) => names(uri))), [
      ['first'],
      ['other'],
    ]);
  });

  it('refuses a file, and a folder that is not there', async () => {
    const root = folderWith(['file']);
    await assert.rejects(run('refold.flattenFolder', real(root, 'file')), /is a file. Pick a folder/);
    await assert.rejects(run('refold.flattenFolder', real(root, 'nope')), /does not exist/);
    assert.deepEqual(await api.folders.roots(), []);
  });

  it('maps awkward names both ways, also through the text of a URI', async () => {
    const awkward = ['100%/a%20b', 'x/a%20b', 'q/#1?.txt', 'a/\u00e9', 'b/e\u0301', 'a/ lead', 'a/back\\slash'].filter(
      (name) => has('names with ? and \\') || !/[?\\]/.test(name),
    );
    const { root, flat } = await flattened(awkward);
    assert.equal((await names(flat)).length, awkward.length);
    for (const name of awkward) {
      const [alias, ...others] = await api.folders.aliasesOf(real(root, name));
      const parsed = vscode.Uri.parse(alias.toString());
      assert.deepEqual(
        [await read(parsed), (await api.folders.locationOf(parsed)).fsPath, others],
        [name, real(root, name).fsPath, []],
      );
    }
  });

  it('puts the label before the extension when the setting says so', async () => {
    const { flat } = await flattened(['a/x.c', 'b/x.c']);
    await withSetting('refold.conflictNames', 'beforeExtension', () =>
      eventually(async () => assert.deepEqual(await names(flat), ['x (a).c', 'x (b).c'])),
    );
    await eventually(async () => assert.deepEqual(await names(flat), ['x.c (a)', 'x.c (b)']));
  });

  it('follows files.exclude as it changes', async () => {
    const { flat } = await flattened(['a/x.c', 'a/x.bak', '.git/HEAD']);
    await withSetting('files.exclude', { '**/*.bak': true }, () =>
      eventually(async () => assert.deepEqual(await names(flat), ['x.c'])),
    );
    await eventually(async () => assert.deepEqual(await names(flat), ['x.bak', 'x.c']));
  });

  it('is live outside the workspace, with events, and holds its names until Refresh', async () => {
    const root = tempFolder(['a/x', 'b/x', 'b/y']);
    await run('refold.flattenFolder', real(root));
    const [{ uri }] = await api.folders.roots();
    const [deltas, events] = [new Set(), new Set()];
    const note = (set, kind) => (changed) =>
      changed.path !== uri.path && set.add(`${kind} ${path.posix.basename(changed.path)}`);
    const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(uri, '*'));
    const listener = api.folders.onDidChange((batch) => batch.forEach((delta) => note(deltas, delta.kind)(delta.uri)));
    watcher.onDidCreate(note(events, 'added'));
    watcher.onDidChange(note(events, 'changed'));
    watcher.onDidDelete(note(events, 'removed'));
    await files.stat(real(root));

    fs.rmSync(`${root}/a`, { recursive: true });
    writeTree(root, { 'c/d/y': '', 'b/y': 'new' });
    const expected = ['added y (c-d)', 'changed y', 'removed x (a)'];
    await eventually(() => assert.deepEqual([[...deltas].sort(), [...events].sort()], [expected, expected]));
    assert.deepEqual(await names(uri), ['x (b)', 'y', 'y (c-d)']);
    await api.folders.refresh();
    assert.deepEqual(await names(uri), ['x', 'y (b)', 'y (c-d)']);
    vscode.Disposable.from(watcher, listener).dispose();
  });

  it("answers with VS Code's error codes", async () => {
    const { flat, root } = await flattened(['a/x', 'a/y']);
    await fails(files.stat(below(flat, 'nope')), 'FileNotFound');
    await fails(files.stat(below(flat, 'a')), 'FileNotFound');
    await fails(files.stat(flat.with({ authority: 'elsewhere' })), 'FileNotFound');
    await fails(files.readFile(flat.with({ path: `${flat.path}/../../x` })), 'FileNotFound');
    await fails(files.delete(below(flat, 'nope')), 'FileNotFound');
    await fails(files.readFile(flat), 'FileIsADirectory');
    await fails(files.readDirectory(below(flat, 'x')), 'FileNotADirectory');
    await fails(files.rename(below(flat, 'x'), below(flat, 'y')), 'FileExists');
    await fails(files.createDirectory(below(flat, 'sub')), 'NoPermissions', /is flattened/);
    const { size, mtime, type } = await files.stat(below(flat, 'x'));
    assert.deepEqual([size, mtime, type], [3, Math.floor(fs.statSync(`${root}/a/x`).mtimeMs), vscode.FileType.File]);
  });

  it('loses only the entry when the folder is deleted', async () => {
    const { flat, root } = await flattened(['a/x']);
    await files.delete(flat, { recursive: true });
    assert.deepEqual([stored().entries, readTree(root)], [{}, { 'a/x': 'a/x' }]);
  });
});
