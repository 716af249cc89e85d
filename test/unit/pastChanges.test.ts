import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { pastEffects } from '../../src/core/changes/pastEffects';
import { applyReplacements } from '../../src/core/edits/replacements';
import { editsBetween } from '../../src/core/edits/textDiff';
import { writePatch } from '../../src/core/patches/patchWriter';
import { Proposal } from '../../src/core/preview/proposal';
import { Review } from '../../src/core/preview/review';
import { pastRefactoring } from '../../src/core/refactorings/pastRefactoring';
import { needs, withLinksIfAble } from '../support/abilities';
import { createEngine, mixedChange, partsIn } from '../support/engine';
import { git, readTree, tempFolder } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { runsOf } from '../support/runs';

async function afterChanges(files, ...changes) {
  const [root, world] = [tempFolder(files), createEngine()];
  for (const change of changes) assert.deepEqual(await world.perform(...change(partsIn(root), root)), { ok: true });
  const nth = async (index) => (await world.engine.history()).at(-1 - index);
  return {
    root,
    world,
    record: async (index) => (await world.store.open((await nth(index)).first)).whole(),
    states: async () => (await world.engine.history()).map(({ undone }) => (undone ? 'undone' : 'done')).reverse(),
    reverse: async (direction, index) => world.engine.reverse(direction, { only: (await nth(index)).reversible }),
  };
}

describe('A past change', () => {
  it('is undone and redone out of order, where no later one has touched its files', async () => {
    const { root, world, reverse, states } = await afterChanges(
      { a: 'a', b: 'b' },
      ({ move }) => [move('a', 'new/a')],
      ({ move, text }) => [move('b', 'new/b'), text('new/b', 0, 0, '!')],
    );
    assert.deepEqual(
      [await reverse('undo', 0), readTree(root), await states()],
      [{ ok: true }, { a: 'a', 'new/b': '!b' }, ['undone', 'done']],
    );
    assert.match((await reverse('undo', 0)).problems[0].message, /no such refactoring to undo/);
    assert.deepEqual([await world.engine.reverse('undo'), await reverse('redo', 0)], [{ ok: true }, { ok: true }]);
    assert.deepEqual([readTree(root), await states()], [{ 'new/a': 'a', b: 'b' }, ['done', 'undone']]);
  });

  for (const [what, first, later] of [
    ['moved the file that it made', ({ create }) => [create('d/new', '')], ({ move }) => [move('d/new', 'other')]],
    ['moved the folder of that', ({ create }) => [create('d/new', '')], ({ move }) => [move('d', 'other')]],
    [
      'edited a file in the folder that it moved',
      ({ move }) => [move('d', 'e')],
      ({ text }) => [text('e/f', 0, 0, '!')],
    ],
  ]) {
    it(`waits for a later one that has ${what}`, async () => {
      const { root, reverse } = await afterChanges({ 'd/f': 'f' }, first, later);
      const tree = readTree(root);
      assert.match(
        (await reverse('undo', 0)).problems[0].message,
        /The later change 'Test' has touched .* Undo that first/,
      );
      assert.deepEqual(readTree(root), tree);
      assert.deepEqual(
        [await reverse('undo', 1), await reverse('undo', 0), readTree(root)],
        [{ ok: true }, { ok: true }, { 'd/f': 'f' }],
      );
      assert.match((await reverse('redo', 1)).problems[0].message, /The undo of 'Test' has touched .* Redo that first/);
    });
  }

  it('shows as a review, with its kinds, whatever has become of its files', async () => {
    const { root, world, record } = await afterChanges(
      { a: 'one cat, cat\n', b: '', c: 'gone\n' },
      ({ text, move, remove }) => [
        ...[text('a', 9, 3, 'dog'), text('a', 4, 3, 'dog')],
        ...[move('b', 'moved'), remove('c')],
      ],
    );
    fs.rmSync(path.join(root, 'a'));
    const proposal = await Proposal.create(await pastRefactoring(world, await record(0)));
    const review = await Review.create(proposal, { filter: '' }, { shorten: path.basename, encodingFor: () => 'utf8' });
    assert.deepEqual(
      review.sections.map(({ name, note }) => `${name}: ${note}`),
      ['b: moves to moved', 'c: deleted file', 'a: 2 edits'],
    );
    assert.deepEqual(
      (await proposal.kinds()).map(({ before, after }) => [before, after]),
      [['cat', 'dog']],
    );
    assert.ok(review.summary().readOnly);
  });

  it('has edits that give its new text', () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'word', ' ', '😀', '\n', '\r\n', '\r'), maxLength: 20 });
    const property = fc.property(
      text,
      text,
      (before, after) => applyReplacements(before, editsBetween(before, after)) === after,
    );
    fc.assert(property, { seed: 14, numRuns: runsOf(500) });
  });

  for (const undone of [false, true]) {
    it(`gives a patch with which git makes the same files, ${undone ? 'once it is undone' : 'while it is applied'}`, async function () {
      needs(this, 'git');
      const files = withLinksIfAble(mixedTree);
      const { root, world, record, reverse } = await afterChanges(files, (_, own) => mixedChange(own));
      const result = readTree(root);
      if (undone) await reverse('undo', 0);
      const patch = await writePatch(
        world.disk.paths,
        await pastEffects(world.disk, (await record(0)).operations, undone),
        root,
      );
      const copy = tempFolder(files);
      git(copy, 'apply', path.join(tempFolder({ patch }), 'patch'));
      assert.deepEqual(readTree(copy), result);
    });
  }
});
