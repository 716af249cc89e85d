import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { MemoryFiles } from '../../example/memoryFiles';
import { eventually } from '../support/eventually';
import { readTree } from '../support/files';
import { api, below, define, fails, files, folderWith, names, ok, read, real, run, textChange, write } from './editor';

describe('On another file system', () => {
  let count = 0;
  async function memoryFolder(tree) {
    const folder = vscode.Uri.from({ scheme: 'memory', path: `/case ${++count}%` });
    for (const [name, text] of Object.entries(tree)) await write(below(folder, name), text);
    return folder;
  }

  it('a folder is flattened, filtered and live', async () => {
    const folder = await memoryFolder({ 'a/x.c': 'A', 'b/x.c': 'B', 'b/big.c': 'x'.repeat(100), 'b/y.o': '' });
    const { flat } = await define({
      flat: { target: String(folder), flatten: true, exclude: ['*.o', { largerThan: 50 }] },
    });
    assert.deepEqual(
      [await names(flat), String(await api.folders.locationOf(below(flat, 'x.c (b)')))],
      [['x.c (a)', 'x.c (b)'], String(below(folder, 'b/x.c'))],
    );
    await files.delete(below(folder, 'a'), { recursive: true });
    await write(below(folder, 'c/d/z.c'), '');
    await eventually(async () => assert.deepEqual(await names(flat), ['x.c (b)', 'z.c']));
  });

  it('Flatten Folder, replace, rename, delete and undo work', async () => {
    const folder = await memoryFolder({ 'a/x': 'cat', 'b/y': 'cat' });
    await run('refold.flattenFolder', folder);
    const [{ uri }] = await api.folders.roots();
    await run('refold.replaceInFolder', { folder: uri, find: 'cat', replace: 'dog' });
    assert.deepEqual(await api.changes.pending.apply(), ok);
    await files.rename(below(uri, 'x'), below(uri, 'z'));
    await files.delete(below(uri, 'y'));
    assert.deepEqual([await names(uri), await read(below(folder, 'a/z'))], [['z'], 'dog']);
    for (let step = 0; step < 3; step++) assert.deepEqual(await api.changes.undo(), ok);
    assert.deepEqual([await read(below(folder, 'a/x')), await read(below(folder, 'b/y'))], ['cat', 'cat']);
  });

  it('a folder moves to the disk and back', async () => {
    const [from, root] = [await memoryFolder({ 'd/x': 'X' }), folderWith({})];
    assert.deepEqual(
      [await api.changes.perform({ kind: 'move', from, to: real(root, 'here') }), readTree(root)],
      [ok, { 'here/d/x': 'X' }],
    );
    await fails(files.stat(from), 'FileNotFound');
    assert.deepEqual([await api.changes.undo(), readTree(root), await read(below(from, 'd/x'))], [ok, {}, 'X']);
  });

  it('read-only is respected', async () => {
    const [provider, file] = [new MemoryFiles(), vscode.Uri.parse('sealed:/f')];
    provider.writeFile(file, Buffer.from('text'));
    const registration = vscode.workspace.registerFileSystemProvider('sealed', provider, { isReadonly: true });
    const { link } = await define({ link: { target: 'sealed:/' } });
    assert.equal((await files.stat(below(link, 'f'))).permissions, vscode.FilePermission.Readonly);
    assert.equal((await api.changes.perform(textChange(below(link, 'f'), 0, 1, ''))).problems[0].kind, 'readOnly');
    for (const attempt of [
      () => write(below(link, 'f'), ''),
      () => write(below(link, 'new'), ''),
      () => files.delete(below(link, 'f')),
    ])
      await assert.rejects(attempt, /read-only/);
    assert.deepEqual([await names(link), await read(file)], [['f'], 'text']);
    registration.dispose();
  });

  it('a local path is a copy that is kept current', async () => {
    const [folder, root] = [await memoryFolder({ 'd/x': 'one' }), folderWith(['y'])];
    const copy = await api.resources.localPath(below(folder, 'd/x'));
    const { ino } = fs.statSync(copy);
    assert.deepEqual(
      [fs.statSync(await api.resources.localPath(below(folder, 'd/x'))).ino, fs.readFileSync(copy, 'utf8')],
      [ino, 'one'],
    );
    await write(below(folder, 'd/x'), 'two');
    assert.deepEqual(
      [
        fs.readFileSync(await api.resources.localPath(below(folder, 'd/x')), 'utf8'),
        readTree(await api.resources.localPath(folder)),
      ],
      ['two', { 'd/x': 'two' }],
    );
    assert.equal(await api.resources.localPath(real(root, 'y')), real(root, 'y').fsPath);
  });
});
