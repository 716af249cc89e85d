import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as vscode from 'vscode';
import { readTree } from '../support/files';
import { runsOf } from '../support/runs';
import { api, define, folderWith, ok, real, run, typedInto, withSetting } from './editor';

async function filesChangedBy(folder, query = {}) {
  await run('refold.replaceInFolder', { folder, find: 'cat', replace: 'dog', ...query });
  const { pending } = api.changes;
  const names = pending.files.map(({ path }) => path.replace(/.*\/case\d+\//, '')).sort();
  pending.discard();
  return names;
}

describe('Replace in Folder', () => {
  it("gives the text of the editor's own Replace All", async () => {
    const words = [
      'a',
      'A',
      'ab',
      'Ab',
      'AB',
      'a-b',
      'a_B',
      'é',
      'É',
      'ß',
      'ſ',
      's',
      'Σ',
      'ς',
      'я',
      'Я',
      '中',
      '。',
      '😀',
      '1',
      ' ',
      ' ',
      '\t',
      '.',
      '“',
      '\n',
      '\n',
    ];
    const word = fc.constantFrom(...words);
    const atoms = [
      '.',
      '\\w',
      '\\W',
      '\\s',
      '\\S',
      '\\d',
      '\\b',
      '^',
      '$',
      '\\n',
      '\\r?\\n',
      '[^a]',
      '[^\\r\\n]',
      '\\p{L}',
      '\\p{Lu}',
      '(?=a)',
      '(?<!b)',
      '(?!\\s)',
      '(a|)',
      '(b)?',
      '(.*)',
      '(\\w+)',
    ];
    const atom = fc.tuple(
      fc.oneof(
        word.filter((each) => each !== '\n'),
        fc.constantFrom(...atoms),
      ),
      fc.constantFrom('', '', '', '*', '+', '?', '|'),
    );
    const regexes = fc
      .array(atom, { minLength: 1, maxLength: 3 })
      .map((all) => all.flat().join(''))
      .filter((source) => {
        try {
          return Boolean(new RegExp(source, 'u'));
        } catch {
          return false;
        }
      });
    const pieces = [
      'x',
      'Yz',
      'é',
      '-',
      '_',
      '$0',
      '$&',
      '$1',
      '$2',
      '$12',
      '$$',
      '$',
      '\\n',
      '\\t',
      '\\\\',
      '\\q',
      '\\u',
      '\\U',
      '\\l',
      '\\L',
    ];
    const queries = fc
      .record({
        search: fc.oneof(
          { weight: 3, arbitrary: regexes.map((find) => ({ find, regex: true })) },
          fc.string({ unit: word, minLength: 1, maxLength: 2 }).map((find) => ({ find, regex: false })),
        ),
        replace: fc.string({ unit: fc.constantFrom(...pieces), maxLength: 3 }),
        matchCase: fc.boolean(),
        wholeWord: fc.constantFrom(false, false, true),
        preserveCase: fc.constantFrom(false, false, true),
      })
      // The editor keeps no case in a replacement with a group.
      .map(({ search, ...rest }) => ({
        ...search,
        ...rest,
        preserveCase: rest.preserveCase && !/\$[\d&]/.test(rest.replace),
      }));
    const texts = fc.sample(fc.noBias(fc.string({ unit: word, minLength: 40, maxLength: 60 })), {
      seed: 13,
      numRuns: 2,
    });
    const contents = [texts[0], `${texts[1]}\n`.replaceAll('\n', '\r\n')];
    const root = folderWith({
      'judge/0.txt': contents[0],
      'judge/1.txt': contents[1],
      'own/0.txt': contents[0],
      'own/1.txt': contents[1],
    });
    const cases = fc.sample(fc.noBias(queries), { seed: 13, numRuns: runsOf(40) });

    const expected = cases.map(() => []);
    for (const [index, content] of contents.entries()) {
      const document = await typedInto(real(root, `judge/${index}.txt`));
      for (const [number, { find, replace, regex, matchCase, wholeWord, preserveCase }] of cases.entries()) {
        await run('editor.actions.findWithArgs', {
          searchString: find,
          replaceString: replace,
          isRegex: regex,
          isCaseSensitive: matchCase,
          matchWholeWord: wholeWord,
          preserveCase,
        });
        await run('editor.action.replaceAll');
        expected[number].push(document.getText());
        const back = new vscode.WorkspaceEdit();
        back.replace(document.uri, new vscode.Range(0, 0, document.lineCount, 0), content);
        await vscode.workspace.applyEdit(back);
        assert.equal(document.getText(), content);
      }
    }
    assert.ok(expected.filter(([text]) => text !== contents[0]).length > cases.length / 3);

    // In the tab of a change that is done, a preview needs no new page.
    for (const [number, query] of cases.entries()) {
      await run('refold.replaceInFolder', { folder: real(root, 'own'), ...query });
      const { pending } = api.changes;
      const textOf = (index) => {
        const file = real(root, `own/${index}.txt`);
        return pending.files.some((each) => each.path === file.path) ? pending.textAfter(file) : contents[index];
      };
      assert.deepEqual([query, await textOf(0), await textOf(1)], [query, ...expected[number]]);
      for (const file of pending.files) pending.setEnabled(file, false);
      assert.deepEqual(await pending.apply(), ok);
    }
  });

  const tree = Object.fromEntries(
    ['a.c', 'b.h', 'src/c.c', 'node_modules/d.c', 'out/e.c', 'logs/f.c', 'logs/kept.c', '.hidden'].map((name) => [
      name,
      'cat',
    ]),
  );
  const ignoring = { ...tree, '.gitignore': 'out\nkept.c', '.ignore': 'logs/*\n!kept.c' };
  const usual = ['.hidden', 'a.c', 'b.h', 'logs/kept.c', 'src/c.c'];

  it("has the scope of VS Code's Search", async () => {
    const root = folderWith(ignoring);
    assert.deepEqual(await filesChangedBy(real(root)), usual);
    assert.deepEqual(await filesChangedBy(real(root), { useExcludeSettings: false }), Object.keys(tree).sort());
    await withSetting('search.useIgnoreFiles', false, async () =>
      assert.deepEqual(
        await filesChangedBy(real(root)),
        Object.keys(tree)
          .filter((name) => !name.startsWith('node_'))
          .sort(),
      ),
    );
    await withSetting('search.exclude', { '**/src': true, '**/node_modules': false }, async () =>
      assert.deepEqual(await filesChangedBy(real(root)), ['.hidden', 'a.c', 'b.h', 'logs/kept.c', 'node_modules/d.c']),
    );
    for (const chosen of ['out', 'node_modules']) assert.equal((await filesChangedBy(real(root, chosen))).length, 1);
  });

  it('has that scope within what a Refold folder shows, and takes globs', async () => {
    const root = folderWith(ignoring);
    const { flat, link, all } = await define({
      flat: { target: root, flatten: true, exclude: ['*.h'] },
      link: { target: root },
      all: { target: root, showIgnored: true },
    });
    assert.deepEqual(await filesChangedBy(flat), ['.hidden', 'a.c', 'src/c.c']);
    assert.deepEqual(await filesChangedBy(flat, { useExcludeSettings: false }), [
      '.hidden',
      'a.c',
      'logs/f.c',
      'node_modules/d.c',
      'src/c.c',
    ]);
    assert.deepEqual([await filesChangedBy(link), await filesChangedBy(all)], [usual, Object.keys(tree).sort()]);
    for (const folder of [flat, link, real(root)]) {
      assert.deepEqual(await filesChangedBy(folder, { include: ['*.c'], exclude: ['logs', 'a.*'] }), ['src/c.c']);
      assert.deepEqual(await filesChangedBy(folder, { include: ['src/*'] }), ['src/c.c']);
    }
  });

  it('finds what only the encoding of a setting, or of an editor, shows', async () => {
    const root = folderWith({ 'a.txt': Buffer.from('th\xe9', 'latin1') });
    const query = { find: 'THÉ', replace: 'x' };
    assert.deepEqual(await filesChangedBy(real(root), query), []);
    await withSetting('files.encoding', 'windows1252', async () =>
      assert.deepEqual(await filesChangedBy(real(root), query), ['a.txt']),
    );
    await vscode.window.showTextDocument(
      await vscode.workspace.openTextDocument(real(root, 'a.txt'), { encoding: 'windows1252' }),
    );
    assert.deepEqual(await filesChangedBy(real(root), query), ['a.txt']);
  });

  it('deletes with an empty replacement, and only searches without one', async () => {
    const root = folderWith({ a: 'a cat' });
    await run('refold.replaceInFolder', { folder: real(root), find: ' cat' });
    assert.match((await api.changes.pending.apply()).problems[0].message, /This is a search/);
    await run('refold.replaceInFolder', { folder: real(root), find: ' cat', replace: '' });
    assert.deepEqual([await api.changes.pending.apply(), readTree(root)], [ok, { a: 'a' }]);
  });

  it('is structural on request, with unsaved text, and names what is wrong', async () => {
    const root = folderWith({ 'a.c': 'void f() { copy(a,\r\n  b); } // copy(a, b)', 'b.py': '' });
    const typed = await typedInto(real(root, 'b.py'), 'copy(1, 2)');
    const query = { folder: real(root), find: 'copy($A, $B)', replace: 'copy_to($B, $A)', structural: true };
    await assert.rejects(
      run('refold.replaceInFolder', { ...query, find: 'copy($A, $B' }),
      /not one piece of code in C or Python/,
    );
    await assert.rejects(run('refold.replaceInFolder', { ...query, language: 'cobol' }), /no grammar for 'cobol'/);
    await assert.rejects(run('refold.replaceInFolder', { ...query, include: '*.c' }), /lists of globs/);
    await run('refold.replaceInFolder', query);
    assert.deepEqual(
      [await api.changes.pending.apply(), readTree(root)['a.c'], typed.getText()],
      [ok, 'void f() { copy_to(b, a); } // copy(a, b)', 'copy_to(2, 1)'],
    );
  });
});
