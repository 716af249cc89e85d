import assert from 'node:assert/strict';
import path from 'node:path';
import { Draft } from '../../src/core/changes/draft/draft';
import { Proposal } from '../../src/core/preview/proposal';
import { Review } from '../../src/core/preview/review';
import { moveFiles } from '../../src/core/refactorings/moveFiles';
import { applyTicked, createEngine } from './engine';
import { filesBelow, readTree, slashed, tempFolder } from './files';
import { pool } from './pool';

/** @param moves Destinations by source, both from the root on. */
export async function previewMoves(root, moves, { world = createEngine(), search = {}, ...options } = {}) {
  const at = (name) => path.join(root, name);
  const scopeOf = async () => ({
    roots: [root],
    files: filesBelow(root)
      .filter((name) => !name.includes('node_modules/'))
      .map(at),
    skipped: [],
  });
  const wanted = Object.entries(moves).map(([from, to]) => ({ from: at(from), to: at(to) }));
  const result = await moveFiles(await Draft.open(world), wanted, { search: { pool, scopeOf, ...search }, ...options });
  const proposal = await Proposal.create({ ...result, name: 'Test' });
  const shorten = (location) => slashed(path.relative(root, location));
  const review = await Review.create(
    proposal,
    { filter: '', byCategory: false },
    { shorten, encodingFor: () => 'utf8' },
  );
  const moveOf = (from) => proposal.items.find((item) => item.kind === 'part' && shorten(item.location) === from);
  return {
    world,
    result,
    proposal,
    review,
    tick: (from, on) => review.update(proposal.setTicks(moveOf(from).ticks, on)),
    tickHeading: (start) =>
      review.update(proposal.setTicks(review.slices.find(({ category }) => category?.startsWith(start)).ticks, true)),
    /** Where a file of the first tree ends up, as things are ticked. */
    placeOf(name) {
      const from = Object.keys(moves).find((each) => name === each || name.startsWith(`${each}/`));
      return from !== undefined && proposal.isOn(moveOf(from).ticks[0]) ? moves[from] + name.slice(from.length) : name;
    },
    remarks: () =>
      Object.fromEntries(
        review.sections.flatMap(({ folder, name, remark }) =>
          remark ? [[path.posix.join(folder, name), remark]] : [],
        ),
      ),
    apply: async () => assert.deepEqual(await applyTicked(world, proposal), { ok: true }),
  };
}

/**
 * Applies moves to files in which `«old|new»` marks what is to change, and checks every byte, and Undo.
 * @param act Gets the preview before it is applied.
 */
export async function assertMoves(files, moves, act = () => {}) {
  const side = (which) => (text) => (typeof text === 'string' ? text.replace(/«([^|»]*)\|([^»]*)»/g, which) : text);
  const [before, after] = ['$1', '$2'].map((which) =>
    Object.entries(files).map(([name, text]) => [name, side(which)(text)]),
  );
  const root = tempFolder(Object.fromEntries(before));
  const first = readTree(root);
  const preview = await previewMoves(root, moves);
  assert.deepEqual(preview.result.skipped, []);
  await act(preview, root);
  await preview.apply();
  const asRead = (text) => (typeof text === 'string' ? Buffer.from(text).toString('latin1') : text);
  assert.deepEqual(
    readTree(root),
    Object.fromEntries(after.map(([name, text]) => [preview.placeOf(name), asRead(text)])),
  );
  assert.deepEqual([await preview.world.engine.reverse('undo'), readTree(root)], [{ ok: true }, first]);
}
