import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { tempFolder, writeTree } from '../support/files';
import { closeTrees, openTree } from '../support/trees';

describe('Entries', () => {
  afterEach(closeTrees);
  const files = ['t/top', 't/a/1', 't/a/x/2', 't/a/y/2', 't/b/x/z/3', 'other/o'];
  const shown = async (entry) => Object.keys(await (await openTree(tempFolder(files), { e: entry })).files('e')).sort();

  it('tell of a linked file that was replaced, but not of a folder above it that was only touched', async () => {
    const root = tempFolder({ 'above/f': 'old', other: 'newer' });
    const { tree, get, batches } = await openTree(root, { e: { target: 'above/f' } });
    await get('e');
    fs.chmodSync(`${root}/above`, 0o711);
    await tree.sync([path.join(root, 'above')]);
    assert.deepEqual(batches, []);
    fs.renameSync(`${root}/other`, `${root}/above/f`);
    await eventually(() =>
      assert.deepEqual(
        batches.flat().map(({ what }) => what),
        [['content']],
      ),
    );
  });

  it('keep the first n levels', async () => {
    assert.deepEqual(await shown({ target: 't', flatten: 1 }), ['a/1', 'a/2 (x)', 'a/2 (y)', 'b/3', 'top']);
    assert.deepEqual(await shown({ target: 't', flatten: 2 }), ['a/1', 'a/x/2', 'a/y/2', 'b/x/3', 'top']);
  });

  it('flatten a subfolder, or spare one', async () => {
    const expected = ['a/1', 'a/x/2', 'a/y/2', 'b/3', 'top'];
    assert.deepEqual(await shown({ target: 't', folders: { b: { flatten: true } } }), expected);
    assert.deepEqual(await shown({ target: 't', flatten: 1, folders: { a: { flatten: false } } }), expected);
  });

  it('hide a real member of their name, in aliases and deltas too', async () => {
    const root = tempFolder(files);
    const {
      files: list,
      tree,
      batches,
    } = await openTree(root, { e: { target: 't/a', entries: { 1: { target: 'other/o' }, x: {} } } });
    assert.deepEqual(await list('e'), { 1: 'other/o', 'y/2': 't/a/y/2' });
    assert.deepEqual(await tree.aliasesOf(path.join(root, 't/a/1')), []);
    assert.deepEqual(await tree.aliasesOf(path.join(root, 'other/o')), [['e', '1']]);
    fs.rmSync(`${root}/t/a/1`);
    writeTree(root, ['t/a/new']);
    await eventually(() =>
      assert.deepEqual(
        batches.flat().map(({ path }) => path.join('/')),
        ['e/new'],
      ),
    );
  });

  it('sit in a flattened folder, and in a subfolder that is not on disk', async () => {
    assert.deepEqual(await shown({ target: 't/b', flatten: true, entries: { l: { target: 'other' } } }), ['3', 'l/o']);
    assert.deepEqual(
      await shown({ target: 'other', folders: { 'no/such': { entries: { l: { target: 't/top' } } } } }),
      ['no/such/l', 'o'],
    );
  });

  it('do not loop through an ancestor or each other', async function () {
    needs(this, 'symbolic links');
    const root = tempFolder({ 'a/x': '', 'a/to-b': { link: '../b' }, 'b/to-a': { link: '../a' } });
    const { files: list } = await openTree(root, { a: { target: 'a', entries: { up: { target: '.' } } } });
    assert.deepEqual(Object.keys(await list('a')).sort(), ['up/a/x', 'up/b/to-a/x', 'x']);
  });

  it('stay while the target is missing, and come alive with it', async () => {
    const root = tempFolder();
    const { get, names, batches } = await openTree(root, {
      e: { target: 'far/away/f.txt' },
      v: { target: '${NOPE}/x' },
    });
    assert.deepEqual(await names(''), ['e', 'v']);
    assert.match((await get('e')).folder.problems[0], /f\.txt' does not exist/);
    assert.match((await get('v')).folder.problems[0], /\$\{NOPE\} is not defined/);
    writeTree(root, ['far/away/f.txt']);
    await eventually(async () => assert.equal((await get('e')).member.type, 'file'));
    assert.deepEqual(batches[0][0].what, ['target']);
  });

  it('let no path out through ..', async () => {
    const { tree } = await openTree(tempFolder(files), { e: { target: 't/a' } });
    for (const path of [['..', 'top'], ['x', '..', '..', 'top'], ['../top'], ['.'], ['..\\top']])
      assert.equal(await tree.find(['e', ...path]), undefined);
  });

  const restricted = (root, entries) =>
    openTree(
      root,
      { t: { target: 't', flatten: true }, ...entries },
      {
        surroundings: { confinedTo: [root], environment: undefined },
      },
    );

  it('stay inside the workspace in Restricted Mode', async () => {
    const entries = { out: { target: tempFolder(['secret']) }, env: { target: '${env:HOME}' } };
    const { files: list, folder } = await restricted(tempFolder(['t/ok']), entries);
    assert.deepEqual(await list(''), { 't/ok': 't/ok' });
    assert.match((await folder('out')).problems[0], /outside the workspace. Trust/);
    assert.match((await folder('env')).problems[0], /not read in Restricted Mode/);
  });

  it('follow no symbolic link out of the workspace in Restricted Mode', async function () {
    needs(this, 'symbolic links');
    const outside = tempFolder(['secret']);
    const root = tempFolder({ 't/ok': '', 't/dir': { link: outside }, 't/file': { link: `${outside}/secret` } });
    const { files: list, folder } = await restricted(root, { via: { target: 't/dir' }, file: { target: 't/file' } });
    assert.deepEqual(await list(''), { 't/ok': 't/ok' });
    assert.match((await folder('via')).problems[0], /outside the workspace. Trust/);
  });

  it('may have any name that JavaScript objects know', async () => {
    const { names } = await openTree(
      tempFolder(),
      '{ "entries": { "__proto__": {}, "constructor": { "target": "${toString}" } } }',
    );
    assert.deepEqual(await names(''), ['__proto__', 'constructor']);
  });
});
