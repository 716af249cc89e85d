import assert from 'node:assert/strict';
import fs from 'node:fs';
import { needs } from '../support/abilities';
import { readTree } from '../support/files';
import {
  api,
  below,
  define,
  files,
  flattened,
  folderWith,
  main,
  names,
  ok,
  read,
  real,
  stored,
  textChange,
  write,
} from './editor';

describe('Operations in a Refold folder', () => {
  it('can be undone if they delete, move or copy', async () => {
    const tree = { 'a/x': 'X', 'a/y': 'Y' };
    const { flat, root } = await flattened(tree);
    await files.copy(below(flat, 'x'), below(flat, 'copy'));
    await files.rename(below(flat, 'x'), below(flat, 'y'), { overwrite: true });
    await files.delete(below(flat, 'copy'));
    assert.deepEqual(readTree(root), { 'a/y': 'X' });
    for (let step = 0; step < 3; step++) assert.deepEqual(await api.changes.undo(), ok);
    assert.deepEqual([readTree(root), await names(flat)], [tree, ['x', 'y']]);
  });

  it('keep what they overwrite or delete, and the history follows a move', async () => {
    const { flat } = await flattened({ 'a/x': 'one' });
    await write(below(flat, 'x'), 'two');
    await files.rename(below(flat, 'x'), below(flat, 'y'));
    await api.changes.perform(textChange(below(flat, 'y'), 0, 3, 'three', { name: 'Count on' }));
    const location = await api.folders.locationOf(below(flat, 'y'));
    await files.delete(below(flat, 'y'));
    const states = await Promise.all(
      (await api.resources.history(location)).map(async ({ uri, change }) => [change, await read(uri)]),
    );
    assert.deepEqual(states, [
      ['Delete y', 'three'],
      ['Count on', 'two'],
      ['Write x', 'one'],
    ]);
  });

  it('refuse a file that has changed since it was read, unless forced', async () => {
    const { flat, root } = await flattened({ 'a/x': 'seen' });
    const uri = below(flat, 'x');
    await read(uri);
    fs.writeFileSync(`${root}/a/x`, 'not seen');
    for (const outcome of [await api.resources.write(uri, Buffer.from('mine')), await api.resources.delete(uri)])
      assert.equal(outcome.problems[0].kind, 'stale');
    assert.deepEqual(
      [
        await api.resources.write(uri, Buffer.from('mine'), { force: true }),
        await read((await api.resources.history(uri))[0].uri),
      ],
      [ok, 'not seen'],
    );
    assert.deepEqual([await api.resources.delete(uri), readTree(root)], [ok, {}]);
  });
});

describe('Attributes and properties', () => {
  it('are read and set', async function () {
    needs(this, 'symbolic links', 'POSIX modes');
    const { flat, root } = await flattened({ 'a/x': 'one\ntwo', link: { link: 'a/x' } });
    const attributes = { readOnly: true, executable: true, modified: 1_000_000 };
    await api.resources.setAttributes(below(flat, 'x'), attributes);
    assert.deepEqual(await api.resources.attributes(below(flat, 'link')), { ...attributes, symlinkTarget: 'a/x' });
    await api.resources.setAttributes(real(root, 'a/x'), { readOnly: false, executable: false });
    assert.equal(fs.statSync(`${root}/a/x`).mode & 0o311, 0o200);
    const [size, lines, location] = await Promise.all(
      ['refold.size', 'example.lines', 'refold.location'].map((id) => api.resources.property(below(flat, 'x'), id)),
    );
    assert.deepEqual([size, lines, /case\d+\/a\/x$/.test(location)], [7, 2, true]);
  });

  it('hold an extension to its own ids and its own type', async () => {
    const liar = { id: 'test.liar', label: '', type: 'number', cost: 'cheap', get: () => 'text' };
    for (const id of ['refold.mine', 'bare', 'example.lines'])
      assert.throws(() => api.resources.registerProperty({ ...liar, id }), /cannot name|already registered/);
    const registration = api.resources.registerProperty(liar);
    await assert.rejects(api.resources.property(real(main), liar.id), /gave a string for a number/);
    registration.dispose();
    await assert.rejects(api.resources.property(real(main), liar.id), /No property/);
  });

  it('keep a mark on a file that is renamed, and through the undo', async () => {
    const { flat } = await flattened(['a/x']);
    await api.folders.setMark(below(flat, 'x'), 'derived', true);
    await files.rename(below(flat, 'x'), below(flat, 'y'));
    assert.deepEqual(stored().entries.flat.marks, { 'a/y': ['derived'] });
    await api.changes.undo();
    assert.deepEqual(stored().entries.flat.marks, { 'a/x': ['derived'] });
  });
});

describe('The API edits the folders file', () => {
  it('for entries, variables and filters', async () => {
    const root = folderWith(['a/x.c', 'a/x.o']);
    const group = await api.folders.addEntry(real(main), 'group', {});
    const link = await api.folders.addEntry(group, 'link', { target: '${V}' });
    await api.folders.setVariable(real(main), 'V', root);
    await api.folders.updateEntry(link, { flatten: true });
    for (const filter of ['*.o', { largerThan: 9 }]) await api.folders.addFilter(link, 'exclude', filter);
    await api.folders.removeFilter(link, 'exclude', { largerThan: 9 });
    assert.deepEqual(
      [await names(link), await api.folders.definitionOf(link)],
      [['x.c'], { target: '${V}', flatten: true, exclude: ['*.o'] }],
    );
    await api.folders.removeEntry(link);
    await api.folders.setVariable(real(main), 'V', undefined);
    assert.deepEqual(stored(), { version: 1, entries: { group: {} }, variables: {} });
  });

  it('with the checks of the commands', async () => {
    const { link } = await define({ link: { target: folderWith(['a/x']) } });
    const before = stored();
    await assert.rejects(api.folders.addEntry(real(main), 'link', {}), /already there/);
    await assert.rejects(api.folders.addEntry(link, 'a/b', {}), /has a slash/);
    await assert.rejects(api.folders.addFilter(link, 'include', { regex: '(' }), /Invalid regular expression/);
    await assert.rejects(api.folders.addFilter(real(main), 'include', '*.c'), /Filters go on/);
    await assert.rejects(api.folders.updateEntry(below(link, 'a'), { target: 'x' }), /is a subfolder/);
    await assert.rejects(api.folders.setVariable(real(main), 'userHome', 'x'), /built in/);
    await assert.rejects(api.folders.removeEntry(below(link, 'a')), /no entry/);
    assert.deepEqual(stored(), before);
  });
});
