import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { commitAll, readTree, writeTree } from '../support/files';
import { api, flattened, ok, real, run } from './editor';

describe('A narrowed list or a group is the scope of', () => {
  const tree = { 'a/x.c': 'old\n', 'a/x.h': 'old\n', 'b/x.c': 'old\n', 'c/x.c': 'old!\n', 'c/y.h': 'old\n' };
  const through = (uri, lens) => uri.with({ query: new URLSearchParams(lens).toString() });
  const changedBy = async (root, before = tree) => {
    assert.deepEqual(await api.changes.pending.apply(), ok);
    const after = readTree(root);
    return Object.keys(before).filter((way) => after[way] !== before[way]);
  };
  const replaceIn = (folder) => run('refold.replaceInFolder', { folder, find: 'old', replace: 'new' });

  for (const [lens, expected] of [
    [{ narrow: '*.h' }, ['a/x.h', 'c/y.h']],
    [{ narrow: 'x', by: 'type', group: '.h' }, ['a/x.h']],
    [{ by: 'name', group: 'x.c' }, ['a/x.c', 'b/x.c', 'c/x.c']],
    [{ by: 'name', group: '/' }, ['a/x.h', 'c/y.h']],
  ])
    it(`a replace, for ${JSON.stringify(lens)}`, async () => {
      const { root, flat } = await flattened(tree);
      await replaceIn(through(flat, lens));
      assert.deepEqual(await changedBy(root), expected);
    });

  it('a replace, for a git state', async function () {
    needs(this, 'git');
    const { root, flat } = await flattened(tree);
    commitAll(`${root}/c`);
    commitAll(root);
    const now = { ...tree, 'a/x.h': 'old, edited\n', 'c/y.h': 'old, in a nested repository\n', 'd/new.c': 'old\n' };
    writeTree(root, now);
    await api.folders.refresh();
    await replaceIn(through(flat, { by: 'git', group: 'modified' }));
    assert.deepEqual(await changedBy(root, now), ['a/x.h', 'c/y.h']);
  });

  it('Flatten on Disk', async () => {
    const { root, flat } = await flattened(tree);
    await run('refold.flattenOnDisk', through(flat, { narrow: '.h' }));
    assert.deepEqual(await changedBy(root), ['a/x.h', 'c/y.h']);
    assert.deepEqual([readTree(root)['x.h'], readTree(root)['y.h']], ['old\n', 'old\n']);
  });

  it('Rename Files', async () => {
    const { flat } = await flattened(tree);
    await run('refold.renameFiles', through(flat, { by: 'type', group: '.h' }));
    await eventually(() => assert.equal(vscode.window.activeTextEditor.document.getText(), 'a/x.h\nc/y.h\n'));
  });

  it('a patch', async () => {
    const { root, flat } = await flattened(tree);
    const patch = ['a/x.c', 'a/x.h'].map((way) => `--- a/${way}\n+++ b/${way}\n@@ -1 +1 @@\n-old\n+new\n`).join('');
    await run('refold.applyPatch', { patch, root: through(flat, { narrow: '.h' }) });
    assert.deepEqual(await changedBy(root), ['a/x.h']);
  });

  it('no single move, which would take the whole folder', async () => {
    const { root, flat } = await flattened(tree);
    const moves = [{ from: through(flat, { narrow: '.h' }), to: real(`${root}-moved`) }];
    await assert.rejects(run('refold.moveFiles', { moves }), /names several files/);
  });
});
