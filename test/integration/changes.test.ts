import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { readTree, slashed, tempFolder, writeTree } from '../support/files';
import {
  api,
  below,
  bytesOf,
  changeFolders,
  composite,
  flattened,
  folderWith,
  ok,
  openTabs,
  real,
  run,
  second,
  textChange,
  typedInto,
  withSetting,
} from './editor';

const fileWith = (content, name = 'f.txt', folder = folderWith) =>
  real(folder({ [name]: Buffer.from(content, 'latin1') }), name);
const documentOf = (uri) => vscode.workspace.textDocuments.find((document) => String(document.uri) === String(uri));

describe('Save modes:', () => {
  // Each row: how the file stands, the mode, and the disk and the unsaved mark afterwards.
  const table = [
    ['closed', 'keep', 'one 2', false],
    ['closed', 'save', 'one 2', false],
    ['closed', 'leaveDirty', 'one two', true],
    ['open', 'keep', 'one 2', false],
    ['open', 'save', 'one 2', false],
    ['open', 'leaveDirty', 'one two', true],
    ['unsaved', 'keep', 'one two', true],
    ['unsaved', 'save', '+one 2', false],
    ['unsaved', 'leaveDirty', 'one two', true],
  ];
  for (const [standing, saveMode, onDisk, dirty] of table) {
    it(`${saveMode} on a file that is ${standing}, with undo and redo`, async () => {
      const uri = fileWith('one two');
      const typed = standing === 'unsaved' ? '+' : '';
      if (standing !== 'closed') await typedInto(uri, typed);
      const state = () => [documentOf(uri)?.getText() ?? bytesOf(uri), bytesOf(uri), documentOf(uri)?.isDirty ?? false];
      const [before, after] = [state(), [`${typed}one 2`, onDisk, dirty]];
      assert.deepEqual(
        [await api.changes.perform(textChange(uri, typed.length + 4, 3, '2', { saveMode })), state()],
        [ok, after],
      );
      if (standing === 'closed' && !dirty) assert.equal(documentOf(uri), undefined);
      assert.deepEqual([await api.changes.undo(), state()], [ok, before]);
      assert.deepEqual([await api.changes.redo(), state()], [ok, after]);
    });
  }

  for (const saveMode of ['keep', 'save', 'leaveDirty']) {
    it(`${saveMode} on an untitled document`, async () => {
      const document = await vscode.workspace.openTextDocument({ content: 'one two' });
      assert.deepEqual(
        [await api.changes.perform(textChange(document.uri, 4, 3, '2', { saveMode })), document.getText()],
        [ok, 'one 2'],
      );
      assert.deepEqual([await api.changes.undo(), document.getText(), document.isUntitled], [ok, 'one two', true]);
    });
  }
});

describe('A change in the editor', () => {
  for (const typed of ['', '+']) {
    it(`is undone for one ${typed ? 'unsaved' : 'open'} file by the editor's own undo`, async () => {
      const document = await typedInto(fileWith('a\nb\nc'), typed);
      const edit = {
        kind: 'multi',
        children: [1, 4].map((offset) => ({ kind: 'insert', offset: offset + typed.length, text: '!' })),
      };
      await api.changes.perform({ kind: 'text', uri: document.uri, edit });
      assert.equal(document.getText(), `${typed}a!\nb\n!c`);
      await run('undo');
      await eventually(() => assert.equal(document.getText(), `${typed}a\nb\nc`));
    });
  }

  it('keeps the mixed line ends and invalid bytes of an open file, whose offsets are those of its editor', async () => {
    const document = await typedInto(fileWith('caf\xe9\r\nb\nc\nd\n'));
    assert.deepEqual(
      await api.changes.perform(textChange(document.uri, document.getText().indexOf('c\n'), 1, 'C')),
      ok,
    );
    assert.deepEqual(
      [bytesOf(document.uri), document.getText(), document.isDirty],
      ['caf\xe9\r\nb\nC\nd\n', 'caf\ufffd\nb\nC\nd\n', false],
    );
  });

  it('reaches an editor in the background on a file outside the workspace, and one opened through a link', async function () {
    needs(this, 'symbolic links');
    const root = tempFolder({ 'real/f.txt': 'old', via: { link: 'real' } });
    const documents = [await typedInto(real(root, 'real/f.txt')), await typedInto(real(root, 'via/f.txt'))];
    const front = await typedInto(fileWith(''));
    assert.deepEqual(await api.changes.perform(textChange(documents[0].uri, 0, 3, 'new')), ok);
    assert.deepEqual(
      [...documents.map((each) => each.getText()), vscode.window.activeTextEditor.document],
      ['new', 'new', front],
    );
  });

  it('is undone to the exact bytes although a formatter runs on save', async () => {
    const formatter = vscode.languages.registerDocumentFormattingEditProvider(
      { pattern: '**/*.formatted' },
      {
        provideDocumentFormattingEdits: () => [vscode.TextEdit.insert(new vscode.Position(0, 0), '#')],
      },
    );
    await withSetting('editor.formatOnSave', true, async () => {
      const [clean, unsaved] = [
        await typedInto(fileWith('a  b', 'f.formatted')),
        await typedInto(fileWith('a  b', 'g.formatted'), '+'),
      ];
      const change = composite(
        textChange(clean.uri, 0, 1, 'X'),
        textChange(unsaved.uri, 1, 1, 'X', { saveMode: 'save' }),
      );
      assert.deepEqual(
        [await api.changes.perform(change), bytesOf(clean.uri), bytesOf(unsaved.uri)],
        [ok, 'X  b', '#+X  b'],
      );
      assert.deepEqual([await api.changes.undo(), bytesOf(clean.uri), bytesOf(unsaved.uri)], [ok, 'a  b', 'a  b']);
      assert.deepEqual(
        [clean.getText(), clean.isDirty, unsaved.getText(), unsaved.isDirty],
        ['a  b', false, '+a  b', true],
      );
    });
    formatter.dispose();
  });

  it('is undone after its unsaved edits were saved, but never over later typing', async () => {
    const document = await typedInto(fileWith('ab'), '+');
    await api.changes.perform(textChange(document.uri, 1, 1, 'X'));
    await document.save();
    assert.deepEqual([await api.changes.undo(), bytesOf(document.uri)], [ok, '+ab']);
    await api.changes.perform(textChange(document.uri, 1, 1, 'Y'));
    await typedInto(document.uri, 'later ');
    const { problems } = await api.changes.undo();
    assert.deepEqual(
      [problems.map(({ uri }) => String(uri)), document.getText()],
      [[String(document.uri)], 'later +Yb'],
    );
  });

  it('takes editors along in a swap and a folder move, unsaved edits and all', async () => {
    const root = folderWith({ 'a.txt': 'A', 'b.txt': 'B', 'dir/c.txt': 'C' });
    await typedInto(real(root, 'a.txt'), '+');
    await typedInto(real(root, 'dir/c.txt'));
    const move = (from, to) => ({ kind: 'move', from: real(root, from), to: real(root, to) });
    const change = composite(
      move('a.txt', 't'),
      move('b.txt', 'a.txt'),
      move('t', 'b.txt'),
      move('dir', 'Dir2'),
      textChange(real(root, 'b.txt'), 2, 0, '!'),
    );
    const tabs = () =>
      openTabs()
        .map(({ input, isDirty }) => `${input.uri.path.slice(real(root).path.length + 1)}${isDirty ? '*' : ''}`)
        .sort();
    assert.deepEqual(
      [await api.changes.perform(change), readTree(root)],
      [ok, { 'a.txt': 'B', 'b.txt': 'A', 'Dir2/c.txt': 'C' }],
    );
    await eventually(() =>
      assert.deepEqual([tabs(), documentOf(real(root, 'b.txt')).getText()], [['Dir2/c.txt', 'b.txt*'], '+A!']),
    );
    assert.deepEqual(
      [await api.changes.undo(), readTree(root)],
      [ok, { 'a.txt': 'A', 'b.txt': 'B', 'dir/c.txt': 'C' }],
    );
    await eventually(() =>
      assert.deepEqual([tabs(), documentOf(real(root, 'a.txt')).getText()], [['a.txt*', 'dir/c.txt'], '+A']),
    );
  });

  it('takes an edit of an unsaved file back when a later step fails', async () => {
    const [first, conflicting] = [await typedInto(fileWith('ab'), '+'), await typedInto(fileWith('cd'), '+')];
    const closed = fileWith('ef');
    fs.writeFileSync(conflicting.uri.fsPath, 'written by another program');
    const change = composite(
      textChange(first.uri, 1, 1, 'X'),
      textChange(closed, 1, 1, 'X'),
      textChange(conflicting.uri, 1, 1, 'X', { saveMode: 'save' }),
    );
    assert.match((await api.changes.perform(change)).problems[0].message, /could not save/);
    assert.deepEqual(
      [first.getText(), bytesOf(closed), conflicting.getText(), bytesOf(conflicting.uri)],
      ['+ab', 'ef', '+cd', 'written by another program'],
    );
  });

  const assertLocked = async (uri) =>
    assert.match(
      (await api.changes.perform(textChange(uri, 0, 1, 'X'))).problems[0].message,
      /read-only by the setting files.readonlyInclude/,
    );

  it('respects files.readonlyInclude, with an absolute pattern too', async () => {
    const [byName, byPath] = [fileWith('ab', 'f.locked'), fileWith('ab')];
    await withSetting(
      'files.readonlyInclude',
      { '**/*.locked': true, [`${slashed(below(byPath, '..').fsPath)}/**`]: true },
      async () => {
        for (const uri of [byName, byPath]) await assertLocked(uri);
        assert.deepEqual(await api.changes.perform(textChange(fileWith('ab'), 0, 1, 'X')), ok);
      },
    );
  });

  it('respects files.readonlyInclude in a workspace folder that is opened through a link', async function () {
    needs(this, 'symbolic links');
    const root = tempFolder({ 'real/vendor/f.txt': 'F', via: { link: 'real' } });
    await changeFolders(2, 0, { uri: real(root, 'via') });
    await withSetting('files.readonlyInclude', { 'vendor/**': true }, () =>
      assertLocked(real(root, 'via/vendor/f.txt')),
    ).finally(() => changeFolders(2, 1));
  });

  it('moves an open file without letting other extensions add edits that were never shown', async () => {
    const document = await typedInto(fileWith('a'));
    let announced = false;
    const listener = vscode.workspace.onWillRenameFiles(() => (announced = true));
    await api.changes
      .perform({ kind: 'move', from: document.uri, to: below(document.uri, '../g.txt') })
      .finally(() => listener.dispose());
    await eventually(() => assert.deepEqual([openTabs().map(({ label }) => label), announced], [['g.txt'], false]));
  });

  it('takes editors along in a workspace folder that is opened through a link', async function () {
    needs(this, 'symbolic links');
    const root = tempFolder({ 'real/f.txt': 'F', via: { link: 'real' } });
    await changeFolders(2, 0, { uri: real(root, 'via') });
    await typedInto(real(root, 'via/f.txt'), '+');
    const to = real(root, 'via/g.txt');
    const outcome = await api.changes.perform(
      composite({ kind: 'move', from: real(root, 'via/f.txt'), to }, textChange(to, 2, 0, '!')),
    );
    await changeFolders(2, 1);
    assert.deepEqual(
      [outcome, openTabs().map(({ input }) => String(input.uri)), documentOf(to).getText()],
      [ok, [String(to)], '+F!'],
    );
  });

  it('does not delete a file with unsaved edits', async () => {
    const document = await typedInto(fileWith('a'), '+');
    const { problems } = await api.changes.perform({ kind: 'delete', uri: below(document.uri, '..') });
    assert.deepEqual([problems.map(({ kind }) => kind), bytesOf(document.uri)], [['unsaved'], 'a']);
  });

  it('honours files.encoding by folder and by language', async () => {
    writeTree(second, {
      '.vscode/settings.json': JSON.stringify({
        'files.encoding': 'windows1251',
        '[bat]': { 'files.encoding': 'cp437' },
      }),
    });
    await eventually(() =>
      assert.equal(vscode.workspace.getConfiguration('files', real(second)).get('encoding'), 'windows1251'),
    );
    const inSecond = (files) => folderWith(files, second);
    const [text, batch, plain] = [fileWith('', 'f.txt', inSecond), fileWith('', 'f.CMD', inSecond), fileWith('')];
    assert.deepEqual(
      await api.changes.perform(
        composite(textChange(text, 0, 0, 'я'), textChange(batch, 0, 0, 'é'), textChange(plain, 0, 0, 'é')),
      ),
      ok,
    );
    assert.deepEqual([text, batch, plain].map(bytesOf), ['\xff', '\x82', '\xc3\xa9']);
    fs.rmSync(`${second}/.vscode/settings.json`);
  });

  it('takes Refold URIs, also those that an earlier part makes, but leaves entries alone', async () => {
    const { flat, root } = await flattened({ 'a/x.c': 'A', 'b/x.c': 'B' });
    const [from, to] = [below(flat, 'x.c (a)'), below(flat, 'y.c (a)')];
    assert.deepEqual(
      await api.changes.perform(
        composite({ kind: 'move', from, to }, textChange(to, 1, 0, '!'), {
          kind: 'create',
          uri: below(flat, 'new'),
          contents: 'N',
        }),
      ),
      ok,
    );
    assert.match((await api.changes.perform({ kind: 'delete', uri: flat })).problems[0].message, /is an entry/);
    assert.deepEqual(readTree(root), { 'a/y.c': 'A!', 'b/x.c': 'B', new: 'N' });
    await run('refold.undo');
    assert.deepEqual(readTree(root), { 'a/x.c': 'A', 'b/x.c': 'B' });
  });

  it('returns a problem for each part that is no change at all', async () => {
    const uri = fileWith('a');
    const { problems } = await api.changes.perform(
      composite(
        null,
        { kind: 'rename' },
        { kind: 'delete', uri: 'f' },
        { kind: 'create', uri, contents: 1 },
        textChange(uri, 5, 1, ''),
        { kind: 'text', uri },
      ),
    );
    assert.deepEqual(
      problems.map(({ kind }) => kind),
      Array(6).fill('invalid'),
    );
  });

  it('runs changes in the order of the calls', async () => {
    const uri = fileWith('');
    await Promise.all([...'abcde'].map((letter, offset) => api.changes.perform(textChange(uri, offset, 0, letter))));
    assert.equal(bytesOf(uri), 'abcde');
  });
});
