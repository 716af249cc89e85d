import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { removeValue, renameKey, setValue } from '../../src/core/folders/definition/editFoldersFile';
import { parseFoldersFile, readDefinitionBytes } from '../../src/core/folders/definition/parseFoldersFile';
import { addEntry, moveEntry, removeEntry, setSetting } from '../../src/core/folders/operations/entryEdits';
import { limits } from '../../src/core/limits';
import { NodeDisk } from '../../src/core/storage/nodeDisk';
import { decodeUnicode, encodeUnicode } from '../../src/core/storage/unicodeText';
import { tempFolder } from '../support/files';
import { closeTrees, openTree } from '../support/trees';

const plain = (value) => JSON.parse(JSON.stringify(value));

describe('Reading the folders file', () => {
  const text = '// Ours\r\n{\r\n  "version": 1,\r\n  "entries": { "é": { "target": "a", /* why */ }, },\r\n}\r\n';
  for (const encoding of ['utf8', 'utf16le', 'utf16be']) {
    for (const bom of [false, true]) {
      it(`takes ${encoding}${bom ? ' with a BOM' : ''}, and gives the same bytes back`, () => {
        const bytes = encodeUnicode(text, { encoding, bom });
        const decoded = decodeUnicode(bytes);
        assert.deepEqual(plain(parseFoldersFile(decoded.text).file), { version: 1, entries: { é: { target: 'a' } } });
        assert.deepEqual(encodeUnicode(decoded.text, decoded.form), bytes);
      });
    }
  }

  it('guesses no code page', () =>
    assert.throws(() => decodeUnicode(Buffer.from(text, 'latin1')), /Line 4 is not valid UTF-8/));

  const faults = [
    ['{ "version": 2, "entries": 7 }', '2', /has version 2; this Refold reads version 1/],
    ['{ "entries": { "a": {} "b": {} } }', '"b"', /comma/],
    ['{ "entries": { "a": { "target": "c:\\sdk" } } }', '"c:\\sdk"', /backslash must be doubled/],
    ['{ "entries": { "a": {}, "a": {} } }', '"a"', /occurs twice/],
    ['{ "entries": { "a/b": {} } }', '"a/b"', /has a slash/],
    ['{ "entries": { "a": { "Target": "x" } } }', '"Target"', /Write 'target'/],
    ['{ "entries": { "a": { "flatten": -1 } } }', '-1', /number of levels/],
    ['{ "entries": { "a": { "exclude": "*.o" } } }', '"*.o"', /list/],
    ['{ "entries": { "a": { "exclude": [{ "size": 1 }] } } }', '"size"', /Unknown key/],
    ['{ "entries": { "a": { "exclude": [{ "not": { "regex": "(" } }] } } }', '"("', /Invalid regular expression/],
    ['{ "entries": { "a": { "exclude": [{ "modifiedAfter": "2025-02-30" }] } } }', '"2025-02-30"', /a date such as/],
    ['{ "entries": { "a": { "folders": { "../x": {} } } } }', '"../x"', /not below the target/],
    ['[]', '[]', /Expected an object/],
    ['['.repeat(100_000), '[', /deeper than the limit of 100/],
  ];
  for (const [source, place, message] of faults) {
    it(`points at ${place} in ${source.slice(0, 70)}`, () => {
      const { file, problems } = parseFoldersFile(source);
      assert.equal(file, undefined);
      assert.deepEqual(
        problems.map(({ offset, length }) => source.substr(offset, length)),
        [place],
      );
      assert.match(problems[0].message, message);
    });
  }

  it('only warns of an unknown key', () => {
    const { file, problems } = parseFoldersFile('{ "entries": { "a": { "note": 1 } } }');
    assert.deepEqual([Object.keys(file.entries), problems.map(({ severity }) => severity)], [['a'], ['warning']]);
  });

  it('refuses a file past the size limit by name', async () => {
    const root = tempFolder({ 'refold.json': ' '.repeat(limits.definitionBytes + 1) });
    await assert.rejects(
      readDefinitionBytes(new NodeDisk(), path.join(root, 'refold.json')),
      /refold.json' is larger than the limit of 4 MB/,
    );
  });

  it('knows the same keys as the JSON schema', () => {
    const { definitions } = JSON.parse(fs.readFileSync('media/refold.schema.json', 'utf8'));
    const known = (entry) =>
      /Refold reads: (.*)\./
        .exec(parseFoldersFile(JSON.stringify({ entries: { a: entry } })).problems[0].message)[1]
        .split(', ')
        .sort();
    assert.deepEqual(known({ x: 1 }), Object.keys(definitions.entry.properties).sort());
    assert.deepEqual(
      known({ include: [{ x: 1 }] }),
      Object.keys({ ...definitions.filter.properties, ...definitions.condition.properties }).sort(),
    );
  });
});

describe('Editing the folders file', () => {
  afterEach(closeTrees);
  const lines = (...all) => all.join('\r\n');
  const text = lines(
    '{',
    '\t"mine": [1],',
    '\t"entries": {',
    '\t\t"a": {}, // about a',
    '\t\t// about b',
    '\t\t"b": { /* in b */ } // last',
    '\t}',
    '}',
  );

  it('starts a file', () =>
    assert.equal(
      setValue('', ['entries', 'a'], { target: 'x' }),
      '{\n  "version": 1,\n  "entries": {\n    "a": {\n      "target": "x"\n    }\n  }\n}\n',
    ));

  it('adds in the style of the file, after the last comment', () =>
    assert.equal(
      setValue(text, ['entries', 'c'], { target: 'x' }),
      text.replace(' } // last', lines(' }, // last', '\t\t"c": {', '\t\t\t"target": "x"', '\t\t}')),
    ));

  it('removes without taking the comments around', () =>
    assert.equal(
      removeValue(text, ['entries', 'b']),
      text.replace('{}, //', '{} //').replace('"b": { /* in b */ } ', ''),
    ));

  it('does what it does to the plain value, and keeps every comment outside', () => {
    const gap = fc.constantFrom('', ' ', '\n  ', ' /*c*/ ', ' //c\n', '\r\n');
    const layout = fc.tuple(
      fc.array(gap, { minLength: 40, maxLength: 40 }),
      fc.boolean(),
      fc.subarray(['a', 'b', 'c']),
    );
    fc.assert(
      fc.property(layout, fc.constantFrom('a', 'b', 'c'), ([gaps, trailing, keys], key) => {
        const spaced = (...tokens) => tokens.map((token) => token + gaps.pop()).join('');
        const items = keys.flatMap((name, index) => [
          `"${name}"`,
          ':',
          '[1]',
          ...(trailing || index < keys.length - 1 ? [','] : []),
        ]);
        const source = spaced('{', '"e"', ':', '{', ...items, '}', '}');
        const value = Object.fromEntries(keys.map((name) => [name, [1]]));
        const check = (edited, expected, commentsLost = 0) => {
          const errors = [];
          assert.deepEqual(plain(parse(edited, errors, { allowTrailingComma: trailing })), plain({ e: expected }));
          assert.deepEqual(errors, []);
          assert.ok(edited.split(/\/[*/]c/).length >= source.split(/\/[*/]c/).length - commentsLost);
        };
        check(setValue(source, ['e', key], { x: 2 }), { ...value, [key]: { x: 2 } });
        check(setValue(source, ['e', key, 9], 2), { ...value, [key]: [...(value[key] ?? []), 2] });
        check(removeValue(source, ['e', key]), { ...value, [key]: undefined }, 2);
        if (value[key]) check(renameKey(source, ['e', key], 'z"'), { ...value, [key]: undefined, 'z"': [1] });
      }),
      { seed: 5, numRuns: 1000 },
    );
  });

  it('moves an entry with its comments, and respells a target that would change meaning', async () => {
    const source =
      '{ "entries": { "p": { "variables": { "V": "sdk" }, "entries": { "l": { /* keep */ "target": "${V}/x", "own": 1 } } }, "q": {} } }';
    const { get, folder } = await openTree(tempFolder(), source);
    const edited = moveEntry((await get('p/l')).entry, await folder('q'), 'm')(source);
    assert.deepEqual(plain(parse(edited)).entries, {
      p: { variables: { V: 'sdk' } },
      q: { entries: { m: { target: 'sdk/x', own: 1 } } },
    });
    assert.match(edited, /\/\* keep \*\//);
    assert.throws(() => moveEntry({ path: ['q'] }, { path: ['q', 'inner'] }, 'q'), /cannot go into itself/);
  });

  it('leaves nothing behind of a subfolder setting, and never prunes an entry', async () => {
    const source = '{ "entries": { "entries": { "target": "." }, "v": {} } }';
    const { folder, define, get } = await openTree(tempFolder(['a/b/x']), source);
    const flattened = addEntry(
      await folder('v'),
      'n',
      {},
    )(setSetting(await folder('entries/a/b'), ['flatten'], true)(source));
    assert.deepEqual(plain(parse(flattened)).entries.entries.folders, { 'a/b': { flatten: true } });
    await define(flattened);
    const undone = removeEntry((await get('v/n')).entry)(
      setSetting(await folder('entries/a/b'), ['flatten'], undefined)(flattened),
    );
    assert.deepEqual(plain(parse(undone)), plain(parse(source)));
  });
});
