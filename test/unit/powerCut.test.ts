import assert from 'node:assert/strict';
import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { barriersIn } from '../../src/core/changes/journal/legs';
import { ResourceError } from '../../src/core/storage/errors';
import { hostPaths } from '../../src/core/storage/paths';
import { atOnce } from '../../src/core/util/async';
import { createEngine, mixedChange, partsIn } from '../support/engine';
import { readEverything, readTree, tempFolder, writeTree } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { runsOf } from '../support/runs';
import { diskWith } from '../support/trees';
import { volatileMachine } from '../support/volatileDisk';

const ok = { ok: true };
const afterRestart = (store) => createEngine({ store, bootTime: () => Infinity });

function seededRandom(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat(999)), { seed, numRuns: 997 });
  let next = 0;
  return () => numbers[next++ % numbers.length] / 1000;
}

describe('After a power cut at any step, the tree is wholly old or wholly new:', function () {
  this.timeout(0);
  const flatten = (root) => {
    const { move, remove, create, text } = partsIn(root);
    return [
      move('dir/x', 'flat/x'),
      move('dir/sub/y', 'flat/y'),
      remove('dir/sub'),
      create('made', 'new'.repeat(40)),
      remove('gone'),
      text('shrinks', 0, 1, 'L'.repeat(50)),
    ];
  };
  const cases = [
    ['a change of every kind, and its undo', mixedChange, true],
    ['a change that needs no flush on its way', flatten, false],
  ];
  for (const [title, changeOf, undoes] of cases) {
    it(title, async () => {
      const reference = tempFolder(mixedTree);
      const states = [readEverything(reference)];
      await createEngine().perform(...changeOf(reference));
      states.push(readEverything(reference));
      const seen = { mixed: 0, completed: 0 };
      for (let call = 1, finished = false; !finished; call++) {
        for (let round = 0; round < runsOf(undoes ? 1 : 3); round++) {
          const root = tempFolder(mixedTree);
          const machine = volatileMachine(call, seededRandom(call * 100 + round));
          const { engine, perform } = createEngine(machine);
          const work = async () => {
            assert.deepEqual(await perform(...changeOf(root)), ok);
            if (undoes) assert.deepEqual(await engine.reverse('undo'), ok);
            return engine.flushed.then(() => true);
          };
          finished = await Promise.race([work(), machine.wasCut]);
          const next = afterRestart(await machine.restart());
          await engine.lock.release();
          if (!states.some((state) => isDeepStrictEqual(state, readEverything(root)))) seen.mixed++;
          const where = `call ${call}, round ${round}`;
          assert.deepEqual(
            [await next.engine.recover(), next.recoveries.flatMap(({ problems }) => problems)],
            [ok, []],
            where,
          );
          if (next.recoveries.some(({ completed }) => completed)) seen.completed++;
          // Undo and the files agree on which of the two it is, and what was flushed whole is not taken back.
          const isDone = (await next.engine.next('undo')) !== undefined;
          assert.deepEqual(readEverything(root), states[Number(isDone)], where);
          if (finished) assert.equal(isDone, !undoes);
        }
      }
      assert.ok(seen.mixed > 20 && seen.completed > 1, JSON.stringify(seen));
    });
  }
});

describe('A change that is not flushed yet', () => {
  /** Applies an edit of two files, on a disk whose flush never ends. */
  async function unflushed() {
    const root = tempFolder({ a: 'old', b: 'old' });
    const world = createEngine({ disk: diskWith({ flush: () => new Promise(() => {}) }) });
    const { text } = partsIn(root);
    assert.deepEqual(await world.perform(text('a', 0, 3, 'new'), text('b', 0, 3, 'new')), ok);
    return { root, ...world };
  }

  it('is not done again unless the machine has been restarted', async () => {
    const { root, store } = await unflushed();
    writeTree(root, { a: 'old' });
    const next = createEngine({ store });
    assert.deepEqual(
      [await next.engine.recover(), next.recoveries, readTree(root), await store.unflushed()],
      [ok, [], { a: 'old', b: 'new' }, []],
    );
  });

  it('is not done again over later work', async () => {
    const { root, store } = await unflushed();
    writeTree(root, { a: 'old', b: 'old' });
    const { renamedAt } = store;
    store.renamedAt = async (name) => (await renamedAt.call(store, name)) - 60_000;
    fs.utimesSync(`${root}/b`, 1, 1);
    const next = afterRestart(store);
    await next.engine.recover();
    assert.deepEqual(readTree(root), { a: 'old', b: 'new' });
    assert.match(
      next.recoveries[0].problems[0].message,
      /a' may lack its part of the change: it has been written since/,
    );
  });

  it('is reported if the disk refuses the flush, and holds up no other', async () => {
    const root = tempFolder({ f: '' });
    const flush = () => Promise.reject(new ResourceError('Unavailable', 'The disk is full.'));
    const { perform, recoveries, engine } = createEngine({ disk: diskWith({ flush }) });
    assert.deepEqual([await perform(partsIn(root).text('f', 0, 0, 'x')), await engine.reverse('undo')], [ok, ok]);
    assert.match(recoveries[0].problems[0].message, /may not have reached the disk: The disk is full/);
  });
});

describe('A change waits for a flush on its way', () => {
  const move = (from, to) => ({ kind: 'move', from: hostPaths.resolve('/', from), to: hostPaths.resolve('/', to) });
  const at = (kind, location, items) => ({ kind, location: hostPaths.resolve('/', location), items });
  const folder = [{ path: [], type: 'folder' }];
  const cases = [
    [
      'never for a flatten',
      [at('create', 'new', folder), move('d/a', 'new/a'), move('d/b', 'b'), at('delete', 'd', folder)],
      [],
    ],
    ['never for edits', [at('write', 'a'), at('write', 'b')], []],
    [
      'once for moves and edits of the moved files',
      [move('a', 'x'), move('b', 'y'), at('write', 'x'), at('write', 'y')],
      [2],
    ],
    ['wherever a name is used again', [move('a', 't'), move('b', 'a'), move('t', 'b')], [1, 2]],
  ];
  for (const [title, operations, barriers] of cases)
    it(title, () => assert.deepEqual(atOnce(barriersIn(hostPaths, operations)), barriers));
});
