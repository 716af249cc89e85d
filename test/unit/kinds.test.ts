import assert from 'node:assert/strict';
import path from 'node:path';
import fc from 'fast-check';
import { restoreWordings, wordingsOf } from '../../src/core/preview/wordings';
import { propose } from '../support/engine';
import { writeTree } from '../support/files';
import { previewMoves } from '../support/moves';
import { reviewed } from '../support/review';
import { runsOf } from '../support/runs';

const listed = async (proposal) =>
  (await proposal.kinds()).map(({ before, after, ticks }) => `${ticks.length} ${before}>${after}`);
const everywhere = (text, find, replace) =>
  [...text.matchAll(new RegExp(find, 'giu'))].map(({ index, 0: match }) => [index, index + match.length, replace]);

describe('The kinds of a change', () => {
  it('are its edits in whole words, the most common first, and tick together', async () => {
    const files = { a: 'safeParse(x); safeParseAsync; ZodSafeParseResult', b: 'é𝒳safeParse\u0301$_1.safeParse' };
    const { proposal, apply } = await reviewed(files, ({ edits }) =>
      Object.entries(files).map(([name, text]) => edits(name, everywhere(text, 'safeParse', 'tryParse'))),
    );
    assert.deepEqual(await listed(proposal), [
      '2 safeParse>tryParse',
      '1 ZodSafeParseResult>ZodtryParseResult',
      '1 safeParseAsync>tryParseAsync',
      '1 é𝒳safeParse\u0301$_1>é𝒳tryParse\u0301$_1',
    ]);
    const kinds = await proposal.kinds();
    proposal.setTicks(kinds[1].ticks, false);
    assert.equal(await proposal.kinds(), kinds);
    assert.equal((await apply()).a, 'tryParse(x); tryParseAsync; ZodSafeParseResult');
  });

  it('leave out a word that only stands beside an edit, and take in those that it joins', async () => {
    const { proposal } = await reviewed({ f: 'a.old(); b.old(); c d' }, ({ edits }) => [
      edits('f', [
        [1, 5, '.new'],
        [10, 14, '.new'],
        [19, 20, ''],
      ]),
    ]);
    assert.deepEqual(await listed(proposal), ['2 .old>.new', '1 c d>cd']);
  });

  it('are the words that a regular expression finds around each match', async () => {
    const texts = fc.string({ unit: fc.constantFrom('ab', 'a', 'é', '𝒳', '😀', '_', ' ', '.', '\r\n'), maxLength: 25 });
    await fc.assert(
      fc.asyncProperty(texts, async (text) => {
        const { proposal } = await reviewed({ f: `${text}ab` }, ({ edits }) => [
          edits('f', everywhere(`${text}ab`, 'ab', '-')),
        ]);
        const around = [...`${text}ab`.matchAll(/(?<=([\p{L}_]*))ab(?=([\p{L}_]*))/gu)];
        assert.deepEqual(
          (await proposal.kinds()).flatMap(({ before, after, ticks }) => ticks.map(() => [before, after])).sort(),
          around.map(([, head, tail]) => [`${head}ab${tail}`, `${head}-${tail}`]).sort(),
        );
      }),
      { seed: 14, numRuns: runsOf(100) },
    );
  });

  it('take a later step in the text that the earlier leaves, and a move by its two ends', async () => {
    const move = {
      kind: 'multi',
      children: [
        { kind: 'moveSource', id: 0, offset: 0, length: 1, pair: 0 },
        { kind: 'moveTarget', id: 1, offset: 4, pair: 0 },
      ],
    };
    const { proposal } = await reviewed({ f: 'cat', g: 'a () ' }, ({ edits, root }) => [
      edits('f', [[0, 3, 'hotdog']], [[3, 6, 'pot']]),
      {
        kind: 'text',
        location: path.join(root, 'g'),
        steps: [{ edit: move, groups: [{ name: 'Move', edits: [0, 1] }] }],
      },
    ]);
    assert.deepEqual(await listed(proposal), ['1 a … > … a', '1 cat>hotdog', '1 hotdog>hotpot']);
  });

  it('follow the ticks of moves', async () => {
    const { root } = await reviewed({ 'a.md': '', 'b.md': '', 'c.md': '[a](a.md) [b](b.md) [a](a.md)' }, () => []);
    const { proposal, tick } = await previewMoves(root, { 'a.md': 'x/a.md', 'b.md': 'x/b.md' });
    assert.deepEqual(await listed(proposal), ['2 a.md>x/a.md', '1 b.md>x/b.md']);
    tick('a.md', false);
    assert.deepEqual(await listed(proposal), ['1 b.md>x/b.md']);
  });
});

describe('A reworded edit', () => {
  it('is shown, folded and written with its new text and the line end of its line, until it is reset', async () => {
    const text = 'one cat\r\ntwo cat\nsix cat';
    const { proposal, apply, rows } = await reviewed({ f: text }, ({ edits }) => [
      edits('f', everywhere(text, 'cat', 'dog')),
    ]);
    const [item] = proposal.items;
    for (const group of [0, 1, 2]) proposal.reword(item, group, 'a\nb');
    proposal.reword(item, 2, undefined);
    assert.deepEqual(await listed(proposal), ['1 cat>a\nb', '1 cat>a\r\nb', '1 cat>dog']);
    assert.deepEqual(
      (await rows()).flatMap(({ tick }) => (tick?.box ? [[tick.wording, tick.reworded]] : [])),
      [
        ['a\nb', true],
        ['a\nb', true],
        ['dog', false],
      ],
    );
    assert.deepEqual(await apply(), { f: 'one a\r\nb\r\ntwo a\nb\nsix dog' });
  });

  it('may be of the last step at its place, and of no earlier one', async () => {
    const { proposal, apply } = await reviewed({ f: 'cat, cow' }, ({ edits }) => [
      edits(
        'f',
        [
          [0, 3, 'hotdog'],
          [5, 8, 'ox'],
        ],
        [[3, 6, '']],
      ),
    ]);
    const [item] = proposal.items;
    assert.throws(() => proposal.reword(item, 0, 'x'), /cannot be reworded. A later step edits its result/);
    assert.throws(() => proposal.reword(item, 1, '\ud800'), /half of a surrogate pair/);
    proposal.reword(item, 1, 'bull');
    proposal.reword(item, 2, 'house');
    assert.deepEqual(await apply(), { f: 'hothouse, bull' });
  });

  it('survives a recompute, or is given back as lost, and never lands on another edit', async () => {
    const partsFor =
      (text) =>
      ({ edits }) => [edits('f', everywhere(text, 'cat', 'dog'))];
    const [first, second] = ['a cat\nb cat\nb cat\n', 'new cat\na cat\nb cat\n'];
    let builders;
    const { proposal, world, root } = await reviewed({ f: first }, (given) => partsFor(first)((builders = given)));
    proposal.reword(proposal.items[0], 0, 'ant');
    proposal.reword(proposal.items[0], 1, 'bee');
    writeTree(root, { f: second });
    const next = await propose(world, partsFor(second)(builders));
    const lost = await restoreWordings(next, await wordingsOf(proposal));
    assert.deepEqual([next.items[0].textAfter, lost.map(({ text }) => text)], ['new dog\na ant\nb dog\n', ['bee']]);
  });
});
