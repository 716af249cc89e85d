import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { askAll } from '../../src/editor/refactorings/cleanUp/sourceActions';
import { eventually } from '../support/eventually';
import { readTree } from '../support/files';
import { api, bytesOf, flattened, folderWith, ok, openTabs, real, run, typedInto } from './editor';

describe('Clean Up Folder', () => {
  const library = {
    'tsconfig.json': '{ "compilerOptions": {} }',
    'a.ts': 'export const a = 1;\n',
    'b.ts': 'export const b = 2, c = 3;\n',
  };
  const messy = (end = '\n') =>
    ["import { c, b } from './b';", "import { a } from './a';", 'export const sum = a + b;', ''].join(end);
  const cleanUp = (folder, action = 'source.organizeImports') => run('refold.cleanUp', { folder, action });

  it("gives the text of the editor's own Organize Imports, opens no tab, and undoes in one step", async () => {
    const root = folderWith({ ...library, 'one.ts': messy(), 'deep/two.ts': messy().replaceAll('./', '../') });
    const before = readTree(root);
    await cleanUp(real(root));
    assert.equal(api.changes.pending.files.length, 2);
    assert.deepEqual(await api.changes.pending.apply(), ok);
    assert.deepEqual(
      openTabs().filter(({ input }) => input instanceof vscode.TabInputText),
      [],
    );
    assert.deepEqual(
      vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty),
      [],
    );
    const own = bytesOf(real(root, 'one.ts'));
    assert.deepEqual(await api.changes.undo(), ok);
    assert.deepEqual(readTree(root), before);

    const document = await typedInto(real(folderWith({ ...library, 'one.ts': messy() }), 'one.ts'));
    // The server hears of a new document a moment later. The command returns before it edits, so it must run only once.
    await eventually(async () => {
      const start = new vscode.Range(0, 0, 0, 0);
      const [action] = await run('vscode.executeCodeActionProvider', document.uri, start, 'source.organizeImports', 1);
      assert.ok(action.edit.size > 0);
    });
    await run('editor.action.organizeImports');
    await eventually(() => assert.notEqual(document.getText(), messy()));
    assert.equal(own, document.getText());
  });

  it('keeps line ends, a byte order mark and bytes that it cannot read, and takes unsaved text', async () => {
    const tidy = (end) =>
      ["import { b } from './b';", "import { a } from './a';", 'export const sum = a + b;', ''].join(end);
    const tails = { 'mixed.ts': '// one\r\n// two\n', 'latin.ts': '// caf\xe9\n' };
    const { root, flat } = await flattened({ ...library, 'open.ts': messy() });
    for (const [name, tail] of Object.entries(tails)) fs.writeFileSync(`${root}/${name}`, messy() + tail, 'latin1');
    fs.writeFileSync(`${root}/wide.ts`, `\ufeff${messy('\r\n')}`, 'utf16le');
    const document = await typedInto(real(root, 'open.ts'), '// Typed.\n');
    await api.folders.refresh();
    await cleanUp(flat, 'source.removeUnusedImports');
    assert.deepEqual(await api.changes.pending.apply(), ok);
    for (const [name, tail] of Object.entries(tails)) assert.equal(bytesOf(real(root, name)), tidy('\n') + tail);
    assert.equal(fs.readFileSync(`${root}/wide.ts`, 'utf16le'), `\ufeff${tidy('\r\n')}`);
    assert.deepEqual([document.getText(), bytesOf(document.uri)], [`// Typed.\n${tidy('\n')}`, messy()]);
  });

  it('refuses what is no source action', () =>
    assert.rejects(cleanUp(real(folderWith({})), 'quickfix'), /takes \{ folder/));

  describe('with a server that', () => {
    const kind = vscode.CodeActionKind.Source.append('shout');
    async function answersOf(provide, { count = 30, signal = new AbortController().signal } = {}) {
      const root = folderWith(Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index}.ini`, 'a\n'])));
      const provider = vscode.languages.registerCodeActionsProvider('ini', { provideCodeActions: provide });
      const files = new Map([['ini', fs.readdirSync(root).map((name) => real(root, name))]]);
      const answers = [];
      const take = (_file, _language, answer) => answers.push(answer.reason ?? answer.kind);
      await askAll(files, kind.value, { signal, report() {} }, take).finally(() => provider.dispose());
      assert.equal(answers.length, count);
      return [...new Set(answers)];
    }
    const action = (more = {}) => [Object.assign(new vscode.CodeAction('Shout', kind), more)];

    it('starts late, asks again about the files that it missed', async () => {
      let calls = 0;
      assert.deepEqual(await answersOf(() => (++calls > 15 ? action({ edit: new vscode.WorkspaceEdit() }) : [])), [
        'edits',
      ]);
    });

    it('never answers, calls no file clean', async () =>
      assert.deepEqual([await answersOf(() => []), await answersOf(() => action())], [['none'], ['none']]));

    it('only runs a command, or also makes a file, says so', async () => {
      const command = { title: 'Shout', command: 'noop' };
      assert.match((await answersOf(() => action({ command }), { count: 1 }))[0], /runs a command/);
      const creating = ({ uri }) => {
        const edit = new vscode.WorkspaceEdit();
        edit.insert(uri, new vscode.Position(0, 0), '!');
        edit.createFile(uri.with({ path: `${uri.path}.new` }));
        return action({ edit });
      };
      assert.match((await answersOf(creating, { count: 1 }))[0], /more than edit text/);
    });

    it('hangs, can be cancelled', async () => {
      const cancel = new AbortController();
      const hanging = () => (cancel.abort(), new Promise(() => {}));
      await assert.rejects(answersOf(hanging, { signal: cancel.signal }), { name: 'AbortError' });
    });
  });
});
