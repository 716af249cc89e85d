import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { RecordStore } from '../../src/core/changes/journal/recordStore';
import { recheck } from '../../src/core/preview/recheck';
import { needs, onOwnVolume } from '../support/abilities';
import { createEngine, mixedChange, partsIn, propose } from '../support/engine';
import { eventually } from '../support/eventually';
import { readEverything, readTree, tempFolder } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { buildProgram } from '../support/program';
import { closeTrees, diskWith, openTree } from '../support/trees';
import { replaceIn } from '../support/search';

const crowd = (folder) => Array.from({ length: 10_000 }, (_, index) => `${folder}/${index % 100}/f${index}`);

/** The real disk, on which `disturb` runs just before the n-th of these calls. */
function disturbed(call, nth, disturb) {
  let calls = 0;
  return diskWith({ [call]: (real, ...args) => (++calls === nth && disturb(), real(...args)) });
}

describe('When 10,000 files appear and 10,000 vanish', function () {
  this.timeout(0);
  afterEach(closeTrees);

  it('during a scan, the list ends up with those that are there', async () => {
    const root = tempFolder(crowd('t/old'));
    const disk = disturbed('readDirectory', 60, () => {
      for (const name of crowd('t/old')) fs.renameSync(`${root}/${name}`, `${root}/${name}-new`);
    });
    const { files } = await openTree(root, { f: { target: 't', flatten: true } }, { services: { disk } });
    const expected = crowd('t/old').map((name) => `${name}-new`);
    await eventually(async () => assert.deepEqual(Object.values(await files('f')).sort(), expected.sort()));
  });

  it('under a preview, each lost file is marked, and the rest can be applied', async () => {
    const root = tempFolder([...crowd('t'), 'stays']);
    const world = createEngine();
    const parts = [...crowd('t'), 'stays'].map((name) => partsIn(root).text(name, 0, 0, '!'));
    const proposal = await propose(world, parts);
    fs.renameSync(`${root}/t`, `${root}/elsewhere`);
    const marked = [...(await recheck(proposal, new Set(proposal.items), new AbortController().signal)).keys()];
    assert.deepEqual([marked.length, [...new Set(marked.map(({ problem }) => problem.kind))]], [10_000, ['missing']]);
    assert.equal((await world.perform(...(await proposal.ticked()).parts)).problems.length, 10_000);
    assert.deepEqual(await world.perform(...(await proposal.ticked(({ problem }) => !problem)).parts), { ok: true });
    assert.deepEqual(
      [fs.readdirSync(root), fs.readFileSync(`${root}/stays`, 'utf8')],
      [['elsewhere', 'stays'], '!stays'],
    );
  });

  it('during an apply, the change is taken back, and the newcomers are spared', async () => {
    const root = tempFolder(['first', 'doomed/known', ...crowd('outside')]);
    const disk = disturbed('createFile', 1, () => fs.renameSync(`${root}/outside`, `${root}/doomed/arrived`));
    const { text, create, remove } = partsIn(root);
    const refused = await createEngine({ disk }).perform(create('new', ''), remove('doomed'));
    assert.match(refused.problems[0].message, /arrived' has changed/);
    const tree = readTree(root);
    assert.deepEqual([tree.new, tree['doomed/known'], Object.keys(tree).length], [undefined, 'doomed/known', 10_002]);

    fs.renameSync(`${root}/doomed/arrived`, `${root}/outside`);
    const vanishing = disturbed('overwriteFile', 1, () => fs.rmSync(`${root}/outside`, { recursive: true }));
    const parts = ['first', ...crowd('outside')].map((name) => text(name, 0, 0, '!'));
    const { problems } = await createEngine({ disk: vanishing }).perform(...parts);
    assert.match(problems[0].message, /does not exist/);
    assert.deepEqual(readTree(root), { first: 'first', 'doomed/known': 'doomed/known' });
  });
});

describe('On a share that gives every file the same inode number', () => {
  const same = (stat) => ({ ...stat, identity: '1:1' });
  const disk = diskWith({ statLink: (real, ...args) => real(...args).then(same) });

  it('each edit goes to its own file', async () => {
    const root = tempFolder({ 'a/f': 'same', 'b/f': 'same' });
    const { text } = partsIn(root);
    await createEngine({ disk }).perform(text('a/f', 0, 0, '1'), text('b/f', 0, 0, '2'));
    assert.deepEqual(readTree(root), { 'a/f': '1same', 'b/f': '2same' });
  });

  it('Replace leaves no file out', async () => {
    const root = tempFolder({ a: 'x', b: 'x' });
    const files = [path.join(root, 'a'), path.join(root, 'b')];
    const { parts } = await replaceIn(createEngine({ disk }), { files, query: { find: 'x', replace: 'y' } });
    assert.deepEqual(
      parts.map(({ location }) => location),
      files,
    );
  });
});

describe('A full disk', () => {
  const full = () => Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' });

  it('under the journal stops the change before its first write', async () => {
    const root = tempFolder(mixedTree);
    const { perform, store } = createEngine();
    const { open } = fs.promises;
    fs.promises.open = async (...args) => Object.assign(await open(...args), { sync: () => Promise.reject(full()) });
    const { problems } = await perform(...mixedChange(root)).finally(() => (fs.promises.open = open));
    assert.match(problems[0].message, /records' cannot be written: the disk is full/);
    assert.deepEqual([readTree(root), await store.list()], [mixedTree, []]);
  });

  for (const where of ['elsewhere', 'on the same volume']) {
    it(`of a real volume leaves no trace of an apply or an undo, with the journal ${where}`, function () {
      needs(this, 'a volume of its own');
      const volume = tempFolder();
      const store = where === 'elsewhere' ? tempFolder() : `${volume}/store`;
      const program = [process.execPath, buildProgram('crowdedEngine'), volume, store];
      const { apply, undo } = JSON.parse(
        execFileSync('unshare', [...onOwnVolume(volume), ...program], { encoding: 'utf8' }),
      );
      assert.ok(apply.length > 1);
      for (const message of [...apply, ...undo]) assert.match(message, /the disk is full\. Free some space/);
    });
  }
});

describe('For a user who is not root', () => {
  let program;
  before(function () {
    needs(this, 'POSIX users');
    program = buildProgram('hamperedEngine');
  });

  /** The problems of the mixed change, one a line. If there are any, it must have left no trace. */
  async function problemsWith(prepare, shell = '') {
    const [root, store] = [tempFolder(mixedTree), tempFolder({ 'records/': '' })];
    if (process.getuid() === 0) execFileSync('chown', ['-hR', '65534', root, store]);
    const before = readEverything(root);
    const fault = prepare(root, store) ?? '';
    const command = ['-c', `${shell} exec "$@"`, 'sh', process.execPath, program, root, store, fault];
    const { ok, problems } = JSON.parse(execFileSync('sh', command, { encoding: 'utf8' }));
    if (ok) return '';
    if (fault.startsWith(root)) fs.chmodSync(fault, before.modes[fault.slice(root.length + 1)]);
    assert.deepEqual([readEverything(root), await new RecordStore(store).list()], [before, []]);
    return problems.map(({ message }) => message).join('\n');
  }

  it('a disk that fills up at any write leaves the tree as it was', async () => {
    let write = 1;
    for (let message; (message = await problemsWith(() => String(write))); write++)
      assert.match(message, /^.*the disk is full\. Free some space.*$/);
    assert.ok(write > 5);
  });

  it('a folder that is barred in mid-apply leaves the tree as it was', async () =>
    assert.match(await problemsWith((root) => path.join(root, 'gone/deep')), /^.*gone.* permission denied.*$/));

  it('a barred journal stops the change before its first write', async () =>
    assert.match(
      await problemsWith((_, store) => fs.chmodSync(`${store}/records`, 0o500)),
      /records.* permission denied/,
    ));

  it('so does a journal that the system cuts short', async () =>
    assert.match(await problemsWith(() => undefined, 'ulimit -f 4;'), /records' .*too large/));
});
