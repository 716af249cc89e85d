import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { asSearchGlob, matcherOf } from '../../src/core/search/globs';
import { limits } from '../../src/core/limits';
import { Review } from '../../src/core/preview/review';
import { patternOf } from '../../src/core/search/pattern';
import { sieveFor } from '../../src/core/search/sieve';
import { needs } from '../support/abilities';
import { applyTicked, createEngine, noEditors } from '../support/engine';
import { fakeEditors } from '../support/fakeEditors';
import { tempFolder, writeTree } from '../support/files';
import { runsOf } from '../support/runs';
import { replaced, replaceIn, typingIn } from '../support/search';
import { diskWith } from '../support/trees';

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
    ['a\r\nb\n', { find: '^', replace: '> ', regex }, '> a\r\n> b\n> '],
    ['a\r\nb\nc', { find: 'a\\nb', replace: '1\\n2\\n3', regex }, '1\r\n2\r\n3\nc'],
    ['a\r\nb\nc\r\n', { find: 'a(?<in>[^]*)c', replace: '$1\\n$<in>', regex }, '\r\nb\n\r\n\r\nb\n\r\n'],
    ['a\r\nb', { find: 'a\nb', replace: 'x' }, 'x'],
    ['a\r\nb\r\n', { find: '\\r\\n', replace: '\\n', regex }, 'a\nb\n'],
    ['a{-', { find: 'a{\\-', replace: '😀', regex }, '😀'],
    ['😀', { find: '.', replace: '[$&]', regex }, '[😀]'],
    ['ant', { find: '(.*)', replace: '"$1",', regex }, '"ant",'],
    ['a;\r\nbody', { find: ';\\r?\\n(?=body)', replace: ';\\n\\n', regex }, 'a;\r\n\r\nbody'],
    ['a\r\nb', { find: '^([^\\r\\n]*)$', replace: '// $1', regex }, '// a\r\n// b'],
    ['é-1 p{L}-', { find: '\\p{L}\\-', replace: 'x', regex }, 'x1 p{L}-'],
  ];
  for (const [text, query, expected] of cases)
    it(`${JSON.stringify(query)} in ${JSON.stringify(text)}`, async () =>
      assert.equal(await replaced(text, query), expected));

  it('refuses what only looks like a pattern of JavaScript', () => {
    for (const find of ['\\h+', 'a\\Z', '[[:alpha:]]', 'a{,3}', '\\p{Nope}', '\\2(a)', '('])
      assert.throws(() => patternOf({ find, regex }), /Correct the pattern|JavaScript has neither/, find);
  });

  it('stops a runaway pattern when it is cancelled', () =>
    assert.rejects(replaced(`${'a'.repeat(80)}!`, { find: '(a+)+$', regex }, { signal: AbortSignal.timeout(200) }), {
      name: 'TimeoutError',
    }));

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

describe('The quick pass over the bytes misses no match', () => {
  it('of any pattern, in any case', () => {
    const letters = fc.constantFrom(...'abABksKSſKé_ ');
    const { pattern } = fc.letrec((tie) => ({
      pattern: fc
        .array(
          fc
            .tuple(tie('atom'), fc.constantFrom('', '', '', '', '?', '+', '*', '{2}', '|'))
            .map((parts) => parts.join('')),
          { minLength: 1, maxLength: 5 },
        )
        .map((atoms) => atoms.join('')),
      atom: fc.oneof(
        { maxDepth: 2 },
        { weight: 8, arbitrary: letters },
        fc.constantFrom('.', '[ab]', '\\w', '\\x61'),
        fc
          .tuple(fc.constantFrom('(', '(?:', '(?:(?!'), tie('pattern'))
          .map(([open, inner]) => open + inner + (open.length > 3 ? '))' : ')')),
      ),
    }));
    let [matched, sifted] = [0, 0];
    fc.assert(
      fc.property(
        pattern,
        fc.array(fc.string({ unit: letters, maxLength: 14, size: 'max' }), { minLength: 10 }),
        fc.boolean(),
        (find, texts, matchCase) => {
          const { needles } = patternOf({ find, regex: true, matchCase });
          const sieve = sieveFor(needles, matchCase);
          for (const text of texts) {
            const [matches, passes] = [
              new RegExp(find, matchCase ? 'u' : 'iu').test(text),
              sieve(Buffer.from(text), true),
            ];
            assert.ok(passes || !matches);
            [matched, sifted] = [matched + Number(matches && needles !== undefined), sifted + Number(!passes)];
          }
        },
      ),
      { seed: 13, numRuns: runsOf(2000) },
    );
    assert.ok(matched > 100 && sifted > 100);
  });

  it('of a needle of any length, at any distance from the ends', () => {
    const word = 'The_quick-BROWN(fox)[jumps]{over}@a`lazy`dog';
    for (let length = 1; length <= word.length; length++) {
      const needle = word.slice(0, length);
      const [exact, blind] = [true, false].map((matchCase) => sieveFor([needle], matchCase));
      for (let before = 0; before < 35; before++) {
        for (let after = 0; after < 5; after++) {
          const around = (text) => Buffer.from('.'.repeat(before) + text + '.'.repeat(after));
          const passes = [
            exact(around(needle)),
            blind(around(needle.toLowerCase())),
            exact(around(needle.toLowerCase())),
          ];
          assert.deepEqual([...passes, blind(around(needle.slice(1)))], [true, true, false, false]);
        }
      }
    }
  });

  it('of bytes that lie anywhere, and are longer than a piece', () => {
    const sieve = sieveFor(['needle'], false);
    for (let offset = 2 ** 17 - 40; offset < 2 ** 17 + 8; offset++) {
      const bytes = Buffer.from(`${'.'.repeat(offset)}NEEDLE`);
      // What the last call has left behind must not complete the next.
      assert.deepEqual([sieve(bytes, true), sieve(bytes.subarray(0, -1), true)], [true, false]);
    }
  });

  it('across the pieces in which a large file is read', async () => {
    const needle = 'a needle that is longer than what the sieve looks for';
    const offsets = [1, 2].flatMap((piece) => Array.from({ length: 30 }, (_, index) => piece * 2 ** 17 - 4 * index));
    const root = tempFolder(Object.fromEntries(offsets.map((offset) => [offset, '.'.repeat(offset) + needle])));
    assert.equal((await typingIn(root)({ find: needle })).items.length, offsets.length);
  });

  for (const [encoding, word, marked] of [
    ['utf16le', 'naïve', true],
    ['utf16be', 'word', false],
    ['utf16le', '中文', false],
    ['windows1252', 'naïve'],
    ['koi8r', 'Слово'],
    ['shiftjis', '表示x'],
    ['gb18030', 'ſ'],
  ]) {
    it(`in ${encoding}: ${word}`, async () => {
      const bytes = iconv.encode(word === '中文' ? word : `a ${word}`, encoding, { addBOM: marked === true });
      const world = createEngine({ editors: noEditors(marked || word === 'word' ? 'utf8' : encoding) });
      assert.match(await replaced(bytes, { find: word.toUpperCase(), replace: '!' }, { world }), /^(a )?!$/);
    });
  }

  it('anywhere in a large file, with bytes that are not valid', async () => {
    const line = (word) =>
      Buffer.concat([Buffer.from(`é😀 ${'x'.repeat(9000)}`), Buffer.of(0xe2, 0x82), Buffer.from(` ${word}\r\n`)]);
    const file = (word) => Buffer.concat(Array.from({ length: 100 }, (_, index) => line(index % 9 === 0 ? word : '')));
    assert.equal(
      await replaced(file('needle'), { find: 'NEE(D)LE$', replace: '$1', regex: true }),
      file('d').toString(),
    );
  });

  it('in a file that an earlier key has ruled out', async () => {
    const root = tempFolder({ upper: 'WORDS', near: 'a words', other: 'speed', written: '', typed: '' });
    const { disk } = createEngine();
    const world = createEngine({ disk, editors: fakeEditors(disk) });
    const type = typingIn(root, world, { listsOnce: true });
    const found = async (step) => (await type(step)).items.map(({ location }) => path.basename(location)).join();
    await setTimeout(limits.coarsestFileTimeMs + 100);
    assert.equal(await found({ find: 'wor', matchCase: true, wholeWord: true }), '');
    assert.equal(await found({ find: 'word' }), 'near,upper');
    assert.equal(await found({ find: 'words|speed', regex: true }), 'near,other,upper');
    fs.writeFileSync(path.join(root, 'written'), 'words');
    fs.utimesSync(path.join(root, 'written'), 0, 0);
    await world.editors.open(path.join(root, 'typed'), 'words');
    assert.equal(await found({ find: 'words', matchCase: true }), 'near,typed,written');
  });

  it('in unsaved text, under another name of the file', async () => {
    const root = tempFolder({ 'in/a': 'saved' });
    fs.linkSync(path.join(root, 'in/a'), path.join(root, 'other'));
    const { disk } = createEngine();
    const world = createEngine({ disk, editors: fakeEditors(disk) });
    const document = await world.editors.open(path.join(root, 'other'), 'typed ');
    await applyTicked(world, await typingIn(path.join(root, 'in'), world)({ find: 'typed', replace: 'new' }));
    assert.equal(document.text, 'new saved');
  });
});

describe('As the query changes,', () => {
  const after = (proposal) =>
    Object.fromEntries(proposal.items.map((item) => [path.basename(item.location), item.textAfter]));

  it('what is unticked stays so, also through a query that misses it', async () => {
    const type = typingIn(tempFolder({ a: 'cat cats cat', b: 'cat cat dog', c: 'cat' }));
    const first = await type({ find: 'cat', replace: 'x' });
    first.setTicks([first.items[0].ticks[1], ...first.items[1].ticks], false);
    assert.deepEqual(after(await type({ find: 'cat', replace: 'y' })), { a: 'y cats y', b: 'cat cat dog', c: 'y' });
    await type({ find: 'cat', replace: 'y', wholeWord: true });
    await type({ find: 'cat' });
    const last = await type({ find: 'cats?|dog', replace: 'z', regex: true });
    assert.deepEqual(after(last), { a: 'z cats z', b: 'cat cat dog', c: 'z' });
    last.setTicks(last.items[0].ticks, true);
    assert.equal(after(await type({ find: 'cat', replace: 'w' })).a, 'w ws w');
  });

  it('another replacement reads no file, and another pattern reads them anew', async () => {
    const root = tempFolder({ a: 'cat', b: 'dog' });
    let reads = 0;
    const type = typingIn(
      root,
      createEngine({ disk: diskWith({ readFile: (real, ...args) => (reads++, real(...args)) }) }),
    );
    await type([{ find: 'cat' }, { find: 'cow' }]);
    writeTree(root, { b: 'cat' });
    const steps = [
      { find: 'cat', replace: 'cow' },
      { find: 'cow', replace: 'calf' },
    ];
    assert.deepEqual([after(await type(steps)), reads], [{ a: 'calf' }, 0]);
    assert.deepEqual(after(await type({ find: 'ca', replace: 'ra' })), { a: 'rat', b: 'rat' });
  });

  it('a file that is written just after a worker has read it is not written over', async () => {
    const root = tempFolder({ a: 'cat' });
    let written = false;
    const statLink = (real, location) => {
      if (location === path.join(root, 'a') && !written) writeTree(root, { a: (written = 'cab') });
      return real(location);
    };
    const world = createEngine({ disk: diskWith({ statLink }) });
    const result = await applyTicked(world, await typingIn(root, world)({ find: 'cat', replace: 'dog' }));
    assert.deepEqual(
      [result.problems.map(({ kind }) => kind), fs.readFileSync(path.join(root, 'a'), 'utf8')],
      [['stale'], 'cab'],
    );
  });

  it('each step can be changed or removed, and runs on what the ticks of the earlier ones leave', async () => {
    const type = typingIn(tempFolder({ a: 'cat cat dog' }));
    const [one, two] = [
      { id: 1, find: 'cat', replace: 'big dog' },
      { id: 2, find: 'dog', replace: 'fox' },
    ];
    const first = await type(one);
    first.setTicks([first.items[0].ticks[0]], false);
    const both = await type([one, two]);
    assert.deepEqual(after(both), { a: 'cat big fox fox' });
    both.setTicks([both.items[0].ticks[3]], false);
    assert.deepEqual(after(await type([{ ...one, replace: 'dog' }, two])), { a: 'cat fox dog' });
    assert.deepEqual(after(await type(two)), { a: 'cat cat dog' });
  });

  it('a search that ends at its limit does not give its count as the total', async () => {
    const real = limits.searchMatches;
    Object.assign(limits, { searchMatches: 3 });
    try {
      const type = typingIn(tempFolder({ a: 'cat cat cat cat dog dog' }));
      const countsOf = async (find) =>
        (await Review.create(await type({ find }), { filter: '' }, { shorten: path.basename })).summary().counts;
      assert.deepEqual(
        [await countsOf('cat'), await countsOf('dog')],
        ['At least 3 matches in 1 file', '2 matches in 1 file'],
      );
    } finally {
      Object.assign(limits, { searchMatches: real });
    }
  });

  it('the first matches are shown before the last are found', async () => {
    const names = Array.from({ length: 1500 }, (_, index) => [`${index}`, index % 100 === 0 ? 'cat' : '']);
    const shown = [];
    const proposal = await typingIn(tempFolder(Object.fromEntries(names)))(
      { find: 'cat' },
      { show: ({ draft }) => shown.push(draft.parts.length) },
    );
    assert.ok(shown[0] > 0 && shown[0] < proposal.items.length);
  });
});

describe('The globs of a query', () => {
  const ways = ['a.c', 'src/a.c', 'src/a.h', 'lib/src/b.c', 'x,y'];
  const taken = (list) => ways.filter(matcherOf(list, false));

  it("are Search's", () =>
    assert.deepEqual(['*.h, ./a.c', '.h', 'src', './src', 'src/*.c', '*.{h,x}'].map(taken), [
      ['a.c', 'src/a.h'],
      ['src/a.h'],
      ['src/a.c', 'src/a.h', 'lib/src/b.c'],
      ['src/a.c', 'src/a.h'],
      ['src/a.c', 'lib/src/b.c'],
      ['src/a.h'],
    ]));

  it("keep the meaning of the folders file's", () =>
    assert.deepEqual(['src/*.c', '**/src/*.c', 'x,y', 'lib/'].map(asSearchGlob).map(taken), [
      ['src/a.c'],
      ['src/a.c', 'lib/src/b.c'],
      ['x,y'],
      ['lib/src/b.c'],
    ]));
});

describe('A replacement that is not ASCII', () => {
  it('gets a warning in a file that is read as UTF-8 and is not, and in no other', async () => {
    const root = tempFolder({ latin: Buffer.from('café tea', 'latin1'), utf8: 'café tea' });
    const remarks = async (replace) =>
      (await typingIn(root)({ find: 'tea', replace })).items.map((item) => item.remarksOn().join());
    const [latin, utf8] = await remarks('thé');
    assert.match(latin, /not valid UTF-8.*files\.encoding/);
    assert.deepEqual([utf8, await remarks('coffee'), await remarks('')], ['', ['', ''], ['', '']]);
  });
});

describe('A query with very many matches', () => {
  it('shows its first ones before all are worked out, also if they are in one file', async () => {
    const early = [];
    const show = ({ draft }) => early.push(draft.parts.flatMap(({ part }) => part.steps[0].groups).length);
    const { items } = await typingIn(tempFolder({ many: 'a '.repeat(30_000) }))({ find: 'a', replace: 'b' }, { show });
    assert.deepEqual([new Set(early), items[0].ticks.length], [new Set([500]), 30_000]);
  });
});
