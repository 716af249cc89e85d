import assert from 'node:assert/strict';
import path from 'node:path';
import { LocalHistory } from '../../src/core/changes/journal/history';
import { addMoves } from '../../src/core/refactorings/movePlan';
import { needs } from '../support/abilities';
import { caseBlindDisk, macDisk } from '../support/caseBlindDisk';
import { applyTicked, createEngine, partsIn, propose } from '../support/engine';
import { fakeEditors } from '../support/fakeEditors';
import { readTree, tempFolder } from '../support/files';
import { addReplaceIn } from '../support/search';

const ok = { ok: true };
function setUp(disk, files) {
  const root = tempFolder(files);
  const world = createEngine({ disk, editors: fakeEditors(disk) });
  return { root, world, ...world, ...partsIn(root) };
}

describe('Names that only fold alike are two files:', () => {
  for (const [diskOf, one, other] of [
    [caseBlindDisk, 'Maße.txt', 'Masse.txt'],
    [macDisk, 'xt_MARK.h', 'xt_mark.h'],
  ]) {
    it(`${one} and ${other}, in a replace, the history and a swap`, async function () {
      if (diskOf === macDisk) needs(this, 'names that differ only in case');
      const { root, world, store, disk } = setUp(diskOf(), { [one]: 'a cat', [other]: 'cat and more' });
      const files = [one, other].map((name) => path.join(root, name));
      const replace = await propose(world, (draft) =>
        addReplaceIn(draft, { files, query: { find: 'cat', replace: 'dog' } }),
      );
      assert.deepEqual(
        [await applyTicked(world, replace), readTree(root)],
        [ok, { [one]: 'a dog', [other]: 'dog and more' }],
      );
      assert.equal((await new LocalHistory(store, disk.paths).statesOf(files[0])).length, 1);
      const swap = await propose(world, (draft) =>
        addMoves(
          draft,
          files.map((from, index) => ({ from, to: files[1 - index] })),
        ),
      );
      assert.deepEqual(
        [await applyTicked(world, swap), readTree(root)],
        [ok, { [other]: 'a dog', [one]: 'dog and more' }],
      );
    });
  }
});

describe('On a disk that ignores case', () => {
  it('two spellings are one file, in one section, and reach its unsaved text', async () => {
    const { root, world, text, editors } = setUp(caseBlindDisk(), { 'Dir/File': 'x' });
    const document = await editors.open(path.join(root, 'DIR/FILE'), '+');
    const proposal = await propose(world, [text('dir/file', 0, 0, '1'), text('Dir/FILE', 1, 0, '2')]);
    assert.deepEqual(
      proposal.items.map(({ location }) => location),
      [path.join(root, 'Dir/File')],
    );
    assert.deepEqual([await applyTicked(world, proposal), document.text], [ok, '12+x']);
  });

  it('a name that the change makes is found, and taken, in any case', async () => {
    const { root, perform, create, text } = setUp(caseBlindDisk(), {});
    assert.equal((await perform(create('new', ''), create('NEW', ''))).problems[0].kind, 'occupied');
    assert.deepEqual([await perform(create('New', ''), text('nEW', 0, 0, 'x')), readTree(root)], [ok, { New: 'x' }]);
  });

  it('a file is renamed by case alone, and back', async function () {
    needs(this, 'case-only renames');
    const { root, perform, engine, move } = setUp(caseBlindDisk(), { 'Foo.c': 'x' });
    assert.deepEqual([await perform(move('Foo.c', 'foo.c')), readTree(root)], [ok, { 'foo.c': 'x' }]);
    assert.deepEqual([await engine.reverse('undo'), readTree(root)], [ok, { 'Foo.c': 'x' }]);
  });

  it('a move to its own folder in another case says why it would change nothing', async () => {
    const { perform, move } = setUp(caseBlindDisk(), { 'utils/a.ts': 'x' });
    assert.match(
      (await perform(move('utils/a.ts', 'Utils/a.ts'))).problems[0].message,
      /takes '.*Utils' for '.*utils'.*Rename that folder/,
    );
  });
});
