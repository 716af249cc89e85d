import assert from 'node:assert/strict';
import path from 'node:path';
import fc from 'fast-check';
import { withLabel } from '../../src/core/folders/tree/conflictNames';
import { FlatNames } from '../../src/core/folders/tree/flatNames';
import { FlatSource } from '../../src/core/folders/tree/floatingFile';
import { foldName, Paths } from '../../src/core/storage/paths';
import { byCodeUnits } from '../../src/core/util/collections';

const paths = new Paths('linux');
const filesOf = (file) => {
  const folder = path.posix.dirname(file).replace(/^\.$/, '');
  return { source: new FlatSource(paths, path.posix.join('/src', folder), folder), names: [path.posix.basename(file)] };
};
const grouped = (files) => {
  const groups = new Map();
  for (const { source, names } of files.map(filesOf))
    groups.set(source.path, { source, names: [...(groups.get(source.path)?.names ?? []), ...names] });
  return [...groups.values()];
};
const listing = async (names) =>
  Object.fromEntries((await names.files()).map((file) => [file.name, file.location.slice('/src/'.length)]));
async function named(files, style = 'suffix', ignoreCase = false) {
  const names = new FlatNames(style, ignoreCase);
  await names.add(grouped(files));
  return names;
}

function naiveNames(files, style, ignoreCase) {
  const key = (name) => foldName(name, ignoreCase);
  const all = files
    .map((file) => ({ file, source: filesOf(file).source, name: path.posix.basename(file) }))
    .sort((a, b) => byCodeUnits(a.source.path, b.source.path) || byCodeUnits(a.name, b.name));
  const taken = new Set(all.map(({ name }) => key(name)));
  const shown = {};
  for (const { file, source, name } of all) {
    const namesakes = all.filter((other) => key(other.name) === key(name));
    const keepsName = namesakes.length === 1 || (source.path === '' && namesakes[0].file === file);
    let own = name;
    for (let attempt = 1; !keepsName && taken.has(key(own)); attempt++)
      own = withLabel(name, attempt === 1 ? source.label : `${source.label} ${attempt}`, style);
    taken.add(key(own));
    shown[own] = file;
  }
  return shown;
}

describe('Flat names', () => {
  const cases = [
    ['a name that occurs once stays', ['a/x.c', 'b/y.c'], { 'x.c': 'a/x.c', 'y.c': 'b/y.c' }],
    [
      'a file in the target keeps the name, and the others get their parent path',
      ['dir/file.c', 'file.c', 'foo/file.c', 'bar/sub/file.c'],
      {
        'file.c': 'file.c',
        'file.c (dir)': 'dir/file.c',
        'file.c (foo)': 'foo/file.c',
        'file.c (bar-sub)': 'bar/sub/file.c',
      },
    ],
    ['with none in the target, all get it', ['a/f', 'b/f'], { 'f (a)': 'a/f', 'f (b)': 'b/f' }],
    ['a/b against a-b', ['a/b/f', 'a-b/f'], { 'f (a-b)': 'a-b/f', 'f (a-b 2)': 'a/b/f' }],
    [
      'a real name beats a made one',
      ['a/b/f', 'f', 'z/f (a-b)'],
      { f: 'f', 'f (a-b)': 'z/f (a-b)', 'f (a-b 2)': 'a/b/f' },
    ],
    ['NFC against NFD', ['a/\u00e9', 'b/e\u0301'], { '\u00e9 (a)': 'a/\u00e9', 'e\u0301 (b)': 'b/e\u0301' }],
    ['NFC against NFD in the target', ['\u00e9', 'e\u0301'], { 'e\u0301': 'e\u0301', '\u00e9 (src)': '\u00e9' }],
    ['case, where the disk heeds it', ['a/F', 'b/f'], { F: 'a/F', f: 'b/f' }],
    ['case, where the disk ignores it', ['a/F', 'b/f'], { 'F (a)': 'a/F', 'f (b)': 'b/f' }, 'suffix', true],
    [
      'the label before the extension',
      ['a/x.d.ts', 'b/x.d.ts', 'a/.env', 'b/.env'],
      { 'x.d (a).ts': 'a/x.d.ts', 'x.d (b).ts': 'b/x.d.ts', '.env (a)': 'a/.env', '.env (b)': 'b/.env' },
      'beforeExtension',
    ],
  ];
  for (const [title, files, expected, style, ignoreCase] of cases) {
    it(title, async () => assert.deepEqual(await listing(await named(files, style, ignoreCase)), expected));
  }

  it('a newcomer yields to the names given, and a returning file has its own back', async () => {
    const names = await named(['a/x']);
    await names.add(grouped(['x', 'b/x']));
    assert.deepEqual(await listing(names), { x: 'a/x', 'x (src)': 'x', 'x (b)': 'b/x' });
    names.remove(filesOf('a/x'));
    await names.add(grouped(['c/x']));
    assert.equal(names.get('x'), undefined);
    await names.add(grouped(['a/x']));
    assert.deepEqual(await listing(names), { x: 'a/x', 'x (src)': 'x', 'x (b)': 'b/x', 'x (c)': 'c/x' });
  });

  it('are the same after a walk that was given up', async () => {
    const names = new FlatNames('suffix', false);
    await names.addAsFound(async (naming) => {
      for (const { source, names } of grouped(['a/x', 'b/x', 'a/y'])) naming.add(source, names);
      return false;
    });
    assert.deepEqual(await listing(names), {});
    await names.add(grouped(['a/x', 'a/y', 'b/y']));
    assert.deepEqual(await listing(names), { x: 'a/x', 'y (a)': 'a/y', 'y (b)': 'b/y' });
  });

  it('number equal labels by their paths, among 10,000 folders too', async () => {
    const numbers = Array.from({ length: 5000 }, (_, index) => index);
    const shown = await listing(await named(['/', '-'].flatMap((mark) => numbers.map((each) => `${each}${mark}b/f`))));
    assert.deepEqual(
      numbers.filter((each) => shown[`f (${each}-b)`] !== `${each}-b/f` || shown[`f (${each}-b 2)`] !== `${each}/b/f`),
      [],
    );
  });

  it('takes the label, and only the label, out of a new name', async () => {
    const names = await named(['a/x (1).c', 'b (old)/x (1).c', 'c/plain.c']);
    const cases = [
      ['x (1).c (a)', 'y (1).c (a)', 'y (1).c'],
      ['x (1).c (a)', 'y (draft)', 'y (draft)'],
      ['x (1).c (a)', 'y.c (b (old))', 'y.c'],
      ['x (1).c (b (old))', 'y (b (old)) copy.c', 'y copy.c'],
      ['plain.c', 'plain (a).c', 'plain (a).c'],
    ];
    for (const [from, to, real] of cases) assert.equal(names.withoutLabel(to, names.get(from)), real);
  });

  const folder = fc.array(fc.constantFrom('a', 'b', 'A', 'a-b', 'a 2', 'src', '%20'), { maxLength: 2 });
  const name = fc.constantFrom(
    'f',
    'F',
    'f (a)',
    'f (a-b)',
    'f (a 2)',
    'f (src)',
    'f.c',
    'f (a).c',
    '\u00e9',
    'e\u0301',
    '#?',
  );
  const file = fc.tuple(folder, name).map(([parents, own]) => [...parents, own].join('/'));
  const options = [fc.constantFrom('suffix', 'beforeExtension'), fc.boolean()];

  it('maps names one-to-one onto files, whatever the order', () =>
    fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(file, { maxLength: 40, size: 'max' }),
        ...options,
        async (files, style, ignoreCase) => {
          const names = await named(files, style, ignoreCase);
          const shown = await listing(names);
          assert.deepEqual(Object.values(shown).sort(), files.toSorted());
          assert.equal(new Set(Object.keys(shown).map((each) => foldName(each, ignoreCase))).size, files.length);
          assert.deepEqual(await listing(await named(files.toReversed(), style, ignoreCase)), shown);
          for (const [each, real] of Object.entries(shown))
            assert.equal(names.find(filesOf(real).source, path.basename(real)), names.get(each));
        },
      ),
      { seed: 1, numRuns: 500 },
    ));

  it('are those that the files would take one by one: plain names first, then labels in the order of the paths', () =>
    fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(file, { maxLength: 60, size: 'max' }),
        ...options,
        async (files, style, ignoreCase) =>
          assert.deepEqual(await listing(await named(files, style, ignoreCase)), naiveNames(files, style, ignoreCase)),
      ),
      { seed: 3, numRuns: 500 },
    ));

  it('never moves a name, however files come and go', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.uniqueArray(file, { maxLength: 8 }), { maxLength: 20, size: 'max' }),
        ...options,
        async (bursts, style, ignoreCase) => {
          const names = new FlatNames(style, ignoreCase);
          const [present, meaning, nameOf] = [new Set(), new Map(), new Map()];
          for (const burst of bursts) {
            const leaving = burst.filter((each) => present.has(each));
            for (const each of burst) if (!present.delete(each)) present.add(each);
            for (const each of leaving) names.remove(filesOf(each));
            await names.add(grouped(burst.filter((each) => present.has(each))));
            assert.deepEqual(Object.values(await listing(names)).sort(), [...present].sort());
            assert.equal(names.count, present.size);
            for (const [shown, real] of Object.entries(await listing(names))) {
              assert.equal(meaning.get(shown) ?? real, real);
              assert.equal(nameOf.get(real) ?? shown, shown);
              meaning.set(shown, real);
              nameOf.set(real, shown);
            }
          }
        },
      ),
      { seed: 2, numRuns: 300 },
    ));

  it('are all gone after a removal that was asked for while they were being given', async () => {
    const names = new FlatNames('suffix', false);
    await Promise.all([names.add(grouped(['a/f', 'b/f', 'g'])), names.removeAll()]);
    assert.deepEqual([await listing(names), names.count], [{}, 0]);
  });
});
