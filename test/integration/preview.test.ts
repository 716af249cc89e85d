import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';
import { readTree } from '../support/files';
import { api, composite, folderWith, ok, openTabs, real, textChange, typedInto } from './editor';

describe('A preview', () => {
  const twoEdits = (uri) => ({
    kind: 'text',
    uri,
    edit: {
      kind: 'multi',
      children: [0, 2].map((offset) => ({ kind: 'replace', id: offset, offset, length: 1, text: 'X' })),
    },
    groups: [0, 2].map((id) => ({ name: `at ${id}`, edits: [id] })),
  });

  it('folds its edits into kinds, which tick together, and takes another text for one', async () => {
    const root = folderWith({ a: 'abc\r\n', b: 'abc\r\n' });
    const [a, b] = ['a', 'b'].map((name) => real(root, name));
    const preview = await api.changes.preview(composite(twoEdits(a), twoEdits(b)));
    assert.deepEqual(await preview.kinds(), [
      { before: 'abc', after: 'Xbc', count: 2 },
      { before: 'abc', after: 'abX', count: 2 },
    ]);
    preview.setKindEnabled(0, false);
    await preview.reword(b, 1, '1\n2');
    assert.deepEqual(
      (await preview.kinds()).map(({ after }) => after),
      ['Xbc', 'ab1\r\n2', 'abX'],
    );
    assert.throws(() => preview.setKindEnabled(3, false), /no kind 3/);
    await assert.rejects(preview.reword(b, 2, ''), /no group 2/);
    await assert.rejects(preview.reword(b, 0), /the new text/);
    assert.deepEqual([await preview.apply(), readTree(root)], [ok, { a: 'abX\r\n', b: 'ab1\r\n2\r\n' }]);
    await assert.rejects(preview.reword(b, 0, 'late'), /has been applied/);
  });

  it('applies what is ticked, as one step, and leaves the change as it was', async () => {
    const root = folderWith({ a: 'abc', b: 'abc', c: 'abc' });
    const [a, b, c, made] = ['a', 'b', 'c', 'made'].map((name) => real(root, name));
    const change = composite(
      twoEdits(a),
      twoEdits(b),
      { kind: 'delete', uri: c },
      { kind: 'create', uri: made, contents: 'new' },
    );
    const spelt = () => JSON.stringify(change, (key, value) => (key === 'uri' ? value.path : value));
    const given = spelt();
    const preview = await api.changes.preview(change);
    assert.deepEqual([api.changes.pending, preview.files.map(String)], [preview, [a, b, c, made].map(String)]);
    preview.setEnabled(a, false, 0);
    preview.setEnabled(b, false);
    preview.setEnabled(c, false);
    assert.deepEqual(await Promise.all([a, b, c, made].map((uri) => preview.textAfter(uri))), [
      'abX',
      'abc',
      'abc',
      'new',
    ]);
    assert.deepEqual(
      [await preview.apply(), readTree(root), api.changes.pending],
      [ok, { a: 'abX', b: 'abc', c: 'abc', made: 'new' }, undefined],
    );
    assert.deepEqual([(await preview.apply()).ok, spelt()], [false, given]);
    assert.deepEqual([await api.changes.undo(), readTree(root)], [ok, { a: 'abc', b: 'abc', c: 'abc' }]);
  });

  it('refuses a stale file, keeps the rest, and goes ahead without it', async () => {
    const root = folderWith({ stale: 'abc', touched: 'abc', doomed: 'abc' });
    const [stale, touched, doomed] = ['stale', 'touched', 'doomed'].map((name) => real(root, name));
    const preview = await api.changes.preview(
      composite(twoEdits(stale), twoEdits(touched), { kind: 'delete', uri: doomed }),
    );
    preview.setEnabled(touched, false, 1);
    for (const uri of [stale, doomed]) fs.writeFileSync(uri.fsPath, 'xyz');
    fs.utimesSync(touched.fsPath, 1, 1);
    assert.deepEqual(
      (await preview.apply()).problems.map(({ kind, uri }) => `${kind} ${uri}`),
      [`stale ${stale}`, `stale ${doomed}`],
    );
    for (const uri of [stale, doomed]) preview.setEnabled(uri, false);
    assert.deepEqual([await preview.apply(), readTree(root)], [ok, { stale: 'xyz', touched: 'Xbc', doomed: 'xyz' }]);
  });

  it('still fits a file with mixed line ends that is opened meanwhile', async () => {
    const root = folderWith({ f: 'a\r\nb\nc\nd' });
    const preview = await api.changes.preview(textChange(real(root, 'f'), 5, 1, 'C'));
    await typedInto(real(root, 'f'));
    assert.deepEqual([await preview.apply(), readTree(root)], [ok, { f: 'a\r\nb\nC\nd' }]);
  });

  it('does not replace one that is pending', async () => {
    const root = folderWith({ a: 'a', b: 'b' });
    const first = await api.changes.preview(textChange(real(root, 'a'), 0, 1, 'A'));
    const second = await api.changes.preview(textChange(real(root, 'b'), 0, 1, 'B'));
    assert.equal(api.changes.pending, second);
    second.discard();
    assert.deepEqual([api.changes.pending, await first.apply(), readTree(root)], [first, ok, { a: 'A', b: 'b' }]);
  });

  describe('of a long change', () => {
    const many = (text) => Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`f${index}`, text]));
    const changeIn = (root) => composite(...Object.keys(many()).map((name) => textChange(real(root, name), 0, 1, 'X')));

    it('is pending only once it is whole, though its beginning shows before', async () => {
      const root = folderWith(many('abc'));
      const seen = new Set();
      const looking = setInterval(() => seen.add(api.changes.pending?.files.length), 0);
      const preview = await api.changes.preview(changeIn(root)).finally(() => clearInterval(looking));
      assert.deepEqual([...seen], [undefined, 300]);
      assert.deepEqual([await preview.apply(), readTree(root)], [ok, many('Xbc')]);
    });

    it('is cancelled by closing its tab while it is checked', async () => {
      const root = folderWith(many('abc'));
      // This file system answers only once the tab is gone.
      let answer;
      const held = new Promise((resolve) => (answer = resolve));
      const provider = vscode.workspace.registerFileSystemProvider('held', {
        onDidChangeFile: new vscode.EventEmitter().event,
        watch: () => new vscode.Disposable(() => {}),
        ...Object.fromEntries(
          ['readDirectory', 'createDirectory', 'readFile', 'writeFile', 'delete', 'rename'].map((name) => [
            name,
            assert.fail,
          ]),
        ),
        stat: (uri) => held.then(() => Promise.reject(vscode.FileSystemError.FileNotFound(uri))),
      });
      const last = textChange(vscode.Uri.parse('held:/f'), 0, 0, 'X');
      const cancelled = assert.rejects(api.changes.preview(composite(changeIn(root), last)), /cancelled/);
      await eventually(() => assert.match(openTabs()[0].label, /^Preview: /));
      await vscode.window.tabGroups.close(openTabs());
      await eventually(() => assert.deepEqual(openTabs(), []));
      answer();
      await cancelled.finally(() => provider.dispose());
      assert.deepEqual([api.changes.pending, readTree(root)], [undefined, many('abc')]);
    });
  });

  it('is made of a whole WorkspaceEdit, or not at all', async () => {
    const root = folderWith({ 'old.txt': 'one\r\ntwo', 'gone.txt': '', 'kept.txt': 'kept' });
    const edit = new vscode.WorkspaceEdit();
    edit.replace(real(root, 'old.txt'), new vscode.Range(1, 0, 1, 99), '2\n3');
    edit.renameFile(real(root, 'old.txt'), real(root, 'sub/new.txt'));
    edit.insert(real(root, 'sub/new.txt'), new vscode.Position(2, 1), '!');
    edit.createFile(real(root, 'made.txt'));
    edit.set(real(root, 'made.txt'), [
      vscode.SnippetTextEdit.insert(new vscode.Position(0, 0), new vscode.SnippetString('${1:x} = $1$0 \\$')),
    ]);
    edit.createFile(real(root, 'kept.txt'), { ignoreIfExists: true });
    edit.deleteFile(real(root, 'gone.txt'));
    assert.deepEqual(await api.changes.perform(await api.changes.fromWorkspaceEdit(edit)), ok);
    assert.deepEqual(readTree(root), { 'sub/new.txt': 'one\r\n2\r\n3!', 'made.txt': 'x = x $', 'kept.txt': 'kept' });

    const notebook = new vscode.WorkspaceEdit();
    notebook.set(real(root, 'n.ipynb'), [vscode.NotebookEdit.updateNotebookMetadata({})]);
    await assert.rejects(api.changes.fromWorkspaceEdit(notebook), /notebook/);
    await assert.rejects(
      api.changes.fromWorkspaceEdit(Object.assign(edit, { _allEntries: undefined })),
      /does not show an extension the whole/,
    );
  });
});
