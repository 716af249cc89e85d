import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { decodeFile, patching } from '../../src/core/changes/text/encodings';
import { limits } from '../../src/core/limits';
import { atOnce } from '../../src/core/util/async';
import { createEngine, noEditors, partsIn } from '../support/engine';
import { slashed, tempFolder } from '../support/files';

const bytes = (latin1) => Buffer.from(latin1, 'latin1');

describe('In a closed file', () => {
  async function edited(before, encoding, offset, length, text) {
    const root = tempFolder({ f: bytes(before) });
    const { perform, engine } = createEngine({ editors: noEditors(encoding) });
    const result = await perform(partsIn(root).text('f', offset, length, text));
    const after = fs.readFileSync(`${root}/f`, 'latin1');
    await engine.reverse('undo');
    assert.equal(fs.readFileSync(`${root}/f`, 'latin1'), before);
    return result.ok ? after : slashed(result.problems[0].message.replace(root, ''));
  }

  const kept = [
    ['mixed line ends and no final one', 'a\r\nb\nc\rd', 'utf8', 3, 1, 'B', 'a\r\nB\nc\rd'],
    ['a BOM, whatever the setting', '\xef\xbb\xbfab', 'windows1252', 0, 1, 'é', '\xef\xbb\xbf\xc3\xa9b'],
    ['the lack of a BOM', 'ab', 'utf8bom', 0, 1, 'x', 'xb'],
    [
      'UTF-16 LE with an odd byte and a lone surrogate',
      '\xff\xfe\x00\xd8a\x00b\x00!',
      'utf8',
      1,
      1,
      '€',
      '\xff\xfe\x00\xd8\xac\x20b\x00!',
    ],
    ['UTF-16 BE', '\xfe\xff\x00a\x00b', 'utf8', 1, 1, '😀', '\xfe\xff\x00a\xd8\x3d\xde\x00'],
    ['UTF-16 without a BOM', 'a\x00b\x00', 'utf8', 2, 0, 'c', 'a\x00b\x00c\x00'],
    ['Latin-1 read as UTF-8', 'caf\xe9 x \xe2\x82 \xff', 'utf8', 5, 1, 'yy', 'caf\xe9 yy \xe2\x82 \xff'],
    ['invalid bytes that a replacement restates', 'a\xe9b\xe9', 'utf8', 0, 4, 'a\ufffdX\ufffd', 'a\xe9X\xe9'],
    ['a code page and its unassigned bytes', '\x80\x81x\xe9', 'windows1252', 2, 1, '€', '\x80\x81\x80\xe9'],
    [
      'the two spellings of a Shift JIS character',
      '\x87\x90\x81\xe0x\x87\x90',
      'shiftjis',
      2,
      1,
      '日',
      '\x87\x90\x81\xe0\x93\xfa\x87\x90',
    ],
  ];
  for (const [title, before, encoding, offset, length, text, after] of kept) {
    it(`an edit keeps ${title}`, async () => assert.equal(await edited(before, encoding, offset, length, text), after));
  }

  const refused = [
    ['abc', 'windows1252', 0, 1, '日', /'\/f' is in windows1252, which cannot hold '日'/],
    ['\x89PNG\x00\x00\x01', 'utf8', 0, 1, 'x', /'\/f' is a binary file/],
    ['\xf0\x9f\x98\x80', 'utf8', 1, 0, 'x', /half of a surrogate pair in '\/f'/],
    ['\xe9 x', 'utf8', 3, 0, '\ufffd', /'\/f' has bytes that are not valid utf8/],
    ['\xc3x\xa9', 'utf8', 1, 1, '', /not valid utf8, and an edit would alter them/],
  ];
  for (const [before, encoding, offset, length, text, message] of refused) {
    it(`an edit is refused with ${message}`, async () =>
      assert.match(await edited(before, encoding, offset, length, text), message));
  }

  it('an edit is refused past the size limit', async () => {
    const root = tempFolder({ f: 'text' });
    fs.truncateSync(`${root}/f`, limits.textFileBytes + 1);
    assert.match(
      (await createEngine().perform(partsIn(root).text('f', 0, 1, ''))).problems[0].message,
      /f' is larger than the limit of 64 MB/,
    );
  });

  it('any bytes around an edit stay, in any encoding', () => {
    const noise = fc
      .uint8Array({ min: 1, maxLength: 12 })
      .map((each) => Buffer.concat([Buffer.from(each.map((byte) => (byte === 0x40 ? 0x41 : byte))), bytes('   ')]));
    const encoding = fc.constantFrom(
      'utf8',
      'windows1252',
      'shiftjis',
      'gbk',
      'gb18030',
      'euckr',
      'cp950',
      'eucjp',
      'koi8r',
    );
    fc.assert(
      fc.property(noise, noise, noise, encoding, (a, b, c, name) => {
        const file = decodeFile(Buffer.concat([bytes('-'), a, bytes('@'), b, bytes('@'), c]), name);
        const replacements = [...file.text.matchAll(/@/g)].map(({ index }) => ({
          start: index,
          end: index + 1,
          text: 'new',
        }));
        assert.deepEqual(
          Buffer.from(atOnce(patching(file, replacements, 'f'))),
          Buffer.concat([bytes('-'), a, bytes('new'), b, bytes('new'), c]),
        );
      }),
      { seed: 9, numRuns: 3000 },
    );
  });

  it('in a long file, wherever the edits fall among its cuts', () => {
    const noise = fc.uint8Array({ min: 0x41, minLength: 500, maxLength: 3000 }).map(Buffer.from);
    const ending = fc.constantFrom(' @ ', '\n', '@', '\n@@');
    fc.assert(
      fc.property(
        fc.array(fc.tuple(noise, ending), { minLength: 8, maxLength: 12 }),
        fc.constantFrom('utf8', 'windows1252'),
        (runs, name) => {
          const whole = Buffer.concat([bytes('-'), ...runs.flatMap(([run, end]) => [run, bytes(end)])]);
          const file = decodeFile(whole, name);
          const replacements = [...file.text.matchAll(/@/g)].map(({ index }) => ({
            start: index,
            end: index + 1,
            text: 'new',
          }));
          assert.equal(file.text, iconv.decode(whole, name));
          assert.deepEqual(
            Buffer.from(atOnce(patching(file, replacements, 'f'))),
            bytes(whole.toString('latin1').replaceAll('@', 'new')),
          );
        },
      ),
      { seed: 17, numRuns: 100 },
    );
  });
});
