import assert from 'node:assert/strict';
import path from 'node:path';
import { StoreLock } from '../../src/core/changes/journal/storeLock';
import { resolveTarget } from '../../src/core/folders/definition/variables';
import { limits } from '../../src/core/limits';
import { readPatch } from '../../src/core/patches/patchFormat';
import { hostPaths } from '../../src/core/storage/paths';
import { createEngine, partsIn } from '../support/engine';
import { readTree, tempFolder, writeTree } from '../support/files';
import { closeTrees, openTree } from '../support/trees';
import { replaced } from '../support/search';

describe('A limit is refused by name:', () => {
  const real = { ...limits };
  afterEach(() => (closeTrees(), Object.assign(limits, real)));
  const chained = (count, valueFor) => () => {
    const table = Object.fromEntries(Array.from({ length: count }, (_, at) => [`V${at}`, valueFor(`\${V${at + 1}}`)]));
    const context = { paths: hostPaths, workspaceFolder: '/w', userHome: '/h', environment: {} };
    resolveTarget('${V0}', { ...context, tables: [{ ...table, [`V${count}`]: 'x' }] });
  };

  it('files in a flattened folder, also if they are all in one folder', async () => {
    Object.assign(limits, { flattenedItems: 3 });
    for (const files of [
      ['t/a', 't/b', 't/c', 't/d/e/f'],
      ['t/a', 't/b', 't/c', 't/d'],
    ]) {
      const { names } = await openTree(tempFolder(files), { f: { target: 't', flatten: true } });
      await assert.rejects(names('f'), /More than the limit of 3 files and folders/);
    }
  });

  it('files in a flattened folder that has grown bit by bit', async () => {
    Object.assign(limits, { flattenedItems: 3 });
    const root = tempFolder(['t/a/0', 't/b/']);
    const { tree, names, folder } = await openTree(root, { f: { target: 't', flatten: true } });
    await names('f');
    for (const name of ['a/1', 'a/2', 'b/3', 'b/late/4']) {
      writeTree(root, [`t/${name}`]);
      await tree.sync([path.join(root, `t/${name}`)]);
    }
    assert.deepEqual(await names('f'), ['0', '1', '2', '3']);
    assert.match((await folder('f')).problems.join(), /More than the limit of 3 files and folders/);
  });

  it('the wait for another window', async () => {
    Object.assign(limits, { otherWindowMs: 50 });
    const [root, { store, perform }] = [tempFolder(), createEngine()];
    const other = new StoreLock(store.folder);
    await other.acquire();
    const { problems } = await perform(partsIn(root).create('new', '')).finally(() => other.release());
    assert.deepEqual(
      [problems[0].message, readTree(root)],
      ['Another window is still applying a change. Wait for it, or close that window.', {}],
    );
  });

  it('variables in a row', () =>
    assert.throws(
      chained(5000, (next) => next),
      /More than 100 variables/,
    ));

  it('variables that double at each step', () =>
    assert.throws(
      chained(90, (next) => next + next),
      /more than 32768 characters/,
    ));

  it('the size of a patch', () => assert.throws(() => readPatch('x'.repeat(limits.patchBytes + 1)), /limit of 64 MB/));

  it('matches', async () => {
    Object.assign(limits, { replaceMatches: 3 });
    for (const regex of [false, true])
      await assert.rejects(replaced('aaaa', { find: 'a', regex }), /more matches than the limit of 3/);
  });

  it("a pattern's time", async () => {
    Object.assign(limits, { replacePatternMs: 100 });
    await assert.rejects(replaced(`${'a'.repeat(60)}!`, { find: '(a+)+$', regex: true }), /stopped after 0.1 s/);
  });
});

describe('The limit on records', () => {
  const real = { ...limits };
  afterEach(() => Object.assign(limits, real));

  it('drops the oldest, and plain writes push out no refactoring', async () => {
    Object.assign(limits, { historyRecords: 2 });
    const root = tempFolder({ f: '' });
    const { engine, store } = createEngine();
    for (const name of ['first', 'second', 'third', 'write 1', 'write 2', 'write 3'])
      await engine.perform(
        { name, parts: [{ kind: 'write', location: path.join(root, 'f'), bytes: Buffer.from(name) }] },
        { undoable: !name.startsWith('write') },
      );
    const kept = await Promise.all((await store.list()).map(async (each) => (await store.open(each)).header.name));
    assert.deepEqual(kept, ['second', 'third', 'write 2', 'write 3']);
  });
});
