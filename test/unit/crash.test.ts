import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { limits } from '../../src/core/limits';
import { createEngine, mixedChange, partsIn } from '../support/engine';
import { readEverything, readTree, tempFolder, writeTree } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { buildProgram } from '../support/program';
import { runsOf, share } from '../support/runs';

describe('After a crash', () => {
  let program, states, calls;
  async function die(root, store, action, call) {
    const child = spawn(process.execPath, [program, root, store.folder, action, String(call)]);
    const output = { stdout: '', stderr: '' };
    child.stdout.on('data', (text) => (String(text) === 'kill me' ? child.kill('SIGKILL') : (output.stdout += text)));
    child.stderr.on('data', (text) => (output.stderr += text));
    await once(child, 'close');
    return output;
  }
  async function setUp(action) {
    const root = tempFolder(mixedTree);
    const world = createEngine();
    if (action === 'undo') await world.perform(...mixedChange(root)).then(() => world.engine.flushed);
    return { root, ...world };
  }
  const real = { ...limits };
  beforeEach(() => Object.assign(limits, { lockExpiryMs: 0 }));
  after(() => Object.assign(limits, real));
  before(async () => {
    program = buildProgram('dyingEngine');
    const { root, store } = await setUp('apply');
    states = [readEverything(root)];
    calls = { apply: JSON.parse((await die(root, store, 'apply', 0)).stdout).calls };
    states.push(readEverything(root));
    calls.undo = JSON.parse((await die(root, store, 'undo', 0)).stdout).calls;
    assert.ok(calls.apply + calls.undo >= 100, JSON.stringify(calls));
  });

  for (const action of ['apply', 'undo']) {
    it(`at any write of an ${action}, the tree is wholly old or wholly new`, async () => {
      let cutShort = 0;
      for (let call = 1; call <= calls[action]; call += Math.round(1 / share)) {
        const { root, store, engine, recoveries } = await setUp(action);
        const { stdout, stderr } = await die(root, store, action, call);
        assert.deepEqual({ stdout, stderr }, { stdout: '', stderr: '' });
        if (!states.some((state) => isDeepStrictEqual(state, readEverything(root)))) cutShort++;
        // Every third time, the recovery crashes too.
        if (call % 3 === 0) await die(root, store, 'recover', 3 + ((call * 7) % 17));
        assert.deepEqual(
          [await engine.recover(), recoveries.flatMap(({ problems }) => problems)],
          [{ ok: true }, []],
          `call ${call}`,
        );
        const undoable = (await engine.next('undo')) !== undefined;
        assert.deepEqual(readEverything(root), states[undoable ? 1 : 0], `call ${call}`);
      }
      assert.ok(cutShort > (calls[action] * share) / 2);
    });
  }

  it('at random moments of applying and undoing, the tree is wholly old or wholly new', async () => {
    const { root, store, engine, recoveries } = await setUp('apply');
    for (const delay of fc.sample(fc.noBias(fc.integer({ min: 0, max: 80 })), { seed: 7, numRuns: runsOf(30) })) {
      const child = spawn(process.execPath, [program, root, store.folder, 'alternate', '0']);
      const exited = once(child, 'exit');
      await once(child.stdout, 'data');
      await setTimeout(delay);
      child.kill('SIGKILL');
      assert.deepEqual(await exited, [null, 'SIGKILL']);
      assert.deepEqual([await engine.recover(), recoveries.flatMap(({ problems }) => problems)], [{ ok: true }, []]);
      assert.deepEqual(readEverything(root), states[(await engine.next('undo')) ? 1 : 0], `after ${delay} ms`);
    }
    assert.ok(recoveries.length > 0);
  });

  it('a file that was edited since is left alone and named, and its original kept', async () => {
    const { root, store, engine, recoveries } = await setUp('apply');
    await die(root, store, 'apply', 'done');
    writeTree(root, { shrinks: 'typed after the crash' });
    await engine.recover();
    assert.deepEqual(readTree(root), { ...mixedTree, shrinks: 'typed after the crash' });
    const [, kept] = /shrinks' was not put back: it has been edited since. Its original is kept at '(.*)'/.exec(
      recoveries[0].problems[0].message,
    );
    assert.equal(fs.readFileSync(kept, 'utf8'), mixedTree.shrinks);
  });

  it('a file that looks half written is put back, and what it held is kept', async () => {
    const { root, store, engine, recoveries } = await setUp('apply');
    await die(root, store, 'apply', 'done');
    const half = `Ss${'S'.repeat(98)}`;
    writeTree(root, { shrinks: half });
    await engine.recover();
    assert.deepEqual(
      [readTree(root), recoveries[0].tornCopies.map((copy) => fs.readFileSync(copy, 'utf8'))],
      [mixedTree, [half]],
    );
  });

  it('a journal that is cut short is set aside, with a message, and changes go on', async () => {
    const { root, store, engine, recoveries, perform } = await setUp('apply');
    await die(root, store, 'apply', 20);
    fs.truncateSync(store.fileOf((await store.list())[0]), 200);
    await engine.recover();
    assert.match(recoveries[0].problems[0].message, /damaged or cut short.*the journal is kept at/);
    assert.deepEqual(await perform(partsIn(root).create('next', '')), { ok: true });
  });

  it("one window waits for another's work while that lives, be it suspended, and recovers it only once that has died", async () => {
    const { root, store, engine, recoveries } = await setUp('apply');
    Object.assign(limits, { lockExpiryMs: 100 });
    const other = spawn(process.execPath, [program, root, store.folder, 'apply', 'hang']);
    await once(other.stdout, 'data');
    const midway = readEverything(root);
    assert.notDeepEqual(midway, states[0]);
    if (process.platform !== 'win32') other.kill('SIGSTOP');
    const recovered = engine.recover();
    await setTimeout(1000);
    assert.deepEqual([readEverything(root), recoveries], [midway, []]);
    other.kill('SIGKILL');
    await recovered;
    assert.deepEqual([readEverything(root), recoveries.length], [states[0], 1]);
  });
});
