import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fileTreeOf } from '../../src/core/preview/fileTree';
import { drawn, reviewed } from '../support/review';
import { runsOf } from '../support/runs';

const numbered = (count) => Array.from({ length: count }, (_, line) => `line${line + 1}\n`).join('');
const rowsOf = (review, columns = 1000) =>
  Array.from(
    { length: Math.ceil(review.page(0, 0, columns).count / 100) },
    (_, page) => review.page(0, page, columns).rows,
  ).flat();

describe('The forms of a review:', () => {
  const threeEdits = () =>
    reviewed({ f: '  call(aaa, b)\nsame\ngone\n' }, ({ edits }) => [
      edits('f', [
        [8, 9, 'X'],
        [12, 13, 'c\nd'],
        [20, 25, ''],
      ]),
    ]);

  it('the compact one has a line for each edit, in whole words', async () => {
    const { review, proposal } = await threeEdits();
    proposal.setTicks([proposal.items[0].ticks[1]], false);
    assert.deepEqual(drawn(rowsOf(await review('', { form: 'compact' }))), [
      '☑1 :call(‹aaa›«aXa», b)',
      '☐1 :call(aaa, ‹b›«c‹LF›d»)',
      '☑3 :‹gone‹LF››',
    ]);
  });

  it('the compact one shows only what differs of an edit that is wider than the list', async () => {
    const text = 'def calculate_all_the_variables(default_variables, params):';
    const { review } = await reviewed({ f: text }, ({ edits }) => [
      edits('f', [[0, text.length, `async ${text.slice(0, -1)} -> None:`]]),
    ]);
    assert.deepEqual(drawn(rowsOf(await review('', { form: 'compact' }), 44)), [
      '☑1 :«async »def calcul…s, params)« -> None»:',
    ]);
  });

  it('the split one has each line beside the one that replaces it', async () => {
    const { review } = await threeEdits();
    assert.deepEqual(drawn(rowsOf(await review('', { form: 'split' }))).slice(2), [
      ' 11±  call(«aaa», «b)»|  call(«aXa», «c»',
      '  2+d)',
      ' 23 same',
      '☑3 -gone',
    ]);
  });

  it('with all gaps open, both sides are the whole texts between the first hunk and the last', async () => {
    const lines = fc.uniqueArray(fc.integer({ min: 2, max: 599 }), { maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(lines, fc.boolean(), fc.constantFrom('unified', 'split'), async (chosen, asOne, form) => {
        const before = numbered(600);
        const own = [1, ...chosen, 600].sort((a, b) => a - b).map((line) => before.indexOf(`line${line}\n`));
        const after = own.reduceRight((text, at) => `${text.slice(0, at)}new\nL${text.slice(at + 1)}`, before);
        const { review } = await reviewed({ f: before }, ({ edits }) => [
          edits('f', asOne ? [[0, before.length, after]] : own.map((at) => [at, at + 1, 'new\nL'])),
        ]);
        const shown = await review('', { form });
        for (let gap; (gap = rowsOf(shown).findIndex(({ kind }) => kind === 'gap')) >= 0; shown.openGap(0, gap))
          assert.ok(rowsOf(shown)[gap].opens);
        const side = (number, spansOf) =>
          rowsOf(shown).flatMap((row) =>
            row[number]
              ? `${row[number]} ${spansOf(row)
                  .map(([text]) => text)
                  .join('')}`
              : [],
          );
        const expected = (text) =>
          text
            .trimEnd()
            .split('\n')
            .map((line, index) => `${index + 1} ${line}`);
        assert.deepEqual(
          side('oldLine', ({ spans }) => spans),
          expected(before),
        );
        assert.deepEqual(
          side('newLine', ({ spans, newSpans }) => newSpans ?? spans),
          expected(after),
        );
      }),
      { seed: 14, numRuns: runsOf(15) },
    );
  });

  it('a gap does not open over an edit that the filter hides', async () => {
    const text = numbered(30);
    const { review } = await reviewed({ f: text }, ({ edits }) => [
      edits(
        'f',
        [
          [1, 'wanted'],
          [15, 'other'],
          [30, 'wanted'],
        ].map(([line, word]) => [text.indexOf(`line${line}\n`), text.indexOf(`line${line}\n`) + 4, word]),
      ),
    ]);
    const shown = await review('wanted');
    shown.openGap(0, 4);
    assert.deepEqual(
      rowsOf(shown)
        .slice(4, 6)
        .map(({ opens, oldLine }) => oldLine ?? opens),
      [false, 16],
    );
  });

  it('every change of a long line lies within the columns', async () => {
    const filler = fc.string({ unit: fc.constantFrom('\t', 'some words ', '(), '), maxLength: 12, size: 'max' });
    await fc.assert(
      fc.asyncProperty(
        filler,
        filler,
        fc.constantFrom('unified', 'compact'),
        fc.integer({ min: 36, max: 120 }),
        async (lead, middle, form, columns) => {
          const text = `${lead} old ${middle} old ${lead}`;
          const { review } = await reviewed({ f: text }, ({ edits }) => [
            edits(
              'f',
              [...text.matchAll(/old/g)].map(({ index }) => [index, index + 3, 'fresh']),
            ),
          ]);
          const rows = rowsOf(await review('', { form }), columns).filter(({ kind }) => kind !== 'edit');
          for (const { spans } of rows) {
            const upToLast = spans.slice(0, spans.findLastIndex(([, changed]) => changed) + 1);
            const { length } = upToLast.map(([part]) => part.replaceAll('\t', '    ')).join('');
            assert.ok(length > 0 && length <= columns);
          }
          assert.equal(rows.length, 2);
        },
      ),
      { seed: 14, numRuns: runsOf(100) },
    );
  });
});

describe('The outline of a change', () => {
  it('keeps the order of the list, joins folders with one folder in them, and has each file once', () => {
    const sections = ['z.ts', '#', 'src/a/b/one.ts', 'src/a/b/c/two.ts', 'z.ts'].map((path) => ({
      kind: path === '#' ? 'category' : 'edit',
      name: path.split('/').at(-1),
      folder: path.split('/').slice(0, -1).join('/'),
    }));
    const flat = (nodes) =>
      nodes.flatMap(({ depth, name, sections: own, children = [] }) => [`${depth} ${name} ${own}`, ...flat(children)]);
    assert.deepEqual(flat(fileTreeOf(sections)), ['0 z.ts 0,4', '0 src/a/b 2,3', '1 one.ts 2', '1 c 3', '2 two.ts 3']);
  });
});
