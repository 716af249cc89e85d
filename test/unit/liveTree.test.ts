import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { fromSystemError, ResourceError } from '../../src/core/storage/errors';
import { NodeDisk } from '../../src/core/storage/nodeDisk';
import { NodeWatcher } from '../../src/core/storage/nodeWatcher';
import { has, needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { slashed, tempFolder, writeTree } from '../support/files';
import { runsOf } from '../support/runs';
import { closeTrees, diskWith, openTree } from '../support/trees';

const flat = { f: { target: 't', flatten: true } };
const numbered = (count, name) => Array.from({ length: count }, (_, index) => name(index));

describe('A flattened folder', () => {
  afterEach(closeTrees);

  it('follows creates, deletes and renamed folders, and still watches below the new name', async () => {
    const root = tempFolder(['t/a/deep/x', 't/b/y']);
    const { files } = await openTree(root, flat);
    assert.deepEqual(await files('f'), { x: 't/a/deep/x', y: 't/b/y' });
    fs.renameSync(`${root}/t/a`, `${root}/t/c`);
    fs.rmSync(`${root}/t/b/y`);
    writeTree(root, ['t/1/2/3/z']);
    await eventually(async () => assert.deepEqual(await files('f'), { 'x (c-deep)': 't/c/deep/x', z: 't/1/2/3/z' }));
    writeTree(root, ['t/c/deep/v', 't/1/2/3/w']);
    await eventually(async () => assert.deepEqual(Object.keys(await files('f')).sort(), ['v', 'w', 'x (c-deep)', 'z']));
  });

  it('reads only the folder that changed', async () => {
    const root = tempFolder(numbered(50, (index) => `t/d${index}/f${index}`));
    const read = [];
    const disk = diskWith({ readDirectory: (real, location) => (read.push(location), real(location)) });
    const { names } = await openTree(root, flat, { services: { disk } });
    await names('f');
    read.length = 0;
    writeTree(root, ['t/d7/new']);
    await eventually(async () => assert.ok((await names('f')).includes('new')));
    assert.deepEqual([...new Set(read)], [path.join(root, 't/d7')]);
  });

  it('reports a burst as one batch', async () => {
    const root = tempFolder(['t/a/0', 't/b/1']);
    const { names, batches } = await openTree(root, flat);
    await names('f');
    writeTree(
      root,
      numbered(500, (index) => `t/${index % 2 ? 'a' : 'b'}/n${index}`),
    );
    await eventually(() => assert.equal(batches.flat().length, 500));
    assert.equal(batches.length, 1);
  });

  it('catches up with a change made before a large tree was watched', async () => {
    const root = tempFolder(numbered(700, (index) => `t/d${index}/`));
    const { names } = await openTree(root, flat);
    await names('f');
    writeTree(
      root,
      numbered(700, (index) => `t/d${index}/f${index}`),
    );
    await eventually(async () => assert.equal((await names('f')).length, 700));
  });

  it('loses nothing when the system drops events', async () => {
    // The queue of events is one for all folders, and Wine takes longer for each file that a folder has.
    const root = tempFolder([...numbered(50, (index) => `t/busy${index}/`), 't/quiet/']);
    const { names } = await openTree(root, flat);
    await names('f');
    writeTree(root, [...numbered(10_000, (index) => `t/busy${index % 50}/${index}`), 't/quiet/last']);
    await eventually(async () => assert.equal((await names('f')).length, 10_001));
  });

  it('works with one recursive watch, as on Windows and macOS', async function () {
    needs(this, 'recursive watches');
    const root = tempFolder(['t/a/b/x']);
    const { names } = await openTree(root, flat, { services: { disk: new NodeDisk(new NodeWatcher(true)) } });
    await names('f');
    await eventually(async () => {
      fs.writeFileSync(`${root}/t/a/b/y`, '');
      assert.deepEqual(await names('f'), ['x', 'y']);
    });
  });

  it('keeps its names when its filters change, and gives them afresh on Refresh', async () => {
    const root = tempFolder(['t/a/x', 't/b/x', 't/c/y']);
    const { names, define, batches } = await openTree(root, flat);
    await names('f');
    const filtered = { f: { ...flat.f, exclude: ['b'] } };
    await define(filtered);
    assert.deepEqual(await names('f'), ['x (a)', 'y']);
    batches.length = 0;
    await define(filtered, true);
    assert.deepEqual(await names('f'), ['x', 'y']);
    assert.deepEqual(
      batches.flat().map(({ kind, path }) => `${kind} ${path.join('/')}`),
      ['added f/x', 'removed f/x (a)'],
    );
  });

  it('empties when its target goes, and fills when it is back', async () => {
    const root = tempFolder(['up/t/a/x']);
    const { names, folder } = await openTree(root, { f: { target: 'up/t', flatten: true } });
    await names('f');
    fs.renameSync(`${root}/up`, `${root}/away`);
    await eventually(async () => assert.deepEqual(await names('f'), []));
    assert.match((await folder('f')).problems[0], /up[\\/]t' does not exist/);
    writeTree(root, ['up/t/b/y']);
    await eventually(async () => assert.deepEqual(await names('f'), ['y']));
    assert.deepEqual((await folder('f')).problems, []);
  });

  it('follows symbolic links, live, and cuts loops', async function () {
    needs(this, 'symbolic links');
    const root = tempFolder({
      't/a/x': '',
      'out/y': '',
      'out/back': { link: '../t' },
      't/a/up': { link: '..' },
      't/self': { link: 'self' },
      't/dir': { link: '../out' },
      't/file': { link: 'a/x' },
      't/broken': { link: '../later' },
    });
    const { files, names, tree } = await openTree(root, flat);
    assert.deepEqual(await files('f'), { x: 't/a/x', y: 't/dir/y', file: 't/file' });
    assert.deepEqual(await tree.aliasesOf(path.join(root, 'out/y')), [['f', 'y']]);
    assert.deepEqual(await tree.aliasesOf(path.join(root, 't/a/x')), [
      ['f', 'x'],
      ['f', 'file'],
    ]);
    writeTree(root, ['out/z', 'later']);
    await eventually(async () => assert.deepEqual(await names('f'), ['broken', 'file', 'x', 'y', 'z']));
  });

  it('reports a folder that cannot be read, and shows the rest', async () => {
    const root = tempFolder(['t/locked/x', 't/open/y']);
    const denied = (location) =>
      Promise.reject(fromSystemError(Object.assign(new Error(), { code: 'EACCES' }), location));
    const disk = diskWith({
      readDirectory: (real, location) => (location.endsWith('locked') ? denied(location) : real(location)),
    });
    const { names, folder } = await openTree(root, flat, { services: { disk } });
    assert.deepEqual(await names('f'), ['y']);
    assert.match((await folder('f')).problems.join(), /t[\\/]locked' is not accessible: permission denied/);
  });

  it('reports a name that is not valid UTF-8', async function () {
    needs(this, 'names that are not UTF-8');
    const root = tempFolder(['t/ok']);
    fs.writeFileSync(Buffer.from(`${root}/t/caf\xe9`, 'latin1'), '');
    const { names, folder } = await openTree(root, flat);
    assert.deepEqual(await names('f'), ['ok']);
    assert.match((await folder('f')).problems.join(), /not valid UTF-8/);
  });

  it('says so when it cannot watch, and Refresh still mends it', async () => {
    const root = tempFolder(['t/x']);
    const watch = () => {
      throw new ResourceError('Unavailable', 'No watches left.');
    };
    const { names, folder, refresh } = await openTree(root, flat, { services: { disk: diskWith({ watch }) } });
    await names('f');
    assert.deepEqual((await folder('f')).problems, ['No watches left.']);
    writeTree(root, ['t/y']);
    await refresh();
    assert.deepEqual(await names('f'), ['x', 'y']);
  });

  it('stays unlisted after a cancelled scan, until Refresh', async () => {
    const root = tempFolder(['t/a/b/x']);
    let cancelling = true;
    const { names, refresh } = await openTree(root, flat, {
      services: { scanStarted: (scan) => cancelling && scan.cancel() },
    });
    await assert.rejects(names('f'), /was cancelled. Use Refresh/);
    cancelling = false;
    await assert.rejects(names('f'), /was cancelled/);
    await refresh();
    assert.deepEqual(await names('f'), ['x']);
  });

  it('lists exactly the files that an independent walk finds in node_modules', async () => {
    const root = path.resolve('node_modules');
    const walk = (folder) =>
      fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
        const location = path.join(folder, entry.name);
        const stat = entry.isSymbolicLink() ? fs.statSync(location, { throwIfNoEntry: false }) : entry;
        return stat?.isDirectory() ? walk(location) : stat ? slashed(path.relative(root, location)) : [];
      });
    const { files } = await openTree(root, { f: { target: '.', flatten: true, showIgnored: true } });
    const listed = Object.values(await files('f'));
    assert.ok(listed.length > 5000);
    assert.deepEqual(listed.sort(), walk(root).sort());
  });

  it('holds the same files as a fresh scan after random operations on disk', async () => {
    const place = fc
      .array(fc.constantFrom('a', 'b', 'c', 'x.o'), { minLength: 1, maxLength: 3 })
      .map((names) => names.join('/'));
    const operation = fc.tuple(
      fc.constantFrom('write', 'write', 'remove', 'rename', 'rename', 'link', 'ignore'),
      place,
      place,
    );
    const perform = (target, [kind, one, other]) => {
      if (kind === 'write') writeTree(target, [one]);
      if (kind === 'remove') fs.rmSync(path.join(target, one), { recursive: true });
      if (kind === 'rename') fs.renameSync(path.join(target, one), path.join(target, other));
      if (kind === 'link' && has('symbolic links')) fs.symlinkSync(path.join(target, other), path.join(target, one));
      if (kind === 'ignore') fs.writeFileSync(path.join(target, one, '.gitignore'), path.basename(other));
    };
    const entries = { f: { target: 't', flatten: true, exclude: ['*.o'] } };
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(operation, { maxLength: 12, size: 'max' }), { minLength: 4, maxLength: 4 }),
        async (bursts) => {
          const root = tempFolder(['t/a/a/a', 't/a/b/c', 't/b/c/a']);
          const live = await openTree(root, entries);
          await live.files('f');
          for (const burst of bursts) {
            for (const each of burst) {
              try {
                perform(path.join(root, 't'), each);
              } catch {
                // Many random operations are impossible, and change nothing.
              }
            }
            const expected = Object.values(await (await openTree(root, entries)).files('f')).sort();
            await eventually(async () => assert.deepEqual(Object.values(await live.files('f')).sort(), expected));
          }
          closeTrees();
        },
      ),
      { seed: 3, numRuns: runsOf(25), endOnFailure: true },
    );
  });
});
