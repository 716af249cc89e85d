import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { groupsByName, groupsByType } from '../../src/core/folders/lenses/groups';
import { identicalSets } from '../../src/core/folders/lenses/identical';
import { narrowingOf } from '../../src/core/folders/lenses/narrowing';
import { shortLabels } from '../../src/core/folders/lenses/shortLabels';
import { atOnce } from '../../src/core/util/async';
import { tempFolder } from '../support/files';
import { closeTrees, openTree } from '../support/trees';

const wayOf = ({ source, realName }) => [source.path, realName].filter(Boolean).join('/');
const contentOf = (groups) => groups.map(({ label, files }) => [label, ...files.map(wayOf).sort()]);
async function flattened(tree) {
  const root = tempFolder(tree);
  const { folder, disk } = await openTree(root, { f: { target: '.', flatten: true } });
  const shown = await folder('f');
  return { root, disk, files: await shown.members(), names: shown.flattening.names };
}

describe('Short labels', () => {
  const room = 16;
  const shortened = (labels) => [...atOnce(shortLabels(labels, room)).values()];
  const cases = [
    ['stay if they are short', { 'bar-sub': 'bar-sub', 'bar-other': 'bar-other' }],
    ['stay if there is no other', { 'a-very-long-way-to-the-file': 'a-very-long-way-to-the-file' }],
    [
      'drop the start and the end that all share',
      { 'Demo-CORTEX_M4F_MSP432_Keil': '…MSP432…', 'Demo-CORTEX_M4F_CEC1302_Keil': '…CEC1302…' },
    ],
    [
      'keep each word at which they part',
      {
        'apps-server-source-generated-v1': '…server…v1',
        'apps-server-source-generated-v2': '…server…v2',
        'apps-client-source-generated-v1': '…client…v1',
        'apps-client-source-generated-v2': '…client…v2',
      },
    ],
    [
      'keep the last word of one that another goes on from',
      { 'packages-compiler-source': '…source', 'packages-compiler-source-test': '…test' },
    ],
  ];
  for (const [title, expected] of cases)
    it(title, () => assert.deepEqual(shortened(Object.keys(expected)), Object.values(expected)));

  const word = fc.constantFrom('a', 'b', 'src', 'CORTEX', 'M4F', 'generated', 'averyveryverylongword', '…', '😀');
  const label = fc.array(fc.tuple(fc.constantFrom('-', '_', ' '), word), { minLength: 1, maxLength: 9 });
  const labels = (maxLength) =>
    fc.uniqueArray(
      label.map((parts) => parts.flat().slice(1).join('')),
      { minLength: 2, maxLength },
    );

  it('stay different, in whatever order they come', () =>
    fc.assert(
      fc.property(labels(30), (all) => {
        assert.equal(new Set(shortened(all)).size, all.length);
        assert.deepEqual(shortened(all.toReversed()).reverse(), shortened(all));
      }),
      { seed: 1, numRuns: 1000 },
    ));

  it('of two files differ in the part that shows', () =>
    fc.assert(
      fc.property(label, labels(2), (start, ends) => {
        const [one, other] = shortened(ends.map((end) => `${start.flat().join('')}-${end}`));
        assert.notEqual(one.slice(0, room + 1), other.slice(0, room + 1));
      }),
      { seed: 2, numRuns: 1000 },
    ));
});

describe('A flattened folder', () => {
  afterEach(closeTrees);
  const tree = ['Makefile', 'uart/Config.h', 'uart/io/uart.c', 'spi/spi.c', 'spi/spi_test.c', 'pages/[id].tsx', 'é.H'];
  const narrowings = {
    config: ['uart/Config.h'],
    uart: ['uart/io/uart.c'],
    '*.h': ['uart/Config.h', 'é.H'],
    '*.{h,tsx}, make': ['Makefile', 'pages/[id].tsx', 'uart/Config.h', 'é.H'],
    '.c, !test': ['spi/spi.c', 'uart/io/uart.c'],
    'spi .c ! test': ['spi/spi.c'],
    '!.': ['Makefile'],
    'uart/': ['uart/Config.h', 'uart/io/uart.c'],
    'io/*.c': ['uart/io/uart.c'],
    './*.h': ['é.H'],
    '[id]': ['pages/[id].tsx'],
    'E\u0301': ['é.H'],
    '{': [],
    '!, ': tree.toSorted(),
  };
  for (const [text, expected] of Object.entries(narrowings))
    it(`is narrowed by '${text}'`, async () =>
      assert.deepEqual((await flattened(tree)).files.filter(narrowingOf(text)).map(wayOf).sort(), expected));

  it('is grouped by type, with the files that have none last', async () =>
    assert.deepEqual(contentOf(await groupsByType((await flattened(['.env', 'a/x.H', 'b/x.c', 'y.h'])).files)), [
      ['.c', 'b/x.c'],
      ['.h', 'a/x.H', 'y.h'],
      ['No extension', '.env'],
    ]));

  it('is grouped by name, with the files that have no namesake last', async () => {
    const { files, names } = await flattened(['z', 'a/z', 'a/only', 'b/x', 'c/x', 'x (b)']);
    assert.deepEqual(contentOf(await groupsByName(files, names)), [
      ['x', 'b/x', 'c/x'],
      ['z', 'a/z', 'z'],
      ['No namesake', 'a/only', 'x (b)'],
    ]);
  });

  it('knows which files have the same bytes, and which it could not read', async () => {
    const contents = { a: 'one\n', b: 'one\n', c: 'one\n', d: 'two\n', e: 'one\r\n', f: '', g: '', gone: 'one\n' };
    const { root, disk, files } = await flattened(contents);
    fs.rmSync(`${root}/gone`);
    const { sets, unknown } = await identicalSets(disk, files);
    assert.deepEqual(contentOf(sets), [
      ['Identical', 'a', 'b', 'c'],
      ['Identical', 'f', 'g'],
    ]);
    assert.deepEqual(unknown.map(wayOf), ['gone']);
  });
});
