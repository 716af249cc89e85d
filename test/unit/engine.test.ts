import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { RecordStore } from '../../src/core/changes/journal/recordStore';
import { FileOperations } from '../../src/core/folders/operations/fileOperations';
import { limits } from '../../src/core/limits';
import { ResourceError } from '../../src/core/storage/errors';
import { stampOf } from '../../src/core/util/stamps';
import { needs, withLinksIfAble } from '../support/abilities';
import { authorOf, createEngine, mixedChange, partsIn } from '../support/engine';
import { readEverything, readTree, slashed, tempFolder, writeTree } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { runsOf } from '../support/runs';
import { diskWith } from '../support/trees';

const ok = { ok: true };
const kinds = (result, root) =>
  result.problems.map(({ kind, location }) => `${kind} ${slashed(location?.slice(root.length + 1) ?? '')}`);
function setUp(files, overrides = {}) {
  const root = tempFolder(files);
  return { root, ...partsIn(root), ...createEngine(overrides) };
}

describe('A change', () => {
  it('runs its parts in order, is undone exactly and is redone', async () => {
    const { root, perform, engine } = setUp(mixedTree);
    fs.chmodSync(`${root}/gone/z`, 0o751);
    const before = readEverything(root);
    assert.deepEqual(await perform(...mixedChange(root)), ok);
    const after = readEverything(root);
    const copied = (folder, x) =>
      withLinksIfAble({ [`${folder}/x`]: x, [`${folder}/sub/y`]: 'Y', [`${folder}/link`]: { link: 'x' } });
    const [original, edited] = ['X'.repeat(5000), `${'X'.repeat(10)}edited${'X'.repeat(4980)}`];
    assert.deepEqual(after.files, {
      a: 'BBBB!',
      b: 'longerAAA',
      gone: 'now a file',
      shrinks: `Ss${'S'.repeat(9)}`,
      ...copied('renamed', edited),
      ...copied('new/place/dir', original),
    });
    for (let round = 0; round < 2; round++) {
      assert.deepEqual([await engine.reverse('undo'), readEverything(root)], [ok, before]);
      assert.deepEqual([await engine.reverse('redo'), readEverything(root)], [ok, after]);
    }
  });

  it('treats every name of a file as one, and keeps its links and mode', async function () {
    needs(this, 'symbolic links');
    const { root, perform, text } = setUp({ 'd/f': 'abc', link: { link: 'd/f' }, via: { link: 'd' } });
    fs.linkSync(`${root}/d/f`, `${root}/hard`);
    fs.chmodSync(`${root}/d/f`, 0o750);
    const { modes } = readEverything(root);
    assert.deepEqual(await perform(text('link', 0, 0, '1'), text('via/f', 1, 0, '2'), text('hard', 2, 0, '3')), ok);
    assert.deepEqual(readEverything(root), {
      modes,
      files: { 'd/f': '123abc', hard: '123abc', link: { link: 'd/f' }, via: { link: 'd' } },
    });
  });

  it('keeps the edits of a hard link whose other name is deleted', async () => {
    const { root, perform, text, remove } = setUp({ a: 'x' });
    fs.linkSync(`${root}/a`, `${root}/b`);
    assert.deepEqual(
      [await perform(text('a', 0, 0, '1'), text('b', 0, 0, '2'), remove('a')), readTree(root)],
      [ok, { b: '21x' }],
    );
  });

  it('does not copy a folder without a file whose name is not valid UTF-8', async function () {
    needs(this, 'names that are not UTF-8');
    const { root, perform, copy } = setUp(['d/ok']);
    fs.writeFileSync(Buffer.from(`${root}/d/caf\xe9`, 'latin1'), '');
    assert.match((await perform(copy('d', 'e'))).problems[0].message, /not valid UTF-8/);
  });

  it('replaces nothing without the journal, though it deletes what is too large for that', async () => {
    const { root, remove, move, disk, engine } = setUp(['b/precious', 'b/huge', 'a']);
    fs.truncateSync(`${root}/b/huge`, limits.changeBytes + 1);
    const files = new FileOperations({
      disk,
      perform: (change) => engine.perform(change),
      performUnrecorded: (change) => engine.performUnrecorded(change),
    });
    await assert.rejects(files.run('Replace', [remove('b'), move('a', 'b')]), /nothing was replaced/);
    assert.ok(fs.existsSync(`${root}/b/precious`));
    await files.run('Delete', [remove('b')]);
    assert.deepEqual(readTree(root), { a: 'a' });
  });

  it('renames by case alone', async function () {
    needs(this, 'case-only renames');
    const { root, perform, move } = setUp({ readme: 'x' });
    assert.deepEqual([await perform(move('readme', 'README')), readTree(root)], [ok, { README: 'x' }]);
  });

  it('reports all its problems together, and writes nothing', async () => {
    const { root, perform, text, create, remove, move, copy } = setUp([
      'fine',
      'edited',
      'touched',
      'locked',
      'taken',
      'd/x',
    ]);
    const stamped = (name) => ({ ...text(name, 0, 1, 'x'), stamp: stampOf(name) });
    fs.writeFileSync(`${root}/edited`, 'EDITED');
    fs.utimesSync(`${root}/touched`, 1, 1);
    fs.chmodSync(`${root}/locked`, 0o444);
    const before = readEverything(root);
    const result = await perform(
      text('fine', 0, 1, 'x'),
      stamped('edited'),
      stamped('touched'),
      text('locked', 0, 1, 'x'),
      remove('nope'),
      create('taken', ''),
      move('fine', 'taken/x'),
      copy('d', 'd/in'),
      text('d/x', 9, 9, ''),
    );
    assert.deepEqual(kinds(result, root), [
      'stale edited',
      'missing nope',
      'occupied taken',
      'occupied taken',
      'invalid d',
      'invalid d/x',
      'readOnly locked',
    ]);
    assert.deepEqual(readEverything(root), before);
  });

  it('checks again just before writing', async () => {
    const meddlings = [
      ['shrinks', 'T'.repeat(100)],
      ['t', 'mine'],
      ['gone/new', 'mine'],
      ['gone/z', 'z'],
      ['new/place/dir', 'mine'],
    ];
    for (const [name, content] of meddlings) {
      const around = (_, write) => (writeTree(root, { [name]: content }), write());
      const { root, perform } = setUp(mixedTree, { around });
      assert.equal((await perform(...mixedChange(root))).ok, false);
      assert.deepEqual(readTree(root), { ...mixedTree, [name]: content });
    }
  });

  const writes = ['overwriteFile', 'createFile', 'createLink', 'createDirectory', 'setMode', 'move', 'remove'];
  /** Fails the calls that write whose number passes the test; if `late`, after an overwrite has done its work. */
  function failing(fails, late = false) {
    let calls = 0;
    const fail =
      (name) =>
      async (real, ...args) => {
        if (!fails(++calls)) return real(...args);
        if (late && (name === 'overwriteFile' || name === 'move' || name === 'remove')) await real(...args);
        throw new ResourceError('Unavailable', 'Injected.');
      };
    return diskWith(Object.fromEntries(writes.map((name) => [name, fail(name)])));
  }

  it('leaves the tree as it was, whichever step fails', async () => {
    for (const late of [false, true]) {
      for (let step = 1; ; step++) {
        const { root, perform, store } = setUp(mixedTree, { disk: failing((call) => call === step, late) });
        const before = readEverything(root);
        const result = await perform(...mixedChange(root));
        if (result.ok) {
          assert.ok(step > 20);
          break;
        }
        assert.deepEqual(
          [result.problems.map(({ message }) => message), readEverything(root), await store.list()],
          [['Injected.'], before, []],
        );
      }
    }
  });

  it('keeps the originals and says where, if the rollback fails too', async () => {
    const { root, perform, remove, create } = setUp({ precious: 'only copy' }, { disk: failing((call) => call > 1) });
    const { problems } = await perform(remove('precious'), create('new', ''));
    const [, kept] = /precious' was not put back: Injected. Its original is kept at '(.*)'/.exec(problems[1].message);
    assert.deepEqual([fs.readFileSync(kept, 'utf8'), readTree(root)], ['only copy', {}]);
  });

  it('waits for the one before it, and can be cancelled until it writes', async () => {
    const { root, perform, engine, text } = setUp({ f: '' });
    const cancel = new AbortController();
    const all = [
      perform(text('f', 0, 0, 'a')),
      engine.perform(authorOf([text('f', 0, 0, 'X')]), cancel),
      perform(text('f', 1, 0, 'b')),
    ];
    cancel.abort();
    assert.deepEqual(
      (await Promise.all(all)).map((result) => result.problems?.[0].kind),
      [undefined, 'cancelled', undefined],
    );
    assert.deepEqual(readTree(root), { f: 'ab' });
  });

  it('refuses what is too large to be undone', async () => {
    const { root, perform, remove } = setUp({ 'd/huge': '' });
    fs.truncateSync(`${root}/d/huge`, limits.changeBytes + 1);
    assert.deepEqual(kinds(await perform(remove('d')), root), ['tooLarge d']);
  });

  it('moves between devices by copy and delete', async () => {
    const statLink = async (real, location) => ({
      ...(await real(location)),
      device: String(slashed(location).includes('/usb')),
    });
    const { root, perform, engine, move } = setUp(
      { 'd/x': 'X', 'usb/': '' },
      { disk: diskWith({ statLink, move: () => assert.fail('No rename crosses devices.') }) },
    );
    assert.deepEqual([await perform(move('d', 'usb/d')), readTree(root)], [ok, { 'usb/d/x': 'X' }]);
    assert.deepEqual([await engine.reverse('undo'), readTree(root)], [ok, { 'd/x': 'X' }]);
  });

  it('does what a naive model does, and undo is its inverse', () => {
    const name = fc
      .array(fc.constantFrom('a', 'b', 'c'), { minLength: 1, maxLength: 2 })
      .map((names) => names.join('/'));
    const step = fc.tuple(fc.constantFrom('text', 'text', 'create', 'remove', 'move', 'move', 'copy'), name, name);
    return fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 25, size: 'max' }), async (steps) => {
        const start = { 'a/a': 'one', 'a/b': 'two', b: 'three' };
        const { root, perform, engine, ...build } = setUp(start);
        // The model is a second folder, changed by plain calls. A step that it cannot take is left out.
        const model = tempFolder(start);
        const parts = steps.flatMap(([kind, one, other], index) => {
          const [from, to] = [`${model}/${one}`, `${model}/${other}`];
          const free = (location) =>
            !fs.existsSync(location) &&
            fs.statSync(`${location}/..`.replace(/\/\w\/\.\.$/, ''), { throwIfNoEntry: false })?.isFile() !== true;
          if (kind === 'create')
            return free(from) ? (writeTree(model, { [one]: `new${index}` }), build.create(one, `new${index}`)) : [];
          if (!fs.existsSync(from)) return [];
          if (kind === 'remove') return (fs.rmSync(from, { recursive: true }), build.remove(one));
          if (kind === 'text') {
            if (!fs.statSync(from).isFile()) return [];
            fs.writeFileSync(from, fs.readFileSync(from, 'utf8').replace(/^(.)./, `$1<${index}>`));
            return build.text(one, 1, 1, `<${index}>`);
          }
          if (!free(to) || to.startsWith(`${from}/`)) return [];
          fs.cpSync(from, to, { recursive: true });
          if (kind === 'move') fs.rmSync(from, { recursive: true });
          return build[kind](one, other);
        });
        const before = readEverything(root);
        assert.deepEqual([await perform(...parts), readEverything(root)], [ok, readEverything(model)]);
        if (parts.length === 0) return;
        assert.deepEqual([await engine.reverse('undo'), readEverything(root)], [ok, before]);
        assert.deepEqual([await engine.reverse('redo'), readEverything(root)], [ok, readEverything(model)]);
      }),
      { seed: 10, numRuns: runsOf(150) },
    );
  });
});

describe('Undo', () => {
  it('names every file whose later work is in the way, and changes nothing', async () => {
    const { root, perform, engine, text, create, remove, move } = setUp(['edited', 'fine', 'deleted', 'moved']);
    await perform(
      text('edited', 0, 1, 'X'),
      text('fine', 0, 1, 'X'),
      create('made', 'x'),
      remove('deleted'),
      move('moved', 'there'),
    );
    writeTree(root, { edited: 'Ydited', made: 'y', deleted: 'new', moved: 'new' });
    const before = readTree(root);
    assert.deepEqual(kinds(await engine.reverse('undo'), root).sort(), [
      'occupied deleted',
      'occupied moved',
      'stale edited',
      'stale made',
    ]);
    assert.deepEqual(readTree(root), before);
  });

  it('carries later edits back with a moved file, and leaves a made folder that has gained a file', async () => {
    const { root, perform, engine, move, copy } = setUp(['f', 'd/x']);
    await perform(move('f', 'g'), copy('d', 'e'));
    writeTree(root, { g: 'later', 'e/mine': 'mine' });
    assert.deepEqual(
      [await engine.reverse('undo'), readTree(root)],
      [ok, { f: 'later', 'd/x': 'd/x', 'e/mine': 'mine' }],
    );
  });

  it('goes back in order, in a new process too, and only in its own workspace', async () => {
    const { root, perform, store, text } = setUp({ f: '' });
    for (const letter of 'abc') await perform(text('f', 0, 0, letter));
    assert.match(
      (await createEngine({ store, scope: () => ['other'] }).engine.reverse('undo')).problems[0].message,
      /no refactoring to undo/,
    );
    const next = createEngine({ store: new RecordStore(store.folder) });
    const seen = [];
    for (const direction of ['undo', 'undo', 'redo', 'undo', 'undo', 'undo', 'redo'])
      seen.push((await next.engine.reverse(direction)).ok && readTree(root).f);
    assert.deepEqual(seen, ['ba', 'a', 'ba', 'a', '', false, 'a']);
    await next.perform(text('f', 0, 0, 'z'));
    assert.equal((await next.engine.reverse('redo')).ok, false);
  });

  it('leaves permissions that were set since', async function () {
    needs(this, 'POSIX modes');
    const { root, perform, engine } = setUp(['f']);
    await perform({ kind: 'mode', location: path.join(root, 'f'), executable: true });
    fs.chmodSync(`${root}/f`, 0o700);
    assert.deepEqual(
      [kinds(await engine.reverse('undo'), root), fs.statSync(`${root}/f`).mode & 0o777],
      [['stale f'], 0o700],
    );
  });

  it('is bounded by age and by size', async () => {
    const { perform, store, text } = setUp({ f: '' });
    for (const letter of 'abcd') await perform(text('f', 0, 0, letter));
    const [a, b, c, d] = await store.list();
    await store.prune([a, b, c, d], a.id + limits.historyDays * 86_400_000 + 1);
    assert.deepEqual(await store.list(), [b, c, d]);
    await store.prune([b, await store.rename(c, { size: limits.historyBytes }), d]);
    assert.deepEqual(await store.list(), [d]);
  });

  it('refuses a record that is cut short, damaged or newer, and can pass over it', async () => {
    const { root, perform, store, engine, text } = setUp({ f: 'text' });
    await perform(text('f', 0, 0, '1'));
    await perform(text('f', 0, 0, '2'));
    const file = store.fileOf((await store.list())[1]);
    const whole = fs.readFileSync(file, 'latin1');
    const spoilt = [
      ...[0, 10, 60, 150, whole.length - 1].map((length) => whole.slice(0, length)),
      whole.replace(/text$/, 'test'),
    ];
    for (const content of [...spoilt, whole.replace('record 2', 'record 3')]) {
      fs.writeFileSync(file, content, 'latin1');
      assert.match(
        (await engine.reverse('undo')).problems[0].message,
        spoilt.includes(content) ? /damaged or cut short/ : /newer Refold/,
      );
    }
    await engine.forget((await engine.next('undo')).id);
    writeTree(root, { f: '1text' });
    assert.deepEqual([await engine.reverse('undo'), readTree(root)], [ok, { f: 'text' }]);
  });

  it('keeps a store that only its owner can read', async function () {
    needs(this, 'POSIX modes');
    const { perform, store, text } = setUp({ f: 'secret' });
    await perform(text('f', 0, 0, '1'));
    assert.deepEqual(
      Object.values(readEverything(store.folder).modes).filter((mode) => mode & 0o077),
      [],
    );
  });
});
