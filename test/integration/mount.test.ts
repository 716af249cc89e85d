import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';
import { below, files, flattened, openTabs, real, run } from './editor';

describe('A mounted folder', () => {
  const mounted = () =>
    vscode.workspace.workspaceFolders.filter(({ uri }) => uri.scheme !== 'file').map(({ uri }) => uri.path);

  it('follows its entry through a rename, and goes with it', async () => {
    const { flat } = await flattened(['a/x']);
    await run('refold.mount', flat);
    assert.deepEqual(mounted(), ['/flat']);
    await files.rename(flat, below(flat, '../renamed'));
    assert.deepEqual(mounted(), ['/renamed']);
    await files.delete(below(flat, '../renamed'), { recursive: true });
    assert.deepEqual(mounted(), []);
  });

  for (const preview of [true, false]) {
    it(`opens a file as the real one, in one ${preview ? 'preview' : 'kept'} tab`, async () => {
      const { flat, root } = await flattened(['a/x.css', 'b/x.css']);
      await run('vscode.open', below(flat, 'x.css (a)'), { preview });
      await eventually(() => {
        assert.deepEqual(
          openTabs().map(({ input, isPreview }) => [String(input.uri), isPreview]),
          [[String(real(root, 'a/x.css')), preview]],
        );
        assert.equal(vscode.window.activeTextEditor.document.languageId, 'css');
      });
    });
  }
});
