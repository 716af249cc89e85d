import assert from 'node:assert/strict';
import path from 'node:path';
import { bundledGrammars } from '../../src/core/colours/bundled';
import { LineColours } from '../../src/core/colours/lineColours';
import { Lines } from '../../src/core/edits/lines';
import { spansOf } from '../../src/core/preview/spans';
import { tempFolder } from '../support/files';
import { pool } from '../support/pool';

/** Each coloured stretch of some texts at lines of a file. Without a setup, the host has no grammar and no theme. */
async function coloured(name, text, wanted, { grammars = {}, scope, ...theme } = {}) {
  const colours = new LineColours(pool, { grammars, theme: { kind: 'dark', usersRules: [], ...theme } });
  const lines = wanted.map(([line, own = text.split('\n')[line - 1]]) => ({ line, text: own }));
  const file = { identity: {}, name, scope, lines: new Lines(text) };
  await colours.learn(file, lines, () => true);
  return lines.map((line) =>
    spansOf(line.text, {}, 'context', 1000, colours.of(file.identity, line))
      .flatMap(([part, , colour]) => (colour ? `${part}${colour}` : []))
      .join(' '),
  );
}

// The colours are those that VS Code's Dark+ and Light+ have for these tokens.
describe('Syntax colours', () => {
  it('come from bundled grammars and themes where the host has none, as over SSH', async () => {
    assert.deepEqual(await coloured('a.ts', "const 𝒳 = 'text';", [[1]]), [
      "const#569CD6 𝒳#4FC1FF =#D4D4D4 'text'#CE9178",
    ]);
    assert.deepEqual(await coloured('a.py', 'x # why', [[1]], { kind: 'light' }), ['# why#008000']);
    assert.deepEqual(await coloured('a.unknown', 'x # why', [[1]]), ['']);
  });

  it('are there for each bundled language and kind of theme', async () => {
    const samples = { css: 'a { color: red }', html: '<a href="x">', md: '# Title', json: '{ "a": 1 }' };
    for (const [index, [, extensions]] of Object.values(bundledGrammars).entries()) {
      const [extension] = extensions.split(' ');
      const kind = ['dark', 'light', 'darkContrast', 'lightContrast'][index % 4];
      assert.match(
        (await coloured(`a.${extension}`, samples[extension] ?? 'x = "text";', [[1]], { kind }))[0],
        /#\w{6}/,
        extension,
      );
    }
  });

  it('know what stands above a line, and above a new one', async () => {
    const text = 'int a;\n/* open\nint b;\n*/';
    assert.deepEqual(await coloured('a.c', text, [[1], [3], [1, '/*'], [1, 'int c;']]), [
      'int#569CD6',
      'int b;#6A9955',
      '/*#6A9955',
      'int c;#6A9955',
    ]);
  });

  it("follow an installed grammar, a theme with what it includes, and the user's own rules", async () => {
    const rule = (scope, foreground) => JSON.stringify({ scope, settings: { foreground } });
    const folder = tempFolder({
      'own.json': JSON.stringify({
        scopeName: 'source.own',
        patterns: [...'abc'].map((name) => ({ match: name, name })),
      }),
      'themes/top.json': `\ufeff{ "include": "../base.json", /* over it */ "tokenColors": [${rule('b', '#222222')}, null,] }`,
      'base.json': '{ "tokenColors": "old.tmTheme" }',
      'old.tmTheme':
        '<plist><dict><key>settings</key><array><dict><key>scope</key><string>a, b</string><key>settings</key><dict><key>foreground</key><string>#111111</string></dict></dict></array></dict></plist>',
    });
    const setup = {
      grammars: { 'source.own': path.join(folder, 'own.json'), 'source.c': path.join(folder, 'gone.json') },
      usersRules: [JSON.parse(rule('c', '#333333'))],
    };
    const file = path.join(folder, 'themes/top.json');
    assert.deepEqual(await coloured('x', 'a b c', [[1]], { ...setup, scope: 'source.own', file }), [
      'a#111111 b#222222 c#333333',
    ]);
    assert.deepEqual(await coloured('x', 'int a;', [[1]], { ...setup, scope: 'source.c', file: `${file}.gone` }), [
      'int#569CD6',
    ]);
  });

  it('stay with their words where a long line gives way, and leave the changed words alone', () => {
    const [lead, colours] = [
      'x'.repeat(80),
      [
        [0, '#1'],
        [78, '#2'],
        [81, '#3'],
      ],
    ];
    assert.deepEqual(spansOf(`${lead} old;`, { other: `${lead} new;` }, 'removed', 12, colours), [
      ['…', false, '#1'],
      ['xxx', false, '#1'],
      ['xx ', false, '#2'],
      ['old', true],
      [';', false, '#3'],
    ]);
  });

  it('that are dropped stay unknown, and can be learnt afterwards', async () => {
    const colours = new LineColours(pool, { grammars: {}, theme: { kind: 'dark', usersRules: [] } });
    const file = { identity: {}, name: 'a.c', lines: new Lines('int a;') };
    const line = { line: 1, text: 'int a;' };
    await colours.learn(file, [line], () => (setImmediate(() => colours.drop()), true));
    assert.equal(colours.of(file.identity, line), undefined);
    await colours.learn(file, [line], () => true);
    assert.deepEqual(colours.of(file.identity, line)[0], [0, '#569CD6']);
  });
});
