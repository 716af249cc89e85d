import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { applyReplacements } from '../../src/core/edits/replacements';
import { Matcher } from '../../src/core/refactorings/matcher';
import { addMoves } from '../../src/core/refactorings/movePlan';
import { piecesOf } from '../../src/core/refactorings/snippets';
import { needs } from '../support/abilities';
import { createEngine, replaceIn } from '../support/engine';
import { readTree, tempFolder } from '../support/files';

describe('Replace', () => {
  const regex = true;
  const cases = [
    ['a.b A.B axb', { find: 'a.b', replace: '$&' }, '$& $& axb'],
    ['a A', { find: 'a', replace: 'x', matchCase: true }, 'x A'],
    ['é éa aé -é', { find: 'é', replace: 'x', wholeWord: true }, 'x éa aé -x'],
    ['a->b', { find: '->', replace: '.', wholeWord: true }, 'a.b'],
    ['foo Foo FOO foo-Foo', { find: 'foo(-foo)?', replace: 'bar$1', regex, preserveCase: true }, 'bar Bar BAR bar-Foo'],
    [
      'ab',
      { find: '(a)(?<second>b)', replace: '$2$1 $<second> $0 $$1 $12 $9 \\t\\\\', regex },
      'ba b ab $1 a2 $9 \t\\',
    ],
    ['get_name', { find: '(\\w+)_(\\w+)', replace: '\\U$1\\u$2', regex }, 'GETName'],
    ['a \r\n\r\nb\t\n', { find: '\\s+$', replace: '', regex }, 'a\r\n\r\nb\n'],
    ['a\r\nb\n', { find: '^', replace: '> ', regex }, '> a\r\n> b\n'],
    ['a\r\nb\nc', { find: 'a\\nb', replace: '1\\n2\\n3', regex }, '1\r\n2\r\n3\nc'],
    ['a\r\nb\nc\r\n', { find: 'a(?<in>[^]*)c', replace: '$1\\n$<in>', regex }, '\r\nb\n\r\n\r\nb\n\r\n'],
    ['a\r\nb', { find: 'a\nb', replace: 'x' }, 'x'],
    ['a\r\nb\r\n', { find: '\\r\\n', replace: '\\n', regex }, 'a\nb\n'],
    ['a{-', { find: 'a{\\-', replace: '😀', regex }, '😀'],
    ['😀', { find: '.', replace: '[$&]', regex }, '[😀]'],
  ];
  for (const [text, query, expected] of cases) {
    it(`${JSON.stringify(query)} in ${JSON.stringify(text)}`, async () => {
      const matcher = new Matcher(query);
      const [replacements] = await matcher.replacementsIn([text]).finally(() => matcher.dispose());
      assert.equal(applyReplacements(text, replacements), expected);
    });
  }

  it('stops a runaway pattern when it is cancelled', async () => {
    const matcher = new Matcher({ find: '(a+)+$', replace: '', regex }, AbortSignal.timeout(200));
    await assert.rejects(matcher.replacementsIn([`${'a'.repeat(80)}!`]), { name: 'TimeoutError' });
  });

  it('reads a file once under all its names, and says why it skips one', async function () {
    needs(this, 'symbolic links');
    const root = tempFolder({ f: 'x x', link: { link: 'f' }, binary: Buffer.from('x\0\0\0') });
    fs.linkSync(`${root}/f`, `${root}/hard`);
    const { parts, skipped } = await replaceIn(createEngine(), {
      files: ['f', 'link', 'hard', 'binary', 'gone'].map((name) => path.join(root, name)),
      query: { find: 'x', replace: 'xx' },
    });
    assert.deepEqual(
      parts.map(({ steps }) => steps[0].groups.length),
      [2],
    );
    assert.match(skipped.join('\n'), /binary' is a binary file.*\n.*gone' does not exist/);
  });
});

describe('Moves that are meant at once', () => {
  it('are ordered so that each file arrives', () => {
    const sources = ['a', 'b', 'c', 'd/a', 'd/b'];
    return fc.assert(
      fc.asyncProperty(
        fc.shuffledSubarray([...sources, 'new', 'e/f', 'd/c'], { minLength: 5, maxLength: 5 }),
        fc.boolean(),
        async (chosen, nested) => {
          const destinations = chosen.map((name) => (nested && name === 'a' ? 'a/inside' : name));
          const root = tempFolder(sources);
          const moves = sources.map((name, index) => ({
            from: path.join(root, name),
            to: path.join(root, destinations[index]),
          }));
          const author = (draft) => addMoves(draft, moves).then(() => ({ name: 'Test' }));
          assert.deepEqual(
            [await createEngine().engine.perform(author), readTree(root)],
            [{ ok: true }, Object.fromEntries(sources.map((name, index) => [destinations[index], name]))],
          );
        },
      ),
      { seed: 13, numRuns: 100 },
    );
  });
});

describe('A snippet', () => {
  const plainTextOf = (snippet) =>
    piecesOf(snippet)
      .map(({ text }) => text)
      .join('');
  it('becomes the text that it shows at first', () =>
    assert.equal(plainTextOf('f(${1:a ${2:b}}, $2, ${3|x,y|}) {$0\\} \\$ $'), 'f(a b, b, x) {} $ $'));
  it('is refused if it needs an editor', () => assert.throws(() => plainTextOf('$CLIPBOARD'), /only an editor/));
});
