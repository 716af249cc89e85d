import assert from 'node:assert/strict';
import path from 'node:path';
import fc from 'fast-check';
import { choicesOf, restoreChoices } from '../../src/core/preview/choices';
import { isPageMessage } from '../../src/core/preview/messages';
import { applyTicked, propose } from '../support/engine';
import { writeTree } from '../support/files';
import { drawn, reviewed } from '../support/review';
import { runsOf } from '../support/runs';

describe('A review', () => {
  it('shows hunks with numbers, context and words, and an unticked edit as the line that stays', async () => {
    const { rows, proposal } = await reviewed({ f: 'a b\n2\n3\n4\n5\n6\n7\nx y z' }, ({ edits }) => [
      edits('f', [
        [2, 3, 'B\nnew'],
        [16, 17, 'X'],
        [20, 21, 'Z\n'],
      ]),
    ]);
    const start = ['☑1 -a «b»', '  1+a «B»', '  2+new', ' 23 2', ' 34 3', '   ~2 lines', ' 67 6', ' 78 7'];
    assert.deepEqual(drawn(await rows()), [
      ...start,
      '☑  E“x” → “X”',
      '☑  E“z” → “Z‹LF›”',
      ' 8 -«x» y «z»« (no line end)»',
      '  9+«X» y «Z»« (LF)»',
    ]);
    proposal.setTicks([0], false);
    assert.deepEqual(drawn(await rows()).slice(0, 2), ['☐11 a b', ' 22 2']);
    assert.deepEqual(drawn(await rows('A B')), ['☐11 a b', ' 22 2', ' 33 3']);
  });

  it('shows exactly what Apply writes', () => {
    const piece = fc.constantFrom('a', 'bb', ' ', '\n', '\n', '\r\n');
    const text = (most) => fc.array(piece, { maxLength: most, size: 'max' }).map((pieces) => pieces.join(''));
    const seeds = fc.array(fc.tuple(fc.nat(8), fc.nat(4), text(3)), { minLength: 1, maxLength: 4 });
    return fc.assert(
      fc.asyncProperty(
        text(30),
        fc.array(seeds, { minLength: 1, maxLength: 2 }),
        fc.subarray([0, 1, 2, 3, 4]),
        async (original, all, unticked) => {
          let length = original.length;
          const steps = all.map((each) => {
            let from = 0;
            const step = each.map(([gap, size, inserted]) => [
              (from = Math.min(from + gap, length)),
              (from = Math.min(from + size, length)),
              inserted,
            ]);
            length += step.reduce((sum, [start, end, inserted]) => sum + inserted.length - end + start, 0);
            return step;
          });
          const { proposal, review, rows, apply } = await reviewed({ f: original }, ({ edits }) => [
            edits('f', ...steps),
          ]);
          // A review that follows the ticks one by one shows what a new one does.
          const following = await review();
          following.page(0, 0, 1000);
          for (const tick of unticked) following.update(proposal.setTicks([tick], false));
          const shown = await rows();
          assert.deepEqual([following.page(0, 0, 1000).rows, following.summary()], [shown, (await review()).summary()]);
          const linesOf = (whole) =>
            whole.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g)?.map((line) => line.replace(/[\r\n]+$/, '')) ?? [];
          const [before, after] = [linesOf(original), linesOf((await apply()).f)];
          const textOf = ({ spans }) =>
            spans
              .map(([part]) => part)
              .join('')
              .replace(/ \((CRLF|LF|CR|no line end)\)/, '');
          // Each row is the line that its number says, and what no row shows is the same on both sides.
          for (const row of shown) {
            if (row.oldLine) assert.equal(textOf(row), before[row.oldLine - 1]);
            if (row.newLine) assert.equal(textOf(row), after[row.newLine - 1]);
          }
          const unshown = (lines, kind, key) =>
            lines.filter((_, index) => !shown.some((row) => row.kind === kind && row[key] === index + 1));
          assert.deepEqual(unshown(before, 'removed', 'oldLine'), unshown(after, 'added', 'newLine'));
          assert.equal(
            new Set(shown.filter(({ tick }) => tick?.box).map(({ tick }) => tick.id)).size,
            steps.flat().length,
          );
        },
      ),
      { seed: 14, numRuns: runsOf(300) },
    );
  });

  it('shows a line end that changes, and one that is not like the others', async () => {
    const { rows } = await reviewed({ f: 'a\r\nb\r\n\r\n\r\nc\r\n' }, ({ edits }) => [
      edits('f', [
        [1, 3, '\n'],
        [10, 10, 'new\n'],
      ]),
    ]);
    assert.deepEqual(
      drawn(await rows()).filter((row) => row.includes('«')),
      ['☑1 -a« (CRLF)»', '  1+a« (LF)»', '☑ 5+new« (LF)»'],
    );
  });

  it('ticks together what depends on each other', async () => {
    const { proposal, states, apply } = await reviewed(['a', 'b', 'c', 'd'], ({ move, remove, create, text }) => [
      ...[move('a', 't'), move('b', 'a'), move('t', 'b')],
      ...[remove('d'), move('c', 'd')],
      ...[create('new', 'N'), text('new', 1, 0, '!')],
    ]);
    const switched = (index, on) => (
      proposal.setTicks(proposal.items[index].ticks, on),
      states().then((all) => all.map((state) => (state === 'on' ? 1 : 0)).join(''))
    );
    assert.deepEqual(
      [
        await switched(1, false),
        await switched(4, false),
        await switched(5, false),
        await switched(6, true),
        await switched(6, false),
      ],
      ['0001111', '0000011', '0000000', '0000011', '0000010'],
    );
    assert.deepEqual(await apply(), { a: 'a', b: 'b', c: 'c', d: 'd', new: 'N' });
  });

  it('gives an edit without a group a checkbox, and both ends of a move one between them', async () => {
    const children = [
      { kind: 'moveSource', offset: 0, length: 1, pair: 1 },
      { kind: 'insert', offset: 2, text: '!' },
      { kind: 'moveTarget', offset: 3, pair: 1 },
    ];
    const { proposal, review, apply } = await reviewed({ f: 'abc' }, ({ root }) => [
      { kind: 'text', location: path.join(root, 'f'), steps: [{ edit: { kind: 'multi', children } }] },
    ]);
    proposal.setTicks([2], false);
    assert.deepEqual([(await review()).summary().counts, await apply()], ['1 of 3 edits in 1 file', { f: 'ab!c' }]);
  });

  it('is stale where a copy or a delete would act on other content than it showed', async () => {
    const { root, world, proposal } = await reviewed({ a: 'one two' }, ({ copy, text, remove }) => [
      copy('a', 'c'),
      text('c', 4, 3, '2'),
      remove('late'),
    ]);
    writeTree(root, { a: '// one two', late: 'never shown' });
    assert.deepEqual(
      (await applyTicked(world, proposal)).problems.map(({ kind }) => kind),
      ['stale', 'stale'],
    );
  });

  it('lets no edit that shows only in a copy reach the original', async () => {
    const { proposal, apply } = await reviewed({ a: 'x' }, ({ copy, text, remove }) => [
      text('a', 0, 1, 'y'),
      copy('a', 'c'),
      remove('a'),
    ]);
    proposal.setTicks(proposal.items.at(-1).ticks, false);
    assert.deepEqual(await apply(), { a: 'x', c: 'y' });
  });

  it('never ticks an unticked edit again when it is recomputed', async () => {
    const { root, world, parts, proposal } = await reviewed({ f: 'ab' }, ({ edits }) => [
      edits('f', [
        [0, 1, 'A'],
        [1, 2, 'B'],
      ]),
    ]);
    proposal.setTicks([0], false);
    writeTree(root, { f: 'abc' });
    const next = await propose(world, parts);
    assert.deepEqual(
      [await restoreChoices(next, await choicesOf(proposal)), next.activeCount(next.items[0])],
      [[next.items[0].location], 0],
    );
  });

  it('takes from its page only the messages that it knows', () => {
    const tick = { type: 'tick', layout: 1, section: 0, tick: -1, on: true };
    const others = [
      null,
      'apply',
      { type: 'constructor' },
      { type: 'action', action: 'eval' },
      { ...tick, section: '0' },
      { ...tick, tick: NaN },
      { ...tick, on: 1 },
    ];
    assert.deepEqual([isPageMessage(tick), others.filter(isPageMessage)], [true, []]);
  });
});
