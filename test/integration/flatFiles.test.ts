import assert from 'node:assert/strict';
import fs from 'node:fs';
import { eventually } from '../support/eventually';
import { readTree } from '../support/files';
import { below, define, fails, files, flattened, folderWith, moveByEdit, names, read, real, write } from './editor';

describe('A floating file', () => {
  const clash = { 'a/x.c': 'A', 'b/x.c': 'B' };

  it('is written in place, with its mode and its hard links', async () => {
    const { flat, root } = await flattened(clash);
    fs.chmodSync(`${root}/a/x.c`, 0o750);
    const { mode } = fs.statSync(`${root}/a/x.c`);
    fs.linkSync(`${root}/a/x.c`, `${root}/twin`);
    for (const text of ['longer', 's', '']) {
      await write(below(flat, 'x.c (a)'), text);
      assert.deepEqual(readTree(root), { 'a/x.c': text, twin: text, 'b/x.c': 'B' });
    }
    assert.equal(fs.statSync(`${root}/a/x.c`).mode, mode);
  });

  it('is made in the target folder', async () => {
    const { flat, root } = await flattened(clash);
    await write(below(flat, 'x.c'), 'new');
    assert.deepEqual([readTree(root), await names(flat)], [{ ...clash, 'x.c': 'new' }, ['x.c', 'x.c (a)', 'x.c (b)']]);
  });

  it('is renamed and copied within its own folder, and no label reaches the disk', async () => {
    const { flat, root } = await flattened(clash);
    await files.rename(below(flat, 'x.c (a)'), below(flat, 'y.c (a)'));
    await files.copy(below(flat, 'x.c (b)'), below(flat, 'x copy.c (b)'));
    await files.rename(below(flat, 'x.c (b)'), below(flat, 'z.c'));
    assert.deepEqual(readTree(root), { 'a/y.c': 'A', 'b/x copy.c': 'B', 'b/z.c': 'B' });
    assert.deepEqual(await names(flat), ['x copy.c (b)', 'y.c (a)', 'z.c']);
  });

  it('swaps names with another through a third', async () => {
    const { flat, root } = await flattened({ 'a/p': 'P', 'b/q': 'Q' });
    for (const [from, to] of [
      ['p', 't'],
      ['q', 'p'],
      ['t', 'q'],
    ])
      await files.rename(below(flat, from), below(flat, to));
    assert.deepEqual(
      [readTree(root), await read(below(flat, 'p')), await names(flat)],
      [{ 'a/q': 'P', 'b/p': 'Q' }, 'Q', ['p', 'q']],
    );
  });

  it('is deleted for real, and written back to where it was', async () => {
    const { flat, root } = await flattened(clash);
    await files.delete(below(flat, 'x.c (a)'));
    assert.deepEqual([readTree(root), await names(flat)], [{ 'b/x.c': 'B' }, ['x.c (b)']]);
    await write(below(flat, 'x.c (a)'), 'A');
    assert.deepEqual(readTree(root), clash);
  });

  it('is deleted by a call that looks like the start of an overwrite', async () => {
    const { flat, root } = await flattened(clash);
    for (const name of ['x.c (a)', 'x.c (b)']) {
      await files.stat(below(flat, name));
      await files.stat(below(flat, name));
      await files.delete(below(flat, name), { recursive: true });
      if (name === 'x.c (a)') await fails(files.stat(below(flat, name)), 'FileNotFound');
    }
    await eventually(() => assert.deepEqual(readTree(root), {}));
  });

  it('is kept if it is written again while such a delete is held', async () => {
    const { flat, root } = await flattened(clash);
    await files.stat(below(flat, 'x.c (a)'));
    await files.stat(below(flat, 'x.c (a)'));
    await files.delete(below(flat, 'x.c (a)'), { recursive: true });
    await new Promise((resolve) => setTimeout(resolve, 30));
    fs.writeFileSync(`${root}/a/x.c`, 'written again');
    await eventually(async () => assert.equal(await read(below(flat, 'x.c (a)')), 'written again'));
  });

  it('replaces a shown file when told to', async () => {
    const { flat, root } = await flattened({ ...clash, 'c/y': 'Y', 'c/z': 'Z' });
    await files.rename(below(flat, 'x.c (a)'), below(flat, 'x.c (b)'), { overwrite: true });
    await files.copy(below(flat, 'y'), below(flat, 'z'), { overwrite: true });
    await files.rename(real(folderWith({ other: 'O' }), 'other'), below(flat, 'y'), { overwrite: true });
    assert.deepEqual(readTree(root), { 'b/x.c': 'A', 'c/y': 'O', 'c/z': 'Y' });
  });

  it('never replaces one that is hidden, or shown under another name', async () => {
    const tree = { ...clash, 'a/y.c': 'Y', 'a/hidden.o': 'H', 'top.o': 'T' };
    const { flat, root } = await flattened(tree, { exclude: ['*.o'] });
    await fails(write(below(flat, 'top.o'), 'new'), 'FileExists', /hidden by a filter/);
    await fails(files.rename(below(flat, 'y.c'), below(flat, 'hidden.o'), { overwrite: true }), 'FileExists');
    await fails(files.copy(below(flat, 'y.c'), below(flat, 'hidden.o'), { overwrite: true }), 'FileExists');
    await fails(files.rename(below(flat, 'y.c'), below(flat, 'x.c'), { overwrite: true }), 'FileExists');
    assert.deepEqual([readTree(root), await names(flat)], [tree, ['x.c (a)', 'x.c (b)', 'y.c']]);
  });

  it('may be renamed to a name that a filter hides', async () => {
    const { flat, root } = await flattened({ 'a/x.c': 'A' }, { include: ['*.c'] });
    await files.rename(below(flat, 'x.c'), below(flat, 'x.h'));
    assert.deepEqual([readTree(root), await names(flat)], [{ 'a/x.h': 'A' }, []]);
  });

  it('leaves its label behind when it moves to a real or a linked folder', async () => {
    const [root, out, linked] = [folderWith(clash), folderWith({}), folderWith({})];
    const { flat, link } = await define({ flat: { target: root, flatten: true }, link: { target: linked } });
    assert.ok(await moveByEdit(below(flat, 'x.c (a)'), real(out, 'x.c (a)'), {}));
    assert.ok(await moveByEdit(below(flat, 'x.c (b)'), below(link, 'x.c (b)'), {}));
    await eventually(() =>
      assert.deepEqual(
        [root, out, linked].map((each) => readTree(each)),
        [{}, { 'x.c': 'A' }, { 'x.c': 'B' }],
      ),
    );
  });
});
