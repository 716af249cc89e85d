import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';
import { readTree } from '../support/files';
import { api, composite, folderWith, move, ok, real, run, textChange, typedInto, withSetting } from './editor';

const swap = (root) => composite(move(root, 'a', 't'), move(root, 'b', 'a'), move(root, 't', 'b'));
const unsavedTexts = () => vscode.workspace.textDocuments.flatMap((each) => (each.isDirty ? each.getText() : []));

/** A reload that is under way puts a document's old encoding back, about once in eighty swaps. */
async function losingEveryOtherEncoding(work) {
  const { workspace } = vscode;
  const { openTextDocument } = workspace;
  let requests = 0;
  workspace.openTextDocument = (uri, options) => {
    const reopens = options?.encoding && workspace.textDocuments.some((each) => String(each.uri) === String(uri));
    return openTextDocument(uri, reopens && requests++ % 2 === 0 ? undefined : options);
  };
  return work().finally(() => (workspace.openTextDocument = openTextDocument));
}

describe('A move', () => {
  it('takes no unsaved text to where the settings bar editing', () =>
    withSetting('files.readonlyInclude', { '**/vendor/**': true }, async () => {
      const root = folderWith({ 'dir/a': 'A' });
      await typedInto(real(root, 'dir/a'), '+');
      for (const change of [move(root, 'dir/a', 'vendor/a'), move(root, 'dir', 'vendor')]) {
        const { problems } = await api.changes.perform(change);
        assert.deepEqual([problems?.[0].kind, unsavedTexts(), readTree(root)], ['unsaved', ['+A'], { 'dir/a': 'A' }]);
      }
    }));

  it('keeps unsaved text that its editor does not take back in an untitled one', async () => {
    const root = folderWith({ a: 'A', b: 'B' });
    await typedInto(real(root, 'b'));
    await run('workbench.action.files.setActiveEditorReadonlyInSession');
    await api.changes.perform({ kind: 'delete', uri: real(root, 'b') });
    await typedInto(real(root, 'a'), '+');
    const { problems } = await api.changes.perform(move(root, 'a', 'b'));
    assert.match(problems?.[0].message, /untitled editor/);
    assert.deepEqual([unsavedTexts(), readTree(root)], [['+A'], { a: 'A' }]);
  });

  it('goes on while auto-save saves what it carries', () =>
    withSetting('files.autoSaveDelay', 300, () =>
      withSetting('files.autoSave', 'afterDelay', async () => {
        for (const wait of [0, 100, 200, 280]) {
          const root = folderWith({ a: 'A', b: 'B' });
          const edit = new vscode.WorkspaceEdit();
          for (const name of 'ab') edit.insert((await typedInto(real(root, name))).uri, new vscode.Position(0, 0), '+');
          await vscode.workspace.applyEdit(edit);
          await setTimeout(wait);
          assert.deepEqual(await api.changes.perform(swap(root)), ok);
          await eventually(() => assert.deepEqual(readTree(root), { a: '+B', b: '+A' }));
        }
      }),
    ));

  for (const [open, reloading] of [['ab'], ['a'], ['ab', true]]) {
    it(`leaves each file its encoding, with ${[...open].join(' and ')} open${reloading ? ' and reloading' : ''}`, async () => {
      const root = folderWith({ a: Buffer.from('café x', 'latin1'), b: 'thé x' });
      await vscode.workspace.openTextDocument(real(root, 'a'), { encoding: 'windows1252' });
      for (const name of open) await typedInto(real(root, name));
      const perform = () => api.changes.perform(swap(root));
      assert.deepEqual(await (reloading ? losingEveryOtherEncoding(perform) : perform()), ok);
      await run('refold.replaceInFolder', { folder: real(root), find: 'x', replace: 'ü' });
      assert.deepEqual(
        [await api.changes.pending.apply(), readTree(root)],
        [ok, { a: Buffer.from('thé ü').toString('latin1'), b: 'café ü' }],
      );
    });
  }

  it('is followed by an edit in a document that showed the former file of that name', async () => {
    const root = folderWith({ a: 'one', b: 'two' });
    for (const name of 'ab') await vscode.workspace.openTextDocument(real(root, name));
    const change = composite(textChange(real(root, 'a'), 0, 0, '+', { saveMode: 'leaveDirty' }), swap(root));
    for (const step of [() => api.changes.perform(change), () => api.changes.undo().then(() => api.changes.redo())])
      assert.deepEqual([await step(), unsavedTexts(), readTree(root)], [ok, ['+one'], { a: 'two', b: 'one' }]);
  });

  for (const [from, held] of [
    ['dir/a', 'a file'],
    ['dir', 'a folder'],
  ]) {
    it(`of ${held} is neither undone nor made onto a name whose deleted file is still being edited`, async () => {
      const root = folderWith({ 'dir/a': 'only copy' });
      await api.changes.perform(move(root, from, 'moved'));
      const before = readTree(root);
      fs.mkdirSync(`${root}/dir`, { recursive: true });
      fs.writeFileSync(`${root}/dir/a`, 'new');
      await typedInto(real(root, 'dir/a'), '+');
      // On Windows, a file that VS Code is still reading keeps its folder from going.
      await eventually(() => fs.rmSync(`${root}/${from}`, { recursive: true }));
      const results = [await api.changes.undo(), await api.changes.perform(move(root, 'moved', from))];
      assert.deepEqual(
        [results.map(({ problems }) => problems?.[0].kind), readTree(root)],
        [['unsaved', 'unsaved'], before],
      );
    });
  }
});
