import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { choicesOf, restoreChoices } from '../../src/core/preview/choices';
import { addMoves } from '../../src/core/refactorings/movePlan';
import { needs } from '../support/abilities';
import { createEngine, noEditors } from '../support/engine';
import { fakeEditors } from '../support/fakeEditors';
import { readTree, tempFolder } from '../support/files';
import { assertMoves, previewMoves } from '../support/moves';

const listed = ({ review }) =>
  review.sections.filter(({ hidden }) => !hidden).map(({ name, note, state }) => `${state} ${name}: ${note}`);

describe('References follow the ticks:', () => {
  const pair = (a, b, user) => ({ 'a.ts': `import '${a}';`, 'b.ts': `import '${b}';`, 'user.ts': `import '${user}';` });
  const both = { 'a.ts': 'lib/a.ts', 'b.ts': 'lib/b.ts' };

  it('two files that move together need no edit between them', () =>
    assertMoves(pair('./b', './a', '«./a|./lib/a»'), both));

  it('with one of them unticked, both do', () =>
    assertMoves(pair('«./b|./lib/b»', '«./a|../a»', './a'), both, ({ tick }) => tick('a.ts', false)));

  it('two files swap their names', () =>
    assertMoves(pair('«./b|./a»', '«./a|./b»', '«./a|./b»'), { 'a.ts': 'b.ts', 'b.ts': 'a.ts' }));

  it('the list has only the edits that the ticked moves need', async () => {
    const preview = await previewMoves(tempFolder(pair('./b', './a', './a')), both);
    const moves = (a, all = a) => [
      `${all} Files: 2 items`,
      `${a} a.ts: moves to lib/a.ts`,
      'on b.ts: moves to lib/b.ts',
    ];
    const first = [...moves('on'), 'on References: 1 file', 'on user.ts: 1 edit'];
    assert.deepEqual([listed(preview), preview.review.summary().counts], [first, '1 edit in 1 file, 2 moves']);
    preview.tick('a.ts', false);
    assert.deepEqual(
      [listed(preview), preview.review.summary().counts],
      [
        [...moves('off', 'mixed'), 'on References: 2 files', 'on a.ts: 1 edit', 'on b.ts: 1 edit'],
        '2 edits in 2 files, 1 of 2 moves',
      ],
    );
    const { rows } = preview.review.page(
      preview.review.sections.findIndex(({ kind }) => kind === 'edit'),
      0,
      100,
    );
    assert.deepEqual(
      rows.map(({ spans }) => spans.map(([text]) => text).join('')),
      ["import './b';", "import './lib/b';"],
    );
    preview.tick('a.ts', true);
    assert.deepEqual(listed(preview), first);
  });

  it('a move that is ticked after All was unticked brings its references, and no mention', () =>
    assertMoves(
      { ...pair('./b', '«./a|./lib/a»', '«./a|./lib/a»'), 'a.ts': '', Makefile: 'a.ts' },
      both,
      ({ proposal, tick }) => {
        const all = proposal.items.flatMap(({ ticks }) => ticks);
        proposal.setTicks(all, true);
        proposal.setTicks(all, false);
        tick('a.ts', true);
      },
    ));

  it('they survive a recompute', async () => {
    const root = tempFolder({ ...pair('./b', './a', './a'), Makefile: 'b.ts' });
    const first = await previewMoves(root, both);
    first.tick('a.ts', false);
    first.tickHeading('Other mentions');
    fs.appendFileSync(path.join(root, 'user.ts'), "\nimport './b';");
    const second = await previewMoves(root, both);
    await restoreChoices(second.proposal, await choicesOf(first.proposal));
    await second.apply();
    assert.deepEqual(readTree(root), {
      'a.ts': "import './lib/b';",
      'lib/b.ts': "import '../a';",
      'user.ts': "import './a';\nimport './lib/b';",
      Makefile: 'lib/b.ts',
    });
  });
});

describe('A move with references', () => {
  it('keeps every other byte, in any encoding', async () => {
    const files = (name) => ({
      'latin.md': Buffer.from(`\xe9\xe9 [a](${name}/caf\xe9.md)\r\n\n`, 'latin1'),
      'wide.ts': Buffer.from(`\ufeff// 😀\r\nimport './${name}/x';`, 'utf16le'),
      'marked.c': Buffer.from(`\ufeff#include "${name}/x.h"\r\n`),
      ...Object.fromEntries(['café.md', 'x.ts', 'x.h'].map((each) => [`${name}/${each}`, ''])),
    });
    const root = tempFolder(files('old'));
    await (
      await previewMoves(root, { old: 'new' }, { world: createEngine({ editors: noEditors('windows1252') }) })
    ).apply();
    assert.deepEqual(readTree(root), readTree(tempFolder(files('new'))));
  });

  it('reads a file again if the editor guesses another encoding', async () => {
    const root = tempFolder({ 'a.md': Buffer.from('\xc3\xa9 [a](b.md)', 'latin1'), 'b.md': '' });
    const world = createEngine({ editors: { ...noEditors(), guessEncoding: async () => 'windows1252' } });
    await (await previewMoves(root, { 'b.md': 'c.md' }, { world })).apply();
    assert.equal(readTree(root)['a.md'], '\xc3\xa9 [a](c.md)');
  });

  it('counts unsaved text', async () => {
    const root = tempFolder({ 'a.ts': '', 'user.ts': '// saved' });
    const { disk } = createEngine();
    const world = createEngine({ disk, editors: fakeEditors(disk) });
    const document = await world.editors.open(path.join(root, 'user.ts'), "import './a';");
    await (await previewMoves(root, { 'a.ts': 'b.ts' }, { world })).apply();
    assert.deepEqual([document.text, readTree(root)], ["import './b';// saved", { 'b.ts': '', 'user.ts': '// saved' }]);
  });

  it('puts a file into a folder that arrives with it', () =>
    assertMoves({ 'a.ts': "import '«./d/b|./b»';", 'd/b.ts': '' }, { 'a.ts': 'e/a.ts', d: 'e' }));

  it('follows references through a linked folder, and points links anew', async function () {
    needs(this, 'symbolic links');
    const root = tempFolder({
      'real/a.ts': '',
      'real/up': { link: '../user.ts' },
      via: { link: 'real' },
      alias: { link: 'real/a.ts' },
      'user.ts': "import './via/a';",
    });
    await (await previewMoves(root, { 'real/a.ts': 'b.ts', 'real/up': 'up' })).apply();
    assert.deepEqual(readTree(root), {
      'b.ts': '',
      up: { link: 'user.ts' },
      via: { link: 'real' },
      alias: { link: 'b.ts' },
      'user.ts': "import './b';",
    });
  });

  it('refuses moves that cannot happen at once', async () => {
    await assert.rejects(previewMoves(tempFolder(['d/a']), { d: 'e', 'd/a': 'b' }), /a' is in '.*d', which moves too/);
  });

  it('says which languages are not covered, and tells other extensions only of those moves', async () => {
    const root = tempFolder(['src/A.java', 'b.go', 'c.ts']);
    const moves = { src: 'main', 'b.go': 'x.go', 'c.ts': 'd.ts' };
    assert.match((await previewMoves(root, moves)).result.notes.join(), /^References in Go and Java are not covered/);
    const { result } = await previewMoves(root, moves, { announce: true, covered: new Set(['.go']) });
    assert.deepEqual(
      result.draft.parts.flatMap(({ part }) => part.announce ?? []),
      [true, false, false],
    );
  });

  it('stops when it is cancelled, and the next one runs', async () => {
    const root = tempFolder(
      Object.fromEntries(Array.from({ length: 400 }, (_, index) => [`${index}.ts`, "import './0';"])),
    );
    const [cancel, reports] = [new AbortController(), []];
    const report = (message) => (reports.push(message), cancel.abort());
    await assert.rejects(previewMoves(root, { '0.ts': 'a.ts' }, { search: { signal: cancel.signal, report } }));
    assert.equal(reports[0], 'Finding references: 50 of 400 files');
    assert.equal(
      (await previewMoves(root, { '0.ts': 'a.ts' })).review.summary().counts,
      '400 edits in 400 files, 1 move',
    );
  });
});

describe('Other mentions of a moved path', () => {
  const ticked = ({ tickHeading }) => tickHeading('Other mentions');

  it('are offered unticked', () =>
    assertMoves({ 'src/a.c': '', Makefile: 'SRC = src/a.c' }, { 'src/a.c': 'lib/a.c' }, (preview) =>
      assert.deepEqual(listed(preview).slice(2), ['off Other mentions: 1 file', 'off Makefile: 0 of 1 edit']),
    ));

  it('keep their start and their separators', () =>
    assertMoves(
      {
        'my src/a.c': '',
        'src/a.c': '',
        'other/a.c': '',
        'other/Makefile': 'SRC = a.c «../src/a.c|../lib/b.c» $(TOP)/«src/a.c|lib/b.c»',
        'src/CMakeLists.txt': 'add_library(x «a.c|../lib/b.c» data.c a.cpp xa.c)',
        '.github/workflows/ci.yml':
          'run: cc «./src/a.c|./lib/b.c» "«my src/a.c|lib/c.c»" https://example.invalid/src/a.c',
        'p.vcxproj': '<ClCompile Include="«src\\a.c|lib\\b.c»" />',
        'package.json': '{ "main": "«src\\\\a.c|lib\\\\b.c»", "x": "${workspaceFolder}/«src/a.c|lib/b.c»." }',
      },
      { 'src/a.c': 'lib/b.c', 'my src/a.c': 'lib/c.c' },
      ticked,
    ));

  it('name a folder, but not by a word of prose or code', () =>
    assertMoves(
      {
        'tools/x': '',
        Makefile: 'DIRS = «tools|dev/bin»\nF = -I«tools|dev/bin» «tools|dev/bin»/*.c',
        'a.md': 'The tools are in `«tools|dev/bin»/`, not tools/y.',
        'a.js': "get('/tools'); join(__dirname, '«tools|dev/bin»')",
        'package.json': '{ "tools:ci": "run «tools|dev/bin»/x", "tools": 1 }',
      },
      { tools: 'dev/bin' },
      ticked,
    ));

  it('include the relative paths in a moved file', () =>
    assertMoves({ 'env.sh': '', 'run.sh': '. «./env.sh|../env.sh»; ./missing' }, { 'run.sh': 'bin/run.sh' }, ticked));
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
