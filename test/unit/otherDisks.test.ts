import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { LocalHistory } from '../../src/core/changes/journal/history';
import { deleteAsAgreed } from '../../src/core/folders/operations/deleting';
import { limits } from '../../src/core/limits';
import { fromSystemError } from '../../src/core/storage/errors';
import { NodeDisk } from '../../src/core/storage/nodeDisk';
import { NodeWatcher } from '../../src/core/storage/nodeWatcher';
import { RescueStore } from '../../src/core/storage/rescueStore';
import { windowsDisk } from '../../src/core/storage/windowsDisk';
import { needs } from '../support/abilities';
import { createEngine, mixedChange, noEditors, partsIn } from '../support/engine';
import { eventually } from '../support/eventually';
import { readEverything, readTree, tempFolder, writeTree } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { buildProgram } from '../support/program';
import { closeTrees, diskWith, openTree } from '../support/trees';

const ok = { ok: true };
const systemError = (code) => Object.assign(new Error(code), { code });
const failing = (code, location) => Promise.reject(fromSystemError(systemError(code), location));
const real = { ...limits };
afterEach(closeTrees);

describe('A file that another program holds', () => {
  afterEach(() => Object.assign(limits, real));

  it('for a moment is tried again, at every step', async () => {
    const [root, reference] = [tempFolder(mixedTree), tempFolder(mixedTree)];
    const tried = new Set();
    const heldOnce =
      (name, code) =>
      (call, location, ...rest) =>
        tried.has(name + location) ? call(location, ...rest) : (tried.add(name + location), failing(code, location));
    const codes = { readFile: 'EBUSY', overwriteFile: 'EBUSY', createFile: 'EPERM', move: 'EPERM', remove: 'EACCES' };
    const disk = windowsDisk(
      diskWith(Object.fromEntries(Object.entries(codes).map(([name, code]) => [name, heldOnce(name, code)]))),
    );
    await createEngine().perform(...mixedChange(reference));
    assert.deepEqual(
      [await createEngine({ disk }).perform(...mixedChange(root)), readEverything(root)],
      [ok, readEverything(reference)],
    );
  });

  it('for a moment is tried again if it is the record', async () => {
    const root = tempFolder({ f: '' });
    const { rename } = fs.promises;
    let calls = 0;
    fs.promises.rename = (...args) => (calls++ % 3 < 2 ? Promise.reject(systemError('EBUSY')) : rename(...args));
    const result = await createEngine()
      .perform(partsIn(root).text('f', 0, 0, 'x'))
      .finally(() => (fs.promises.rename = rename));
    assert.deepEqual([result, readTree(root), calls], [ok, { f: 'x' }, 6]);
  });

  it('for long is named, with the likely cause', async () => {
    Object.assign(limits, { busyFileMs: 50 });
    const root = tempFolder(['a', 'b']);
    const { text, move } = partsIn(root);
    const { problems } = await createEngine({
      disk: windowsDisk(diskWith({ move: (_, from) => failing('EPERM', from) })),
    }).perform(text('b', 0, 0, '!'), move('a', 'c'));
    assert.match(problems[0].message, /a' is in use by another program, such as a virus scanner.*Close that program/);
    assert.deepEqual(readTree(root), { a: 'a', b: 'b' });
  });

  describe('and whose name outlasts its delete', () => {
    function setUp() {
      const root = tempFolder({ 'd/held': 'only copy' });
      const held = path.join(root, 'd', 'held');
      const disk = diskWith({
        remove: async (call, location, recursive) => location === held || call(location, recursive),
      });
      const world = createEngine({ disk });
      const deleted = () => new LocalHistory(world.store, disk.paths).deletedBelow(root);
      return { root, ...world, ...partsIn(root), deleted, letGo: () => fs.rmSync(held) };
    }

    it('is deleted, and comes back by Undo', async () => {
      const { root, perform, engine, remove, letGo } = setUp();
      assert.deepEqual(await perform(remove('d/held')), ok);
      letGo();
      assert.deepEqual([await engine.reverse('undo'), readTree(root)], [ok, { 'd/held': 'only copy' }]);
    });

    it('goes with its folder if it is let go soon', async () => {
      const { root, perform, engine, remove, letGo, disk } = setUp();
      let tries = 0;
      diskWith({ remove: (call, ...args) => (++tries === 4 && letGo(), call(...args)) }, disk);
      assert.deepEqual([await perform(remove('d')), readTree(root)], [ok, {}]);
      assert.deepEqual([await engine.reverse('undo'), readTree(root)], [ok, { 'd/held': 'only copy' }]);
    });

    it('stays in the history if the change then fails, which says so', async () => {
      Object.assign(limits, { busyFileMs: 50 });
      const { perform, remove, letGo, deleted, store, disk } = setUp();
      const { problems } = await perform(remove('d'));
      assert.match(problems[0].message, /held' is in use by another program/);
      assert.match(
        problems[1].message,
        /held' was not put back: it will go once the program that holds it open lets go. Its original is kept/,
      );
      letGo();
      assert.deepEqual((await new LocalHistory(store, disk.paths).read(await deleted())).map(String), ['only copy']);
    });
  });

  it('in earnest, while it is deleted, is recoverable', async () => {
    const root = tempFolder({ held: 'only copy' });
    const { perform, engine } = createEngine();
    const reader = fs.openSync(`${root}/held`, 'r');
    assert.deepEqual(await perform(partsIn(root).remove('held')).finally(() => fs.closeSync(reader)), ok);
    await engine.flushed;
    assert.deepEqual([readTree(root), await engine.reverse('undo'), readTree(root)], [{}, ok, { held: 'only copy' }]);
  });
});

describe('A spare copy that cannot be removed, since its link is to a file that is held open,', () => {
  it('fails neither its own operation nor the next, and goes when it can', async () => {
    const root = tempFolder({ held: 'only copy', 'spares/1-old/link': '' });
    let isHeld = true;
    const notEmpty = (location) =>
      Promise.reject(fromSystemError(Object.assign(new Error(), { code: 'ENOTEMPTY' }), location));
    const disk = diskWith({ remove: (real, ...args) => (isHeld ? notEmpty(args[0]) : real(...args)) });
    const store = new RescueStore(disk, path.join(root, 'spares'));
    await (await store.keep(path.join(root, 'held'))).discard();
    await assert.rejects(store.drop(Infinity), /is not empty/);
    isHeld = false;
    await store.drop(Infinity);
    assert.deepEqual(readTree(root), { held: 'only copy' });
  });
});

describe('Where the user was told "trash", and the disk has none,', () => {
  for (const [how, call] of [
    ['a delete', 'perform'],
    ['a delete that is too large for undo', 'performUnrecorded'],
  ]) {
    for (const agrees of [false, true]) {
      it(`${how} asks first, and ${agrees ? 'goes on after a yes' : 'stops at a no'}`, async () => {
        const root = tempFolder(['share/x']);
        const { engine, disk } = createEngine({ editors: noEditors() });
        const asked = [];
        const host = {
          perform: (parts) => engine[call]({ name: 'Delete', parts }),
          withoutTrash: async (location) => (asked.push([location, readTree(root)]), agrees),
        };
        const location = path.join(root, 'share');
        assert.deepEqual(
          [
            await deleteAsAgreed(disk, [{ kind: 'delete', location, trash: 'only', confirmed: true }], host),
            asked,
            readTree(root),
          ],
          [agrees, [[location, { 'share/x': 'share/x' }]], agrees ? {} : { 'share/x': 'share/x' }],
        );
      });
    }
  }
});

describe('On Windows', () => {
  it('the reparse points of OneDrive are ordinary folders, to which ignore rules apply', async () => {
    const root = tempFolder({ 't/.gitignore': 'node_modules/\n', 't/node_modules/x': '', 't/src/y': '' });
    const asLink = ({ name }) => ({ name, isFile: () => false, isDirectory: () => false, isSymbolicLink: () => true });
    const disk = windowsDisk(diskWith({ readDirectory: async (call, location) => (await call(location)).map(asLink) }));
    const { names } = await openTree(root, { f: { target: 't', flatten: true } }, { services: { disk } });
    assert.deepEqual(await names('f'), ['.gitignore', 'y']);
  });

  it('a deleted junction comes back as one, without a privilege, and is redone', async function () {
    needs(this, 'symbolic links');
    const target = tempFolder();
    const root = tempFolder({ junction: { link: target } });
    const createLink = (call, location, to, kind) =>
      kind === 'junction' ? call(location, to + path.sep, kind) : failing('EPERM', location);
    const { perform, engine } = createEngine({ disk: windowsDisk(diskWith({ createLink })) });
    assert.deepEqual([await perform(partsIn(root).remove('junction')), await engine.reverse('undo')], [ok, ok]);
    assert.deepEqual(
      [fs.realpathSync(`${root}/junction`), await engine.reverse('redo'), readTree(root)],
      [target, ok, {}],
    );
  });

  it('nothing inside a workspace folder is held by a watch, so its folders can be renamed', async function () {
    needs(this, 'recursive watches');
    const root = tempFolder(['app/src/x']);
    const { watch } = fs;
    const held = new Set();
    // Linux's Node makes a recursive watch of further ones, which Windows does not.
    fs.watch = (folder, options, ...rest) => (
      new Error().stack.split('\n')[2].includes('startWatching') && held.add(folder),
      watch(folder, options, ...rest)
    );
    try {
      const disk = new NodeDisk(new NodeWatcher(true, () => [root]));
      const { names } = await openTree(root, { f: { target: 'app/src', flatten: true } }, { services: { disk } });
      assert.deepEqual([await names('f'), [...held].filter((folder) => folder.startsWith(root))], [['x'], [root]]);
      await eventually(async () => {
        writeTree(root, ['app/src/y']);
        assert.deepEqual(await names('f'), ['x', 'y']);
      });
    } finally {
      fs.watch = watch;
    }
  });
});

describe('Where the system drops reports without a sign,', () => {
  it('folders and targets mend themselves once they are doubted', async () => {
    const root = tempFolder(['t/deep/old']);
    const watcher = Object.assign(new NodeWatcher(false), { watch: () => ({ dispose() {} }) });
    const entries = { f: { target: 't', flatten: true }, late: { target: 'late' } };
    const { names } = await openTree(root, entries, { services: { disk: new NodeDisk(watcher) } });
    await Promise.allSettled([names('f'), names('late')]);
    writeTree(root, ['t/deep/new', 'late/x']);
    assert.deepEqual(await names('f'), ['old']);
    watcher.doubt();
    await eventually(async () => assert.deepEqual([await names('f'), await names('late')], [['new', 'old'], ['x']]));
  });
});

describe('In Electron, whose fs takes an .asar archive for a folder,', () => {
  it('a copy of one, and the undo of its delete, are files', () => {
    const root = tempFolder({ 'app.asar': 'archive' });
    execFileSync(process.execPath, [buildProgram('electronEngine'), root]);
    assert.deepEqual(readTree(root), { 'app.asar': 'archive', 'copy.asar': 'archive' });
  });
});
