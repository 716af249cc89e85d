import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { RecordStore } from '../../src/core/changes/journal/recordStore';
import { StoreLock } from '../../src/core/changes/journal/storeLock';
import { limits } from '../../src/core/limits';
import { createEngine, mixedChange, partsIn } from '../support/engine';
import { readEverything, readTree, tempFolder } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { diskWith } from '../support/trees';

const ok = { ok: true };

describe('The lock', () => {
  const real = { ...limits };
  afterEach(() => Object.assign(limits, real));

  it('expires after a crash, whatever machine and process its ticket names', async () => {
    Object.assign(limits, { lockExpiryMs: 300, otherWindowMs: 20_000 });
    const [root, { store, perform }] = [tempFolder(), createEngine()];
    for (const ticket of [`othernam.1.${Date.now()}.a`, `thisname.${process.ppid}.${Date.now()}.b`])
      fs.mkdirSync(`${store.folder}/locks/${ticket}`, { recursive: true });
    assert.deepEqual(
      [await perform(partsIn(root).create('new', '')), fs.readdirSync(`${store.folder}/locks`)],
      [ok, []],
    );
  });

  it('stays with a holder on another machine for as long as its heart beats', async () => {
    Object.assign(limits, { lockExpiryMs: 1500, otherWindowMs: 2500 });
    const folder = tempFolder();
    const holder = new StoreLock(folder);
    await holder.acquire();
    holder.signOfLife.dispose();
    assert.deepEqual([await new StoreLock(folder).acquire(), holder.held], [false, true]);
    await holder.release();
  });

  it('stays with a holder that has no heartbeat since it is suspended', async () => {
    Object.assign(limits, { lockExpiryMs: 100, otherWindowMs: 600 });
    const folder = tempFolder();
    const holder = new StoreLock(folder);
    await holder.acquire();
    clearInterval(holder.heartbeat);
    assert.deepEqual([await new StoreLock(folder).acquire(), holder.held], [false, true]);
    await holder.release();
  });

  it('lets one in at a time', async () => {
    const folder = tempFolder();
    let [inside, most] = [0, 0];
    const visit = async (lock) => {
      assert.ok(await lock.acquire());
      most = Math.max(most, ++inside);
      await setTimeout(5);
      inside--;
      await lock.release();
    };
    await Promise.all(Array.from({ length: 6 }, () => visit(new StoreLock(folder))));
    assert.equal(most, 1);
  });
});

describe('A window on another machine that is suspended at any write, and whose change is taken back meanwhile,', function () {
  this.timeout(0);
  const real = { ...limits };
  before(() => Object.assign(limits, { lockExpiryMs: 0 }));
  after(() => Object.assign(limits, real));

  /** It stops after the lock was checked for the n-th call, so that this one lands late; but for a move, which cannot be made safe against that. Undefined if there is no such call. */
  async function suspendedAt(nth, root, changeOf) {
    let [calls, stopped, resume] = [0];
    const [hasStopped, resumed] = [
      new Promise((resolve) => (stopped = resolve)),
      new Promise((resolve) => (resume = resolve)),
    ];
    const underWay = [];
    const stopping =
      (name) =>
      (call, ...args) => {
        if (calls + 1 >= nth && name === 'move') return call(...args).then(() => (stopped(), resumed));
        if (++calls >= nth) return (stopped(), resumed.then(() => call(...args)));
        return underWay[underWay.push(call(...args)) - 1];
      };
    const writes = ['overwriteFile', 'createFile', 'createLink', 'createDirectory', 'setMode', 'move', 'remove'];
    const { perform, store, engine } = createEngine({
      disk: diskWith(Object.fromEntries(writes.map((name) => [name, stopping(name)]))),
    });
    const result = perform(...changeOf(root));
    if (await Promise.race([result, hasStopped])) return undefined;
    await Promise.allSettled(underWay);
    engine.lock.signOfLife.dispose();
    return { other: createEngine({ store: new RecordStore(store.folder) }), resume: () => (resume(), result) };
  }

  it('writes no further, and says that it failed', async () => {
    let nth = 1;
    for (; ; nth++) {
      const root = tempFolder(mixedTree);
      const before = readEverything(root);
      const suspended = await suspendedAt(nth, root, mixedChange);
      if (!suspended) break;
      assert.deepEqual([await suspended.other.engine.recover(), readEverything(root)], [ok, before], `call ${nth}`);
      const { problems } = await suspended.resume();
      assert.match(problems[0].message, /another took it for dead/);
      // A folder that is made late brings its parents back, empty.
      assert.deepEqual(
        [readTree(root), await suspended.other.engine.next('undo')],
        [before.files, undefined],
        `call ${nth}`,
      );
    }
    assert.ok(nth > 20);
  });

  it('leaves alone what the other window has done since', async () => {
    const root = tempFolder({ a: 'old', b: 'old' });
    const changeOf = () => ['a', 'b'].map((name) => partsIn(root).text(name, 0, 3, 'new'));
    const { other, resume } = await suspendedAt(2, root, changeOf);
    assert.deepEqual(
      [await other.perform(...changeOf()), (await resume()).ok, readTree(root)],
      [ok, false, { a: 'new', b: 'new' }],
    );
  });
});
