import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { readTree } from '../support/files';
import { api, composite, flattened, folderWith, ok, openTabs, real, run, textChange, typedInto } from './editor';

const move = (root, from, to) => ({ kind: 'move', from: real(root, from), to: real(root, to) });
const swap = (root) => composite(move(root, 'a.txt', 't'), move(root, 'b.txt', 'a.txt'), move(root, 't', 'b.txt'));
const tabsIn = (root) =>
  openTabs()
    .flatMap(({ input, isDirty }) =>
      input?.uri ? input.uri.path.slice(real(root).path.length + 1) + (isDirty ? '*' : '') : [],
    )
    .sort();

describe('A file with several names', () => {
  for (const [kind, link] of Object.entries({ symbolic: fs.symlinkSync, hard: fs.linkSync })) {
    it(`is edited once by Rename Symbol, with a ${kind} link`, async function () {
      if (kind === 'symbolic') needs(this, 'symbolic links');
      const use = "import { foo } from './lib';\nfoo(); foo();\n";
      const root = folderWith({ 'tsconfig.json': '{}', 'lib.ts': 'export function foo() {}\n', 'use.ts': use });
      link(path.join(root, 'use.ts'), path.join(root, 'alias.ts'));
      await eventually(async () => {
        api.changes.pending?.discard();
        await typedInto(real(root, 'lib.ts'));
        vscode.window.activeTextEditor.selection = new vscode.Selection(0, 17, 0, 17);
        await run('refold.renameSymbol', { newName: 'fooBar' });
        assert.notEqual(api.changes.pending.files.length, 1);
      }, 50_000);
      assert.deepEqual([api.changes.pending.files.length, await api.changes.pending.apply()], [2, ok]);
      for (const name of ['use.ts', 'alias.ts'])
        assert.equal(fs.readFileSync(`${root}/${name}`, 'utf8'), use.replaceAll('foo', 'fooBar'));
    });
  }

  it('takes only the edits that were written for its unsaved text', async function () {
    needs(this, 'symbolic links');
    const root = folderWith({ 'f.txt': 'foo\n', 'alias.txt': { link: 'f.txt' } });
    const document = await typedInto(real(root, 'f.txt'), 'typed\n');
    const edit = new vscode.WorkspaceEdit();
    edit.replace(real(root, 'alias.txt'), new vscode.Range(0, 0, 0, 3), 'bar');
    await assert.rejects(api.changes.fromWorkspaceEdit(edit), /under another name, but has unsaved edits/);
    edit.replace(document.uri, new vscode.Range(1, 0, 1, 3), 'bar');
    assert.deepEqual(
      [await api.changes.perform(await api.changes.fromWorkspaceEdit(edit)), document.getText()],
      [ok, 'typed\nbar\n'],
    );
  });

  it('is edited in the editor that has its unsaved text under a hard link', async () => {
    const root = folderWith({ 'f.txt': 'foo' });
    fs.linkSync(`${root}/f.txt`, `${root}/hard.txt`);
    const document = await typedInto(real(root, 'hard.txt'), '+');
    await run('refold.replaceInFolder', { folder: real(root, 'f.txt'), find: 'foo', replace: 'bar' });
    assert.deepEqual(
      [await api.changes.pending.apply(), document.getText(), readTree(root)['f.txt']],
      [ok, '+bar', 'foo'],
    );
  });

  const openings = [
    ['a linked folder', ['link/a.txt'], ['link/b.txt*']],
    ['a link to the file', ['alias.txt'], ['real/b.txt*']],
    ['a linked folder and its own name', ['link/a.txt', 'real/a.txt'], ['link/b.txt*', 'real/b.txt']],
  ];
  for (const [how, [typedIn, other], tabs] of openings) {
    it(`is followed through a swap by an editor opened through ${how}`, async function () {
      needs(this, 'symbolic links');
      const root = folderWith({
        'real/a.txt': 'A',
        'real/b.txt': 'B',
        link: { link: 'real' },
        'alias.txt': { link: 'real/a.txt' },
      });
      await typedInto(real(root, typedIn), '+');
      if (other) await typedInto(real(root, other));
      assert.deepEqual(await api.changes.perform(swap(path.join(root, 'real'))), ok);
      await eventually(() => assert.deepEqual(tabsIn(root), tabs));
      await run('workbench.action.files.saveAll');
      await eventually(() => assert.deepEqual(readTree(path.join(root, 'real')), { 'a.txt': 'B', 'b.txt': '+A' }));
    });
  }

  it('is not deleted from under an editor, nor is the link that it was opened through', async function () {
    needs(this, 'symbolic links');
    const root = folderWith({ 'real/a.txt': 'A', link: { link: 'real' } });
    await typedInto(real(root, 'link/a.txt'), '+');
    for (const name of ['real/a.txt', 'real', 'link'])
      assert.equal(
        (await api.changes.perform({ kind: 'delete', uri: real(root, name) })).problems?.[0].kind,
        'unsaved',
        name,
      );
  });

  it('is listed under the name that the ticked moves leave it with', async () => {
    const root = folderWith({ 'a.txt': 'A', 'b.txt': 'B' });
    const preview = await api.changes.preview(composite(textChange(real(root, 'a.txt'), 1, 0, '!'), swap(root)));
    const texts = () => Promise.all(['a.txt', 'b.txt'].map((name) => preview.textAfter(real(root, name))));
    assert.deepEqual(await texts(), ['B', 'A!']);
    preview.setEnabled(real(root, 't'), false);
    assert.deepEqual(
      [await texts(), await preview.apply(), readTree(root)],
      [['A!', 'B'], ok, { 'a.txt': 'A!', 'b.txt': 'B' }],
    );
  });

  it('keeps its symbolic links through Flatten on Disk', async function () {
    needs(this, 'symbolic links');
    const tree = {
      'lib/real.h': 'real',
      'lib/hidden.so': { link: 'real.h' },
      'inc/alias.h': { link: '../lib/real.h' },
      'top.h': { link: 'inc/alias.h' },
    };
    const { flat, root } = await flattened(tree, { exclude: ['*.so'] });
    await run('refold.flattenOnDisk', flat);
    assert.deepEqual(
      [await api.changes.pending.apply(), readTree(root)],
      [
        ok,
        {
          'real.h': 'real',
          'lib/hidden.so': { link: '../real.h' },
          'inc/alias.h': { link: '../real.h' },
          'top.h': { link: 'inc/alias.h' },
        },
      ],
    );
    assert.deepEqual([await api.changes.undo(), readTree(root)], [ok, tree]);
  });
});
