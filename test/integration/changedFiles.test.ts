import assert from 'node:assert/strict';
import path from 'node:path';
import * as vscode from 'vscode';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { commitAll, git, tempFolder, writeTree } from '../support/files';
import { api, changeFolders, names, real, roots, run } from './editor';

describe('Show Changed Files', () => {
  it('is a live, flat folder of what git calls new or modified', async function () {
    needs(this, 'git');
    const root = tempFolder({ '.gitignore': '*.o', 'a/same': '', 'a/edited': '', 'b/later': '' });
    commitAll(root);
    writeTree(root, { 'a/edited': 'x', 'c/d/untracked': '', 'c/staged': '', 'c/ignored.o': '' });
    git(root, 'add', 'c/staged');
    await run('refold.showChangedFiles', real(root));
    const uri = (await roots())['Changed Files'];
    assert.deepEqual(await names(uri), ['edited', 'staged', 'untracked']);

    // The git extension looks by itself only while the window has the focus, which a test cannot promise.
    const repository = vscode.extensions.getExtension('vscode.git').exports.getAPI(1).getRepository(real(root));
    commitAll(root);
    writeTree(root, { 'b/later': 'x' });
    await repository.status();
    await eventually(async () => assert.deepEqual(await names(uri), ['later']));
  });

  it('works in a workspace folder that is opened through a link', async function () {
    needs(this, 'git', 'symbolic links');
    const root = tempFolder({ 'real/same': '', 'real/src/edited': '', via: { link: 'real' } });
    commitAll(path.join(root, 'real'));
    writeTree(root, { 'real/src/edited': 'x' });
    await changeFolders(2, 0, { uri: real(root, 'via') });
    try {
      await run('refold.showChangedFiles', real(root, 'via'));
      await eventually(async () => assert.deepEqual(await names((await roots())['Changed Files']), ['edited']));
      assert.equal(await api.resources.property(real(root, 'via/src/edited'), 'refold.git'), 'modified');
    } finally {
      await changeFolders(2, 1);
    }
  });

  it('says so where there is no repository', () =>
    assert.rejects(run('refold.showChangedFiles', real(tempFolder())), /no git repository around/));
});
