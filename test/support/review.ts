import assert from 'node:assert/strict';
import path from 'node:path';
import { stepOf } from '../../src/core/edits/steps';
import { Review } from '../../src/core/preview/review';
import { applyTicked, createEngine, partsIn, propose } from './engine';
import { readTree, tempFolder } from './files';

export async function reviewed(files, partsFor) {
  const root = tempFolder(files);
  const world = createEngine();
  const edits = (name, ...steps) => ({
    kind: 'text',
    location: path.join(root, name),
    steps: steps.map((each) => stepOf(each.map(([start, end, text]) => ({ start, end, text })))),
  });
  const parts = partsFor({ ...partsIn(root), edits, root });
  const proposal = await propose(world, parts);
  const review = (filter = '', more = {}) =>
    Review.create(
      proposal,
      { filter, byCategory: false, ...more },
      { shorten: (location) => location.slice(root.length + 1), encodingFor: () => 'utf8' },
    );
  return {
    root,
    world,
    parts,
    proposal,
    review,
    states: async () => (await review()).sections.map(({ state }) => state),
    rows: async (filter = '') => (await review(filter)).page(0, 0, 1000).rows,
    apply: async () => (assert.deepEqual(await applyTicked(world, proposal), { ok: true }), readTree(root)),
  };
}

const signs = { context: ' ', removed: '-', added: '+', edit: 'E', gap: '~', pair: '±', inline: ':' };
const marked = (spans) =>
  spans.map(([text, changed]) => (changed === 'old' ? `‹${text}›` : changed ? `«${text}»` : text)).join('');
export const drawn = (rows) =>
  rows.map(
    ({ kind, spans, newSpans, tick, oldLine, newLine }) =>
      `${tick?.box ? (tick.on ? '☑' : '☐') : ' '}${oldLine ?? ' '}${newLine ?? ' '}${signs[kind]}${marked(spans)}${newSpans ? `|${marked(newSpans)}` : ''}`,
  );
