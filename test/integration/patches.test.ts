import assert from 'node:assert/strict';
import path from 'node:path';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';
import { readTree } from '../support/files';
import { api, folderWith, ok, real, run } from './editor';

describe('Apply Patch:', () => {
  const patch = '--- a/f\n+++ b/f\n@@ -1,3 +1,3 @@\n café\n-b\n+thé\n c\n';

  it('writes the bytes of a Latin-1 patch into an open file, and takes them back in reverse', async () => {
    const root = folderWith({ f: Buffer.from('café\nb\nc\n', 'latin1') });
    await vscode.window.showTextDocument(real(root, 'f'));
    for (const [reverse, f] of [
      [false, 'café\nthé\nc\n'],
      [true, 'café\nb\nc\n'],
    ]) {
      await run('refold.applyPatch', { patch: Buffer.from(patch, 'latin1'), root: real(root), reverse });
      assert.deepEqual([await api.changes.pending.apply(), readTree(root)], [ok, { f }]);
    }
  });

  it('reads a patch file as bytes', async () => {
    const root = folderWith({ f: Buffer.from('café\nb\nc\n', 'latin1') });
    const own = patch.replaceAll('/f', `/${path.basename(root)}/f`);
    const file = real(folderWith({ 'latin.patch': Buffer.from(own, 'latin1') }), 'latin.patch');
    const shown = run('refold.applyPatch', file);
    await eventually(async () => {
      await run('workbench.action.acceptSelectedQuickOpenItem');
      assert.ok(api.changes.pending);
    }, 30_000);
    await shown;
    assert.deepEqual([await api.changes.pending.apply(), readTree(root)], [ok, { f: 'café\nthé\nc\n' }]);
  });

  it('fits a hunk to unsaved text, and leaves it unsaved', async () => {
    const root = folderWith({ f: 'a\nb\nc\n' });
    const document = await vscode.workspace.openTextDocument(real(root, 'f'));
    const editor = await vscode.window.showTextDocument(document);
    await editor.edit((edit) => edit.replace(new vscode.Range(0, 0, 0, 1), 'mine\ncafé'));
    await run('refold.applyPatch', { patch, root: real(root) });
    assert.deepEqual(await api.changes.pending.apply(), ok);
    assert.deepEqual([document.getText(), readTree(root)], ['mine\ncafé\nthé\nc\n', { f: 'a\nb\nc\n' }]);
  });

  it('applies nothing while a section that cannot be applied is ticked', async () => {
    const root = folderWith({ f: 'café\nb\nc\n' });
    const before = readTree(root);
    await run('refold.applyPatch', { patch: `${patch}Binary files a/x and b/x differ\n`, root: real(root) });
    const preview = api.changes.pending;
    assert.deepEqual([(await preview.apply()).ok, readTree(root)], [false, before]);
    preview.setEnabled(real(root, 'x'), false);
    assert.deepEqual([await preview.apply(), readTree(root)], [ok, { f: 'caf\xc3\xa9\nth\xc3\xa9\nc\n' }]);
  });
});
