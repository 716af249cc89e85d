import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { needs, withLinksIfAble } from '../support/abilities';
import { eventually } from '../support/eventually';
import { readTree, tempFolder } from '../support/files';
import { api, below, define, flattened, folderWith, ok, real, run, typedInto } from './editor';

describe('Refactoring with preview:', () => {
  async function selecting(uri, text) {
    const document = await typedInto(uri);
    const start = document.getText().indexOf(text);
    vscode.window.activeTextEditor.selection = new vscode.Selection(
      document.positionAt(start),
      document.positionAt(start + text.length),
    );
  }

  it("TypeScript's Move to a new file creates, edits and is undone whole", async () => {
    const tree = {
      'tsconfig.json': '{}',
      'a.ts': 'export const one = 1;\nexport const two = 2;\n',
      'b.ts': "import { two } from './a';\r\nconsole.log(two);\r\n",
    };
    const root = folderWith(tree);
    await eventually(async () => {
      api.changes.pending?.discard();
      await selecting(real(root, 'a.ts'), 'export const two = 2;');
      await run('refold.refactor', { title: 'Move to a new file' });
      assert.equal(api.changes.pending.files.length, 3);
    }, 50_000);
    assert.deepEqual(await api.changes.pending.apply(), ok);
    const after = readTree(root);
    assert.deepEqual(
      [after['a.ts'].trim(), after['two.ts'].trim()],
      ['export const one = 1;', 'export const two = 2;'],
    );
    assert.match(after['b.ts'], /^import \{ two \} from ['"]\.\/two['"];\r\nconsole/);
    assert.deepEqual([await api.changes.undo(), readTree(root)], [ok, tree]);
  });

  it('a rename whose provider also renames the file does both', async () => {
    const root = folderWith({ 'Old.lang': 'class Old', 'User.lang': 'new Old' });
    const provider = vscode.languages.registerRenameProvider(
      { pattern: '**/*.lang' },
      {
        provideRenameEdits({ uri }, _position, name) {
          const edit = new vscode.WorkspaceEdit();
          edit.replace(uri, new vscode.Range(0, 6, 0, 9), name);
          edit.replace(real(root, 'User.lang'), new vscode.Range(0, 4, 0, 7), name);
          edit.renameFile(uri, real(root, `${name}.lang`));
          return edit;
        },
      },
    );
    await selecting(real(root, 'Old.lang'), 'Ol');
    await run('refold.renameSymbol', { newName: 'New' });
    provider.dispose();
    assert.deepEqual(
      [await api.changes.pending.apply(), readTree(root)],
      [ok, { 'New.lang': 'class New', 'User.lang': 'new New' }],
    );
  });

  it("an action's command runs after Apply, and one that is only a command is not run", async () => {
    const root = folderWith({ 'f.act': 'text' });
    const ran = [];
    const command = { title: '', command: 'test.followUp', arguments: ['argument'] };
    const edit = new vscode.WorkspaceEdit();
    edit.insert(real(root, 'f.act'), new vscode.Position(0, 0), '!');
    const registrations = vscode.Disposable.from(
      vscode.commands.registerCommand(command.command, (argument) => ran.push([argument, readTree(root)['f.act']])),
      vscode.languages.registerCodeActionsProvider(
        { pattern: '**/*.act' },
        {
          provideCodeActions: () => [
            { title: 'Both', edit, command },
            { title: 'Only a command', command },
          ],
        },
      ),
    );
    await selecting(real(root, 'f.act'), 'text');
    await assert.rejects(run('refold.refactor', { title: 'Nope' }), /There are: 'Both', 'Only a command'/);
    await run('refold.refactor', { title: 'Only a command' });
    assert.equal(api.changes.pending, undefined);
    await run('refold.refactor', { title: 'Both' });
    assert.deepEqual(ran, []);
    await api.changes.pending.apply();
    assert.deepEqual(ran, [['argument', '!text']]);
    registrations.dispose();
  });

  it('Replace in Folder honours filters, marks and unsaved text, and changes a file with two aliases once', async () => {
    const root = folderWith(
      withLinksIfAble({
        'a/x.c': 'cat cat',
        'a/x.o': 'cat',
        'a/gen.c': 'cat',
        'a/typed.c': 'dog',
        'a/bin.c': Buffer.from('cat\0\0\0'),
        'a/link.c': { link: 'x.c' },
      }),
    );
    const { group } = await define({
      group: {
        include: ['*.c'],
        entries: {
          flat: { target: root, flatten: true, marks: { 'a/gen.c': ['derived'] } },
          again: { target: `${root}/a/x.c` },
        },
      },
    });
    const typed = await typedInto(real(root, 'a/typed.c'), 'CAT ');
    const before = readTree(root);
    await run('refold.replaceInFolder', { folder: group, find: 'cat', replace: 'cats' });
    const { pending } = api.changes;
    assert.deepEqual(pending.files.map(String), [real(root, 'a/typed.c'), real(root, 'a/x.c')].map(String));
    pending.setEnabled(real(root, 'a/x.c'), false, 0);
    assert.deepEqual(
      [await pending.apply(), readTree(root), typed.getText()],
      [ok, { ...before, 'a/x.c': 'cat cats' }, 'cats dog'],
    );
  });

  it('Replace in Folder takes a real folder as Search would, and names a bad pattern', async () => {
    const root = folderWith({ '.gitignore': 'out', 'out/x': 'a1', 'src/x': 'a1 A2 ba3' });
    await assert.rejects(
      run('refold.replaceInFolder', { folder: real(root), find: '(', replace: '', regex: true }),
      /Invalid regular expression/,
    );
    await run('refold.replaceInFolder', {
      folder: real(root),
      find: 'a(\\d)',
      replace: '$1',
      regex: true,
      matchCase: true,
      wholeWord: true,
    });
    assert.deepEqual(
      [await api.changes.pending.apply(), readTree(root)],
      [ok, { '.gitignore': 'out', 'out/x': 'a1', 'src/x': '1 A2 ba3' }],
    );
  });

  it('Apply Patch edits, creates and renames below its root', async () => {
    const root = folderWith({ f: 'a\nb\n', old: 'same' });
    const patch =
      '--- a/f\n+++ b/f\n@@ -1,2 +1,2 @@\n a\n-b\n+B\ndiff --git a/old b/d/new\nrename from old\nrename to d/new\ndiff --git a/made b/made\nnew file mode 100644\n--- /dev/null\n+++ b/made\n@@ -0,0 +1 @@\n+m\n';
    await run('refold.applyPatch', { patch, root: real(root) });
    assert.deepEqual(
      [await api.changes.pending.apply(), readTree(root)],
      [ok, { f: 'a\nB\n', 'd/new': 'same', made: 'm\n' }],
    );
    await assert.rejects(run('refold.applyPatch', { patch: 'Hello', root: real(root) }), /not a patch/);
  });

  it('Rename Files marks all clashes, then orders a swap and a chain', async () => {
    const root = folderWith(['a', 'b', 'c', 'd/e']);
    await run('refold.renameFiles', real(root));
    const editor = vscode.window.activeTextEditor;
    const typeList = (text) => editor.edit((edit) => edit.replace(new vscode.Range(0, 0, 9, 0), text));
    assert.equal(editor.document.getText(), 'a\nb\nc\nd/e\n');
    await typeList('x\nx\nd/\nx\n');
    await assert.rejects(run('refold.previewRenames'), /4 problems/);
    await typeList('b\na\nd/e\nf/g\n');
    await run('refold.previewRenames');
    assert.deepEqual(
      [await api.changes.pending.apply(), readTree(root)],
      [ok, { b: 'a', a: 'b', 'd/e': 'c', 'f/g': 'd/e' }],
    );
  });

  it('Rename Files refuses a list past its limit', async function () {
    needs(this, 'symbolic links');
    const root = tempFolder(Array.from({ length: 250 }, (_, index) => `files/${index}`));
    for (let index = 0; index < 200; index++) fs.symlinkSync('files', `${root}/link${index}`);
    await assert.rejects(run('refold.renameFiles', real(root)), /limit of 50,000 files for one list/);
  });

  it('Flatten on Disk keeps extensions and what does not show, and removes the emptied folders', async () => {
    const tree = ['x.c', 'a/x.c', 'a/deep/y.h', 'b/x.c', 'b/kept.o', 'b/a'];
    const { flat, root } = await flattened(tree, { exclude: ['*.o'] });
    await run('refold.flattenOnDisk', flat);
    assert.deepEqual(await api.changes.pending.apply(), ok);
    assert.deepEqual(readTree(root), {
      'x.c': 'x.c',
      'x (a).c': 'a/x.c',
      'x (b).c': 'b/x.c',
      'y.h': 'a/deep/y.h',
      'a (b)': 'b/a',
      'b/kept.o': 'b/kept.o',
    });
    assert.ok(!fs.existsSync(below(real(root), 'a').fsPath));
    assert.deepEqual([await api.changes.undo(), Object.keys(readTree(root)).sort()], [ok, tree.toSorted()]);
  });
});
