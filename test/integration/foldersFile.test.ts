import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';
import { writeTree } from '../support/files';
import { api, define, foldersFile, folderWith, main, real, roots, run, stored } from './editor';

describe('The folders file', () => {
  const entryNames = async () => Object.keys(await roots());
  const diagnostics = () =>
    vscode.languages.getDiagnostics(real(foldersFile)).filter(({ source }) => source === 'Refold');
  const flattenOne = () => run('refold.flattenFolder', real(folderWith(['added/x']), 'added'));
  async function type(text) {
    const editor = await vscode.window.showTextDocument(real(foldersFile));
    await eventually(() => assert.equal(editor.document.getText(), fs.readFileSync(foldersFile, 'utf8')));
    await editor.edit((edit) => edit.replace(new vscode.Range(0, 0, 999, 0), text));
    return editor.document;
  }

  it('applies on save, and keeps the last good tree while it has an error', async () => {
    await define({ first: {} });
    await (await type('{ "entries": { "typed": {} } }')).save();
    await eventually(async () => assert.deepEqual(await entryNames(), ['typed']));
    await (await type('{ "entries": {\n  "other": { "flatten": "yes" } } }')).save();
    await eventually(() =>
      assert.deepEqual(
        diagnostics().map(({ range }) => [range.start.line, range.start.character]),
        [[1, 24]],
      ),
    );
    assert.deepEqual(await entryNames(), ['typed']);
  });

  it('applies when another program writes it', async () => {
    await define({ first: {} });
    writeTree(main, { '.vscode/refold.json': '{ "entries": { "pulled": {} } }' });
    await eventually(async () => assert.deepEqual(await entryNames(), ['pulled']));
  });

  it('marks a missing target until it appears', async () => {
    const root = folderWith({});
    await define({ later: { target: `${root}/later` } });
    await eventually(() => assert.match(diagnostics()[0].message, /later' does not exist/));
    fs.mkdirSync(`${root}/later`);
    await eventually(() => assert.deepEqual(diagnostics(), []));
  });

  it('keeps its encoding, line ends, comments and unknown keys through a command', async () => {
    const start = '\ufeff{\r\n\t// Ours\r\n\t"note": "é",\r\n\t"entries": {\r\n\t\t"v": {},';
    writeTree(main, { '.vscode/refold.json': Buffer.from(`${start}\r\n\t},\r\n}`, 'utf16le') });
    await flattenOne();
    assert.deepEqual(await entryNames(), ['v', 'added']);
    assert.ok(fs.readFileSync(foldersFile, 'utf16le').startsWith(`${start}\r\n\t\t"added": {\r\n\t\t\t"target"`));
  });

  it('is never overwritten if it cannot be read', async () => {
    const unreadable = [
      ['{ "entries": {', /Correct line 1 first/],
      ['{ "version": 2 }', /has version 2/],
      ['{ "n": "\xe9" }', /not valid UTF-8/],
    ];
    for (const [text, message] of unreadable) {
      writeTree(main, { '.vscode/refold.json': Buffer.from(text, 'latin1') });
      await api.folders.refresh();
      await assert.rejects(flattenOne(), message);
      assert.equal(fs.readFileSync(foldersFile, 'latin1'), text);
    }
  });

  it("takes a command's change into its unsaved edits, and drops it with them", async () => {
    await define({ saved: {} });
    const document = await type('{\n  // typing\n  "entries": { "saved": {} }\n}');
    await flattenOne();
    assert.match(document.getText(), /\/\/ typing.*"added"/s);
    assert.deepEqual(
      [document.isDirty, Object.keys(stored().entries), await entryNames()],
      [true, ['saved'], ['saved', 'added']],
    );
    await vscode.window.showTextDocument(document);
    await run('workbench.action.revertAndCloseActiveEditor');
    await eventually(async () => assert.deepEqual(await entryNames(), ['saved']));
  });

  it('has completion and hovers', async () => {
    await define({});
    const { uri } = await type('{ "entries": { "a": { "flatten": true,  } } }');
    await eventually(async () => {
      const { items } = await run('vscode.executeCompletionItemProvider', uri, new vscode.Position(0, 39));
      assert.ok(items.some(({ label }) => label === 'showIgnored'));
      const [hover] = await run('vscode.executeHoverProvider', uri, new vscode.Position(0, 25));
      assert.match(hover.contents[0].value, /every file below/);
    });
  });

  it('is not written over what another window has just put in it', async () => {
    await define({ first: {} });
    const theirs = JSON.stringify({ version: 1, entries: { first: {}, theirs: {} } });
    // The target is looked at between the reading and the writing of the file.
    const entry = {
      get target() {
        fs.writeFileSync(foldersFile, theirs);
        return 'mine';
      },
    };
    await assert.rejects(api.folders.addEntry(real(main), 'mine', entry), /It changed meanwhile/);
    assert.equal(fs.readFileSync(foldersFile, 'utf8'), theirs);
  });
});
