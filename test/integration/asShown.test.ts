import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';
import { readTree, tempFolder } from '../support/files';
import {
  api,
  below,
  bytesOf,
  composite,
  folderWith,
  ok,
  real,
  run,
  textChange,
  typedInto,
  withSetting,
  changeFolders,
  openTabs,
} from './editor';

const latin1 = (text) => Buffer.from(text, 'latin1');
const kindsOf = ({ problems }) => problems?.map(({ kind }) => kind);

async function replaced(root, query) {
  await run('refold.replaceInFolder', { folder: real(root), ...query });
  assert.deepEqual(await api.changes.pending.apply(), ok);
  return readTree(root);
}

describe('The bytes written are the same whether or not the file is open:', () => {
  const cases = [
    [
      'a match across mixed line ends',
      'begin\r\none\ntwo\nend\r\n',
      (root) => replaced(root, { find: 'begin([\\s\\S]*?)end', replace: 'BEGIN$1END', regex: true }),
      'BEGIN\r\none\ntwo\nEND\r\n',
    ],
    [
      'a replace of line ends',
      'a\r\nb\r\n',
      (root) => replaced(root, { find: '\\r\\n', replace: '\\n', regex: true }),
      'a\nb\n',
    ],
    [
      'an insert with a line end of its own',
      'a\r\nb\r\n',
      (root) => api.changes.perform(textChange(real(root, 'f.txt'), 0, 0, 'x\n')),
      'x\na\r\nb\r\n',
    ],
  ];
  for (const [title, before, change, after] of cases) {
    it(title, async () => {
      const [closed, open] = [folderWith({ 'f.txt': before }), folderWith({ 'f.txt': before })];
      await typedInto(real(open, 'f.txt'));
      for (const root of [closed, open]) await change(root);
      assert.deepEqual([readTree(closed), readTree(open)], [{ 'f.txt': after }, { 'f.txt': after }]);
    });
  }
});

describe('A closed file', () => {
  for (const [content, added] of [
    ['Voilà déjà l’été à côté: x', 'thé'],
    ['привет, как дела? всё хорошо, спасибо большое: x', 'чай'],
  ]) {
    it(`gets ${added} in the encoding that the editor guesses`, () =>
      withSetting('files.encoding', 'windows1252', () =>
        withSetting('files.autoGuessEncoding', true, async () => {
          const bytes = await vscode.workspace.encode(content, { encoding: added === 'thé' ? 'utf8' : 'windows1251' });
          const [ours, editors] = [folderWith({ 'f.txt': bytes }), folderWith({ 'f.txt': bytes })];
          const document = await typedInto(real(editors, 'f.txt'));
          await vscode.window.activeTextEditor.edit((edit) => edit.insert(document.positionAt(Infinity), added));
          await document.save();
          assert.notEqual(document.encoding, 'windows1252');
          assert.deepEqual(await replaced(ours, { find: ': x', replace: `: x${added}` }), readTree(editors));
        }),
      ));
  }

  it('is binary if git says so', async () => {
    const pdf = latin1(`%PDF-1.4 cat\n${'%'.repeat(7900)}\0cat`);
    const root = folderWith({ 'f.pdf': pdf, 'f.txt': 'cat' });
    assert.deepEqual(await replaced(root, { find: 'cat', replace: 'dog' }), {
      'f.pdf': pdf.toString('latin1'),
      'f.txt': 'dog',
    });
  });
});

describe('A WorkspaceEdit', () => {
  it('that creates over a file keeps its mode', async () => {
    const root = folderWith({ tool: 'old' });
    fs.chmodSync(`${root}/tool`, 0o755);
    const { mode } = fs.statSync(`${root}/tool`);
    const edit = new vscode.WorkspaceEdit();
    edit.createFile(real(root, 'tool'), { overwrite: true, contents: Buffer.from('new') });
    edit.insert(real(root, 'tool'), new vscode.Position(0, 3), '!');
    assert.deepEqual(await api.changes.perform(await api.changes.fromWorkspaceEdit(edit)), ok);
    assert.deepEqual([readTree(root), fs.statSync(`${root}/tool`).mode], [{ tool: 'new!' }, mode]);
    assert.deepEqual([await api.changes.undo(), readTree(root)], [ok, { tool: 'old' }]);
  });

  const texts = {
    'two spaces': 'a {\n  b {\n    here\n  }\n}\n',
    'four spaces': 'a {\r\n    b {\r\n        x = here\r\n    }\r\n}\r\n',
    tabs: 'a {\n\tb {\n\t\there\n\t}\n}\n',
    'no indentation': 'a\nb\nhere\n',
  };
  for (const [title, text] of Object.entries(texts)) {
    it(`has its snippets indented as VS Code does, in a file with ${title}`, async () => {
      const root = folderWith({ 'ours.txt': text, 'editors.txt': text });
      const column = text.split('\n')[2].indexOf('here');
      const editOf = (name) => {
        const edit = new vscode.WorkspaceEdit();
        const snippet = new vscode.SnippetString('if (${1:x}) {\n\t${2:one\n\ttwo}\n\n}');
        edit.set(real(root, name), [
          vscode.SnippetTextEdit.replace(new vscode.Range(2, column, 2, column + 4), snippet),
        ]);
        return edit;
      };
      const document = await typedInto(real(root, 'editors.txt'));
      await vscode.workspace.applyEdit(editOf('editors.txt'));
      await run('leaveSnippet');
      assert.deepEqual(await api.changes.perform(await api.changes.fromWorkspaceEdit(editOf('ours.txt'))), ok);
      assert.equal(readTree(root)['ours.txt'], document.getText());
    });
  }
});

describe('Unsaved work', () => {
  async function assertGuarded(uri) {
    const before = bytesOf(uri);
    const changes = [
      { kind: 'delete', uri },
      { kind: 'delete', uri: below(uri, '..') },
      textChange(uri, 0, 0, ' '),
      { kind: 'move', from: uri, to: below(uri, '../other') },
    ];
    for (const change of changes)
      assert.deepEqual(kindsOf(await api.changes.perform(change)), ['unsaved'], change.kind);
    await run('refold.replaceInFolder', { folder: below(uri, '..'), find: 'cat', replace: 'dog' });
    assert.deepEqual([kindsOf(await api.changes.pending.apply()), bytesOf(uri)], [['unsaved'], before]);
    api.changes.pending.discard();
  }

  it('in a notebook is guarded', async () => {
    const cells = [{ cell_type: 'markdown', metadata: {}, source: ['cat'] }];
    const uri = real(
      folderWith({ 'n.ipynb': JSON.stringify({ cells, metadata: {}, nbformat: 4, nbformat_minor: 2 }) }),
      'n.ipynb',
    );
    const notebook = await vscode.workspace.openNotebookDocument(uri);
    await vscode.window.showNotebookDocument(notebook);
    const edit = new vscode.WorkspaceEdit();
    edit.set(uri, [
      vscode.NotebookEdit.insertCells(0, [
        new vscode.NotebookCellData(vscode.NotebookCellKind.Markup, 'typed', 'markdown'),
      ]),
    ]);
    await vscode.workspace.applyEdit(edit);
    await eventually(() => assert.ok(notebook.isDirty));
    await assertGuarded(uri).finally(() =>
      vscode.window.showNotebookDocument(notebook).then(() => run('workbench.action.revertAndCloseActiveEditor')),
    );
  });

  it('in a custom editor is guarded', async () => {
    const uri = real(folderWith({ 'f.drawing': 'cat' }), 'f.drawing');
    const edits = new vscode.EventEmitter();
    const document = { uri, dispose() {} };
    const provider = vscode.window.registerCustomEditorProvider('refold.test.drawing', {
      onDidChangeCustomDocument: edits.event,
      openCustomDocument: () => document,
      resolveCustomEditor() {},
      revertCustomDocument() {},
      backupCustomDocument: () => ({ id: 'none', delete() {} }),
    });
    const show = () => run('vscode.openWith', uri, 'refold.test.drawing', { preview: false });
    await show();
    await eventually(() => (edits.fire({ document }), assert.ok(openTabs()[0].isDirty)));
    await assertGuarded(uri).finally(() => show().then(() => run('workbench.action.revertAndCloseActiveEditor')));
    provider.dispose();
  });

  it('in a file too large for extensions to see is guarded', async () => {
    const uri = real(folderWith({ 'big.log': `${'x'.repeat(199)}\n`.repeat(270_000) }), 'big.log');
    await withSetting('workbench.editorLargeFileConfirmation', 1000, async () => {
      await run('vscode.open', uri, { preview: false });
      await eventually(async () => {
        await run('workbench.action.focusActiveEditorGroup');
        await run('type', { text: '+' });
        assert.ok(openTabs()[0].isDirty);
      }, 50_000);
      const kinds = [];
      for (const change of [
        { kind: 'move', from: uri, to: below(uri, '../other') },
        { kind: 'delete', uri },
      ])
        kinds.push(kindsOf(await api.changes.perform(change)));
      await run('workbench.action.revertAndCloseActiveEditor');
      assert.deepEqual(kinds, [['unsaved'], ['unsaved']]);
    });
  });

  it('is not claimed of an editor that was made read-only for the session', async () => {
    const document = await typedInto(real(folderWith({ f: 'foo' }), 'f'));
    await run('workbench.action.files.setActiveEditorReadonlyInSession');
    const result = await api.changes.perform(textChange(document.uri, 0, 3, 'bar', { saveMode: 'leaveDirty' }));
    assert.deepEqual([kindsOf(result), document.getText()], [['readOnly'], 'foo']);
  });

  it('is saved by Apply and Redo as it was shown, whatever acts on a save', () =>
    withSetting('files.trimTrailingWhitespace', true, async () => {
      const { uri } = await typedInto(real(folderWith({ f: 'foo  \nx  \n' }), 'f'), '+');
      const preview = await api.changes.preview(textChange(uri, 1, 3, 'bar', { saveMode: 'save' }));
      assert.deepEqual([await preview.apply(), bytesOf(uri)], [ok, '+bar  \nx  \n']);
      await api.changes.undo();
      assert.deepEqual([await api.changes.redo(), bytesOf(uri)], [ok, '+bar  \nx  \n']);
    }));

  it('follows a move without letting other extensions add edits', async () => {
    const root = folderWith({ 'f.txt': 'a\r\nb', 'other.txt': 'other' });
    await typedInto(real(root, 'f.txt'), '+');
    const edit = new vscode.WorkspaceEdit();
    edit.insert(real(root, 'other.txt'), new vscode.Position(0, 0), 'slipped in');
    const listener = vscode.workspace.onWillRenameFiles((event) => event.waitUntil(Promise.resolve(edit)));
    const unsaved = () =>
      vscode.workspace.textDocuments.flatMap((each) => (each.isDirty ? [[each.uri.path, each.getText()]] : []));
    try {
      const preview = await api.changes.preview({ kind: 'move', from: real(root, 'f.txt'), to: real(root, 'g.txt') });
      assert.deepEqual([await preview.apply(), unsaved()], [ok, [[real(root, 'g.txt').path, '+a\r\nb']]]);
      assert.deepEqual([await api.changes.undo(), unsaved()], [ok, [[real(root, 'f.txt').path, '+a\r\nb']]]);
      assert.deepEqual(readTree(root), { 'f.txt': 'a\r\nb', 'other.txt': 'other' });
    } finally {
      listener.dispose();
    }
  });

  it('gets no ok for a change of its line ends, which its editor cannot make', async () => {
    const document = await typedInto(real(folderWith({ 'f.txt': 'a\r\nb' }), 'f.txt'), '+');
    assert.deepEqual(kindsOf(await api.changes.perform(textChange(document.uri, 2, 2, '\n'))), ['unsaved']);
    await run('refold.replaceInFolder', { folder: document.uri, find: '\\r\\n', replace: '\\n', regex: true });
    assert.deepEqual(api.changes.pending.files, []);
  });
});

describe('Undo and redo', () => {
  it("are whole after one file was taken back by the editor's own undo", () =>
    withSetting('files.autoSave', 'afterDelay', async () => {
      const root = folderWith({ a: 'a', b: 'b' });
      await typedInto(real(root, 'a'));
      await api.changes.perform(
        composite(textChange(real(root, 'a'), 0, 1, 'A'), textChange(real(root, 'b'), 0, 1, 'B')),
      );
      await run('undo');
      await run('workbench.action.files.save');
      await eventually(() => assert.deepEqual(readTree(root), { a: 'a', b: 'B' }));
      assert.deepEqual([await api.changes.undo(), readTree(root)], [ok, { a: 'a', b: 'b' }]);
      assert.deepEqual([await api.changes.redo(), readTree(root)], [ok, { a: 'A', b: 'B' }]);
    }));

  it('find the last change whatever becomes of the workspace’s folders', async () => {
    const [older, added] = [folderWith({ f: 'old' }), tempFolder({ f: 'old' })];
    await api.changes.perform(textChange(real(older, 'f'), 0, 3, 'new'));
    await changeFolders(2, 0, { uri: real(added) });
    await api.changes.perform(textChange(real(added, 'f'), 0, 3, 'new'));
    await changeFolders(2, 1);
    assert.deepEqual([await api.changes.undo(), readTree(older), readTree(added)], [ok, { f: 'new' }, { f: 'old' }]);
  });
});
