import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { readTree, tempFolder } from '../support/files';
import { api, define, folderWith, ok, real } from './editor';

describe("An agent's tool", () => {
  const call = async (name, input, token = undefined) =>
    (await vscode.lm.invokeTool(`refold_${name}`, { input, toolInvocationToken: undefined }, token)).content[0].value;
  const preview = () => eventually(() => api.changes.pending ?? assert.fail('There is no preview yet.'));
  const replaceIn = (folder, token = undefined) => call('replace', { folder, find: 'old', replace: 'new' }, token);
  const withSlashes = (account) => account.replaceAll(path.sep, '/');
  const patchOf = (file) => `--- a/${file}\n+++ b/${file}\n@@ -1 +1 @@\n-old\n+new\n`;

  it('writes nothing before Apply, and then names what was unticked and reworded', async () => {
    const tree = { a: 'old\nold\nold\n', b: 'old old\n' };
    const root = folderWith(tree);
    const result = replaceIn(root);
    const review = await preview();
    review.setEnabled(real(root, 'a'), false, 1);
    review.setEnabled(real(root, 'b'), false);
    await review.reword(real(root, 'a'), 2, 'mine');
    assert.deepEqual(readTree(root), tree);
    assert.deepEqual(await review.apply(), ok);
    assert.deepEqual(readTree(root), { ...tree, a: 'new\nold\nmine\n' });
    assert.match(
      withSlashes(await result),
      /applied .*2 edits in 1 file.*Unticked.*\/a:2 "old" to "new".*\/b: all 2 edits.*Reworded.*\/a:3 "old" to "mine"/s,
    );
  });

  it('moves a file with its imports', async () => {
    const root = folderWith({ 'a.ts': "import './b';\n", 'b.ts': '' });
    const result = call('move', { moves: [{ from: path.join(root, 'b.ts'), to: `${root}/lib/` }] });
    assert.deepEqual(await (await preview()).apply(), ok);
    assert.deepEqual(readTree(root), { 'a.ts': "import './lib/b';\n", 'lib/b.ts': '' });
    assert.match(withSlashes(await result), /move .*b\.ts to .*lib\/b\.ts.*a\.ts: 1 edit/s);
  });

  it('says at once that a name is taken, and afterwards that an import could not follow', async () => {
    const root = folderWith({ 'a.ts': "import './b';\n", 'b.ts': '', 'c.ts': '' });
    const moveTo = (name) => call('move', { moves: [{ from: path.join(root, 'b.ts'), to: path.join(root, name) }] });
    assert.match(await moveTo('c.ts'), /None of it can be applied.*already exists/s);
    const result = moveTo('plain');
    assert.deepEqual(await (await preview()).apply(), ok);
    assert.match(await result, /a\.ts.*will no longer lead to its file/s);
  });

  it('applies a patch, and says at once if none of it fits', async () => {
    const root = folderWith({ a: 'old\n', b: 'other\n' });
    const result = call('applyPatch', { root, patch: patchOf('a') });
    assert.deepEqual(await (await preview()).apply(), ok);
    assert.match(await result, /a: 1 edit/);
    assert.match(await call('applyPatch', { root, patch: patchOf('b') }), /None of it can be applied.*does not fit/s);
    const lopsided = {
      root: folderWith({ c: '1\nold\n3\n' }),
      patch: '--- a/c\n+++ b/c\n@@ -1,2 +1,2 @@\n 1\n-old\n+new\n',
    };
    assert.match(await call('applyPatch', lopsided), /less context on that side/);
    assert.match(await replaceIn(root), /^Nothing would change/);
    assert.deepEqual([readTree(root), api.changes.pending], [{ a: 'new\n', b: 'other\n' }, undefined]);
  });

  it('says that the user discarded it, and discards it when the call is cancelled', async () => {
    const root = folderWith({ a: 'old\n' });
    const result = replaceIn(root);
    (await preview()).discard();
    assert.match(await result, /discarded/);
    const source = new vscode.CancellationTokenSource();
    const cancelled = replaceIn(root, source.token).catch(() => undefined);
    await preview();
    source.cancel();
    await cancelled;
    await eventually(() => assert.equal(api.changes.pending, undefined));
    assert.deepEqual(readTree(root), { a: 'old\n' });
  });

  it('says how to correct a call', async () => {
    const folder = folderWith({ a: 'old\n' });
    const calls = [
      [
        'replace',
        { folder, find: 1, pattern: 'x' },
        /'find' must be a string. 'replace' must be a string. There is no 'pattern'/,
      ],
      ['replace', { folder, find: 'a', replace: '', include: '*.c' }, /'include' must be an array of strings/],
      ['replace', { folder, find: '(', replace: '', regex: true }, /Unterminated group/i],
      ['replace', { folder: 'src', find: 'a', replace: '' }, /Give an absolute path below one of/],
      ['replace', { folder: `${folder}-not`, find: 'a', replace: '' }, /does not exist/],
      ['replace', { folder, find: '(o)ld', replace: '\\1', regex: true }, /Write '\$1'/],
      ['replace', { folder, find: '(o)ld', replace: '$$2 $2', regex: true }, /no group 2/],
      ['replace', { folder, find: 'old', replace: '', exclude: [path.join(folder, 'a')] }, /globs start at 'folder'/],
      ['replace', { folder, find: 'old', replace: '', exclude: [`${path.basename(folder)}/a`] }, /globs start at/],
      ['applyPatch', { root: folder, patch: patchOf('a').replace('b/a', path.join(folder, 'a')) }, /its whole path/],
      ['move', { moves: [] }, /'moves' must be an array that is not empty/],
      ['move', { moves: ['a'] }, /moves\[0\] must be an object with from, to/],
      ['applyPatch', { root: folder, patch: 'Change old to new.' }, /patch|diff/],
    ];
    for (const [name, input, message] of calls) await assert.rejects(call(name, input), message);
  });

  it("keeps to the workspace's folders and their entries", async () => {
    const [root, outside] = [folderWith({ a: 'old\n', '.git/config': 'old\n' }), tempFolder({ a: 'old\n' })];
    await assert.rejects(replaceIn(outside), /outside the workspace/);
    await assert.rejects(replaceIn(path.join(root, '.git')), /git's own folder/);
    await assert.rejects(
      call('move', { moves: [{ from: `${root}/a`, to: `${root}/../../a` }] }),
      /outside the workspace/,
    );
    const escaping = await call('applyPatch', { root, patch: patchOf('../../a') }).catch(({ message }) => message);
    assert.match(escaping, /outside|None of it can be applied/);
    await define({ linked: { target: outside } });
    const result = replaceIn(outside);
    assert.deepEqual(await (await preview()).apply(), ok);
    assert.match(await result, /1 edit/);
  });

  it('follows no symbolic link out of them', async function () {
    needs(this, 'symbolic links');
    const [root, outside] = [folderWith({ a: 'old\n' }), tempFolder({ a: 'old\n' })];
    fs.symlinkSync(outside, `${root}/door`);
    await assert.rejects(replaceIn(`${root}/door`), /leads to .* outside the workspace/);
    await assert.rejects(replaceIn(root), /outside the workspace/);
    await assert.rejects(
      call('move', { moves: [{ from: `${root}/a`, to: `${root}/door/b` }] }),
      /outside the workspace/,
    );
    assert.equal(api.changes.pending, undefined);
  });
});
