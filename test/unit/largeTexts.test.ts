import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { Utf8Text } from '../../src/core/changes/text/utf8Text';
import { Lines } from '../../src/core/edits/lines';
import { Review } from '../../src/core/preview/review';
import { createEngine } from '../support/engine';
import { tempFolder } from '../support/files';
import { runsOf } from '../support/runs';
import { typingIn } from '../support/search';

/** Runs of about the length in which such a text is read, so that each awkward thing comes to lie on a seam. */
const texts = fc
  .array(
    fc.tuple(
      fc.constantFrom('a', 'a', ' ', 'é', 'é ', '中\n', '😀', '😀.', '\r\n', '\r', '\n'),
      fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 2 ** 15 - 4, max: 2 ** 15 + 1 })),
    ),
    { maxLength: 6 },
  )
  .map((runs) => runs.map(([unit, count]) => unit.repeat(count)).join(''));

describe('A text that is decoded only where it is read', () => {
  it('has the slices and the lines of the string', () => {
    const offset = fc.tuple(fc.nat(12), fc.integer({ min: -3, max: 3 })).map(([n, d]) => Math.max(n * 2 ** 14 + d, 0));
    fc.assert(
      fc.property(texts, fc.array(fc.tuple(offset, offset), { minLength: 8 }), (text, stretches) => {
        const lazy = new Utf8Text(Buffer.from(text));
        assert.equal(lazy.length, text.length);
        for (const [start, end] of stretches) assert.ok(lazy.slice(start, end) === text.slice(start, end));
        const lines = new Lines(lazy);
        const breaks = [...text.matchAll(/\r\n?|\n/g)];
        assert.equal(lines.count, breaks.length + 1);
        assert.ok(breaks.every((each, line) => lines.startOf(line + 1) === each.index + each[0].length));
        assert.ok(lazy.toString() === text);
      }),
      { seed: 5, numRuns: runsOf(100) },
    );
  });

  it('is previewed without being spelt out, and applied byte for byte', async () => {
    const lines = Array.from({ length: 20_000 }, (_, index) => `${index} ${index % 997 ? 'é😀 plain' : 'é😀 needle'}`);
    const before = `\ufeff${lines.join('\r\n')}`;
    const [root, world] = [tempFolder({ big: before }), createEngine()];
    const { toString } = Utf8Text.prototype;
    Utf8Text.prototype.toString = () => assert.fail('The whole text was decoded.');
    let proposal, rows;
    try {
      proposal = await typingIn(root, world)({ find: 'n(ee)dle', replace: 'thr$1', regex: true });
      assert.deepEqual(
        (await proposal.kinds()).map(({ before: old, after, ticks }) => [old, after, ticks.length]),
        [['needle', 'three', 21]],
      );
      const review = await Review.create(proposal, { filter: '', byCategory: false }, { shorten: String });
      rows = review.page(0, 0, 120).rows.filter(({ kind }) => kind === 'added');
    } finally {
      Utf8Text.prototype.toString = toString;
    }
    assert.deepEqual(
      rows.slice(0, 2).map(({ line, spans }) => [line, spans.map(([text]) => text).join('')]),
      [
        [1, '0 é😀 three'],
        [998, '997 é😀 three'],
      ],
    );
    assert.deepEqual(await world.perform(...(await proposal.ticked()).parts), { ok: true });
    assert.ok(fs.readFileSync(path.join(root, 'big'), 'utf8') === before.replaceAll('needle', 'three'));
  });
});
