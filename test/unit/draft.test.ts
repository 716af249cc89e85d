import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { RecordStore } from '../../src/core/changes/journal/recordStore';
import { limits } from '../../src/core/limits';
import { choicesOf, restoreChoices } from '../../src/core/preview/choices';
import { recheck } from '../../src/core/preview/recheck';
import { addMoves } from '../../src/core/refactorings/movePlan';
import { NodeDisk } from '../../src/core/storage/nodeDisk';
import { applyTicked, createEngine, partsIn, propose } from '../support/engine';
import { fakeEditors } from '../support/fakeEditors';
import { readTree, tempFolder, writeTree } from '../support/files';
import { addReplaceIn } from '../support/search';

const ok = { ok: true };
function setUp(files, overrides = {}) {
  const root = tempFolder(files);
  const world = createEngine(overrides);
  return { root, world, ...world, ...partsIn(root) };
}
const statesOf = (proposal) =>
  proposal.items.flatMap(({ ticks }) => ticks.map((tick) => Number(proposal.isOn(tick)))).join('');

describe('Unticking a part with a problem', () => {
  const cases = {
    'takes the edits of the file that it should have made along': [
      { 'cfg.txt': 'mine' },
      ({ create, text }) => [create('cfg.txt', 'mine'), text('cfg.txt', 0, 0, '!')],
    ],
    'takes the delete of the folder that it should have left along': [
      { 'old/A': 'A', 'old/B': 'B', A: 'mine' },
      ({ move, remove }) => [move('old/A', 'A'), move('old/B', 'B'), remove('old')],
      { 'old/A': 'A', A: 'mine', B: 'B' },
    ],
    'takes the edits of the file that it should have brought along': [
      { b: 'mine' },
      ({ move, text }) => [move('gone', 'b'), text('b', 0, 0, '!')],
    ],
    'takes the later edits of the same file along': [
      { f: 'abc' },
      ({ text }) => [text('f', 9, 1, 'x'), text('f', 0, 0, '!')],
    ],
    'takes the delete that made room for it along': [
      { b: 'mine' },
      ({ move, remove }) => [remove('b'), move('gone', 'b')],
    ],
    'leaves the earlier edits of the file that was in its way': [
      { a: 'A', b: 'B' },
      ({ move, text }) => [text('b', 0, 0, '!'), move('a', 'b')],
      { a: 'A', b: '!B' },
    ],
  };
  for (const [title, [before, partsFor, after = before]] of Object.entries(cases)) {
    it(title, async () => {
      const { root, world, ...builders } = setUp(before);
      const proposal = await propose(world, partsFor(builders));
      assert.equal((await applyTicked(world, proposal)).ok, false);
      proposal.setTicks(proposal.items.find(({ problem }) => problem).ticks, false);
      assert.deepEqual([await applyTicked(world, proposal), readTree(root)], [ok, after]);
    });
  }
});

describe('A draft', () => {
  it('lets a part name the parts that it needs', async () => {
    const { root, world, move } = setUp({ a: 'A', user: 'uses a, a' });
    const proposal = await propose(world, async (draft) => {
      const moved = await draft.add(move('a', 'b'));
      const replacements = [5, 8].map((start) => ({ start, end: start + 1, text: 'b' }));
      await draft.edit(await draft.read(path.join(root, 'user')), replacements, [moved]);
    });
    const switched = (item, index, on) => (
      proposal.setTicks([proposal.items[item].ticks[index]], on),
      statesOf(proposal)
    );
    assert.deepEqual([switched(0, 0, false), switched(1, 1, true), switched(1, 1, false)], ['000', '101', '100']);
  });

  it('applies no edit to another text than it was written for', async () => {
    const { root, world, text } = setUp({ f: 'abc' });
    const { items } = await propose(world, async (draft) => {
      const first = await draft.read(path.join(root, 'f'));
      for (const start of [0, 2]) await draft.edit(first, [{ start, end: start + 1, text: 'XX' }]);
    });
    assert.deepEqual(
      items.map(({ problem, textAfter }) => problem?.kind ?? textAfter),
      ['XXbc', 'stale'],
    );
    const proposal = await propose(world, [text('f', 0, 0, 'x')]);
    writeTree(root, { f: 'abd' });
    assert.equal((await applyTicked(world, proposal)).problems[0].kind, 'stale');
  });

  it('is stale if an editor has come to hold the text, and would even out the line ends that were shown', async () => {
    const disk = new NodeDisk();
    const { root, world, text, editors } = setUp({ f: 'a\r\nb' }, { disk, editors: fakeEditors(disk) });
    const proposal = await propose(world, [text('f', 0, 0, 'x\n')]);
    (await editors.open(path.join(root, 'f'))).dirty = true;
    assert.equal((await applyTicked(world, proposal)).problems[0].kind, 'stale');
  });

  it('makes no file where an editor still holds the unsaved text of one that is gone', async () => {
    const disk = new NodeDisk();
    const { root, perform, create, move, editors } = setUp(['f', 'g'], { disk, editors: fakeEditors(disk) });
    await editors.open(path.join(root, 'f'), '+');
    fs.rmSync(`${root}/f`);
    for (const part of [create('f', ''), move('g', 'f')])
      assert.equal((await perform(part)).problems[0].kind, 'unsaved');
  });

  it('finds that a name has been freed or taken since', async () => {
    const { root, world, move } = setUp(['a', 'b']);
    const proposal = await propose(world, [move('a', 'b')]);
    const problem = async () => (
      await recheck(proposal, new Set(proposal.items), new AbortController().signal),
      proposal.items[0].problem?.kind
    );
    const taken = await problem();
    fs.rmSync(`${root}/b`);
    assert.deepEqual([taken, await problem()], ['occupied', undefined]);
  });
});

describe('Ticks after a recompute', () => {
  async function recomputed(before, unticked, after) {
    const { root, world } = setUp({ f: before });
    const replace = () =>
      propose(world, (draft) =>
        addReplaceIn(draft, { files: [path.join(root, 'f')], query: { find: 'x', replace: 'y' } }),
      );
    const first = await replace();
    first.setTicks(
      unticked.map((group) => first.items[0].ticks[group]),
      false,
    );
    writeTree(root, { f: after });
    const second = await replace();
    const doubtful = await restoreChoices(second, await choicesOf(first));
    return [statesOf(second), doubtful.length];
  }

  const cases = [
    ['stay with their edits when lines come and go', 'a x\nb x x\nc x\n', [2], 'new x\nb x x\n\nc x\n', ['1101', 0]],
    ['stay in their order among equal lines', 'x\nx\nx\n', [1], 'new\nx\nx\nx\n', ['101', 0]],
    ['go off for all equal lines if there is one more', 'a x\nx\nx\n', [1], 'a x\nx\nx\nx\n', ['1000', 1]],
    ['go off for what is new if the unticked line has changed', 'a x\nb x\n', [1], 'a x\nB x\n', ['10', 1]],
    ['stay off for a file that was unticked whole', 'a x\n', [0], 'a x\nb x\n', ['00', 0]],
  ];
  for (const [title, before, unticked, after, expected] of cases)
    it(title, async () => assert.deepEqual(await recomputed(before, unticked, after), expected));

  it('stay off for a swap', async () => {
    const { root, world } = setUp(['a', 'b', 'c']);
    const moves = [
      ['a', 'b'],
      ['b', 'a'],
      ['c', 'd'],
    ].map(([from, to]) => ({ from: path.join(root, from), to: path.join(root, to) }));
    const [first, second] = await Promise.all([0, 1].map(() => propose(world, (draft) => addMoves(draft, moves))));
    first.setTicks(first.items[0].ticks, false);
    await restoreChoices(second, await choicesOf(first));
    assert.equal(statesOf(second), '0001');
  });
});

describe('Redo is whole although some of the change had been taken back by hand:', () => {
  const byHand = {
    'an edit': (root) => writeTree(root, { f: 'f' }),
    'a new file': (root) => fs.rmSync(`${root}/made`),
    'part of a copy': (root) => fs.rmSync(`${root}/copy/sub`, { recursive: true }),
    'a whole copy': (root) => fs.rmSync(`${root}/copy`, { recursive: true }),
  };
  for (const [title, takeBack] of Object.entries(byHand)) {
    it(title, async () => {
      const { root, perform, engine, text, create, copy } = setUp(['f', 'g', 'd/x', 'd/sub/y']);
      const before = readTree(root);
      await perform(text('f', 0, 0, '!'), text('g', 0, 0, '!'), create('made', 'new'), copy('d', 'copy'));
      const after = readTree(root);
      await engine.flushed;
      takeBack(root);
      for (let round = 0; round < 2; round++) {
        assert.deepEqual([await engine.reverse('undo'), readTree(root)], [ok, before]);
        assert.deepEqual([await engine.reverse('redo'), readTree(root)], [ok, after]);
      }
    });
  }
});

describe('Undo finds the last change', () => {
  const real = { ...limits };
  afterEach(() => Object.assign(limits, real));

  it('after plain writes and other workspaces have used up the history', async () => {
    Object.assign(limits, { historyBytes: 20_000 });
    const { root, perform, engine, store, text } = setUp({ f: 'f', saved: '' });
    await perform(text('f', 0, 0, '1'));
    await perform(text('f', 0, 0, '2'));
    const write = (own, round, undoable) =>
      own.perform(
        {
          name: 'Write',
          parts: [{ kind: 'write', location: path.join(root, 'saved'), bytes: Buffer.alloc(3000, round) }],
        },
        { undoable },
      );
    for (let round = 0; round < 10; round++) await write(engine, round, false);
    const [changes, bytes] = [
      (await store.list()).filter(({ role }) => role === 'change'),
      (await store.list()).reduce((sum, { size }) => sum + size, 0),
    ];
    assert.deepEqual([changes.length, bytes <= 20_000], [2, true]);
    for (let round = 0; round < 10; round++)
      await write(createEngine({ store, scope: () => ['other'] }).engine, round, true);
    assert.deepEqual([await engine.reverse('undo'), readTree(root).f], [ok, '1f']);
  });

  it('in whichever order the folders stand', async () => {
    const { root, text } = setUp({ f: '' });
    const store = new RecordStore(tempFolder());
    const window = (...folders) =>
      createEngine({ store, scope: (locations) => (locations ? folders.slice(0, 1) : folders) });
    await window('b', 'a').perform(text('f', 0, 0, '1'));
    await window('a', 'b').perform(text('f', 0, 0, '2'));
    assert.deepEqual([await window('b', 'a').engine.reverse('undo'), readTree(root)], [ok, { f: '1' }]);
    assert.deepEqual([await window('a').engine.reverse('redo'), readTree(root)], [ok, { f: '21' }]);
  });
});

describe('Unsaved text that is lost on its way through a move', () => {
  it('is kept, and the failure says where', async () => {
    const disk = new NodeDisk();
    const editors = fakeEditors(disk);
    const { root, perform, move } = setUp(['f'], { disk, editors });
    await editors.open(path.join(root, 'f'), 'typed ');
    editors.move = async () => assert.fail(`Lost ${editors.documents.splice(0).length} editor.`);
    const [, kept] = /no longer has the unsaved text. Its original is kept at '(.*)'/.exec(
      (await perform(move('f', 'g'))).problems[1].message,
    );
    assert.equal(fs.readFileSync(kept, 'utf8'), 'typed f');
  });
});
