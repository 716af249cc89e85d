import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { Draft } from '../../src/core/changes/draft/draft';
import { addPatch } from '../../src/core/patches/applyPatch';
import { writePatch } from '../../src/core/patches/patchWriter';
import { createEngine, mixedChange, mixedTree, partsIn, propose } from '../support/engine';
import { commitAll, git, readEverything, readTree, tempFolder, writeTree } from '../support/files';

/** The files, and which of them are executable. */
function withoutGit(root) {
  const { files, modes } = readEverything(root);
  return Object.fromEntries(
    Object.entries(files).flatMap(([name, content]) =>
      name.startsWith('.git/') ? [] : [[name, [content, Boolean(modes[name] & 0o100)]]],
    ),
  );
}

async function patched(files, patch) {
  const root = tempFolder(files);
  const world = createEngine();
  const draft = await Draft.open(world);
  await addPatch(draft, patch, root);
  const parts = draft.parts.map(({ part }) => part);
  const result = await world.perform(...parts.filter(({ kind }) => kind !== 'refused'));
  assert.deepEqual(result, { ok: true });
  return {
    root,
    tree: readTree(root),
    refused: parts.filter(({ kind }) => kind === 'refused').map(({ reason }) => reason),
  };
}

describe('Applying a patch', () => {
  const name = fc.constantFrom('a', 'b', 'd/a', 'd/e/b', 'with space', 'q"uo\\te', 'é\ttab', 'x b/y');
  const line = fc.tuple(
    fc.constantFrom('one', 'two', 'three', '', '-- ', '--- a', '@@', 'é€', '\\ x'),
    fc.constantFrom('\n', '\n', '\n', '\r\n'),
  );
  const content = fc
    .tuple(fc.array(line, { maxLength: 25, size: 'max' }), fc.constantFrom('', '', 'end'))
    .map(([lines, last]) => lines.flat().join('') + last);
  const step = fc.tuple(
    fc.constantFrom('write', 'edit', 'edit', 'delete', 'move', 'swap', 'copy', 'chmod'),
    name,
    name,
    content,
    fc.nat(20),
  );

  it("that git made gives git's own tree", () =>
    fc.assert(
      fc.asyncProperty(
        fc.dictionary(name, content, { minKeys: 3, noNullPrototype: true }),
        fc.array(fc.array(step, { minLength: 2, maxLength: 5 }), { minLength: 1, maxLength: 2 }),
        fc.boolean(),
        async (start, commits, series) => {
          const repository = tempFolder(start);
          commitAll(repository);
          const first = git(repository, 'rev-parse', 'HEAD').trim();
          for (const steps of commits) {
            for (const [kind, one, other, text, at] of steps) {
              const [a, b] = [one, other].map((each) =>
                fs.existsSync(`${repository}/${each}`) ? fs.readFileSync(`${repository}/${each}`, 'utf8') : undefined,
              );
              if (kind === 'write') writeTree(repository, { [one]: text });
              if (a === undefined) continue;
              if (kind === 'edit')
                writeTree(repository, {
                  [one]: a
                    .split('\n')
                    .toSpliced(at, at % 3, `new ${at}`)
                    .join('\n'),
                });
              if (kind === 'delete' || kind === 'move') fs.rmSync(`${repository}/${one}`);
              if (kind === 'move' || kind === 'copy' || kind === 'swap') writeTree(repository, { [other]: a });
              if (kind === 'swap') writeTree(repository, { [one]: b ?? '' });
              if (kind === 'chmod') fs.chmodSync(`${repository}/${one}`, 0o755);
            }
            git(repository, 'add', '-A');
            git(repository, 'commit', '-q', '--allow-empty', '-m', 'Change\n\n--- not a file\n+ nor a line');
          }
          const patch = series
            ? git(repository, 'format-patch', '--stdout', '-M', first)
            : git(repository, 'diff', '-C', '--find-copies-harder', first);
          if (!patch.includes('diff --git')) return;
          const { root, refused } = await patched(start, patch);
          assert.deepEqual([withoutGit(root), refused], [withoutGit(repository), []]);
        },
      ),
      { seed: 12, numRuns: Number(process.env.REFOLD_TEST_RUNS ?? 60), endOnFailure: true },
    ));

  const hunk = '@@ -1,3 +1,3 @@\n a\n-b\n+B\n c\n';
  const plain = `--- f.orig\t2025-01-01 10:00:00\n+++ f\t2025-01-02 10:00:00\n${hunk}`;
  const cases = [
    ['a plain diff', 'a\nb\nc\n', plain, 'a\nB\nc\n'],
    ['one of two folders', 'a\nb\nc\n', `diff -ru old/f new/f\n--- old/f\n+++ new/f\n${hunk}`, 'a\nB\nc\n'],
    ['a hunk that has shifted', 'x\ny\na\nb\nc\nz\n', plain, 'x\ny\na\nB\nc\nz\n'],
    ['a patch converted to CRLF, with a BOM', 'a\nb\nc\n', `\ufeff${plain.replaceAll('\n', '\r\n')}`, 'a\nB\nc\n'],
    ['a file with CRLF', 'a\r\nb\r\nc\r\n', plain, 'a\r\nB\r\nc\r\n'],
    ['a file with a BOM', '\ufeffa\nb\nc\n', plain.replace(' a', ' \ufeffa'), '\xef\xbb\xbfa\nB\nc\n'],
    ['a patch that has lost its last line end', 'a\nb\nc\n', plain.trimEnd(), 'a\nB\nc\n'],
    ['a patch in a message', 'a\nb\nc\n', `Try this:\n\n\`\`\`diff\n${plain}\`\`\`\n`, 'a\nB\nc\n'],
  ];
  for (const [title, before, patch, after] of cases) {
    it(`takes ${title}`, async () =>
      assert.deepEqual(
        { ...(await patched({ f: before }, patch)), root: 0 },
        { root: 0, tree: { f: after }, refused: [] },
      ));
  }

  it('sets apart a hunk that does not fit, and a delete of other content', async () => {
    const { tree, refused } = await patched(
      { f: 'a\nb\nc\nd\n', g: 'mine\n' },
      `${plain}@@ -9 +9 @@\n-nope\n+yes\n--- a/g\n+++ /dev/null\n@@ -1 +0,0 @@\n-theirs\n`,
    );
    assert.deepEqual(tree, { f: 'a\nB\nc\nd\n', g: 'mine\n' });
    assert.match(refused.join('\n'), /line 9 does not fit.*\n.*holds other text/);
  });

  it('says so if stray spaces or lone CRs are why it does not fit', async () => {
    const patch = '--- a/f\n+++ b/f\n@@ -1,2 +1,2 @@\n one \n-two\n+2\n';
    const { tree, refused } = await patched({ f: 'one\ntwo\n' }, patch);
    assert.deepEqual(tree, { f: 'one\ntwo\n' });
    assert.match(refused[0], /differ from those in the file in spaces or tabs/);
    await assert.rejects(patched({ f: '' }, patch.replaceAll('\n', '\r')), /end in a lone CR/);
  });

  it('does not apply a hunk at the start twice, nor delete a file that should be empty', async () => {
    const files = { f: 'header\na\nb\n', empty: 'not any more' };
    const { tree, refused } = await patched(
      files,
      '--- a/f\n+++ b/f\n@@ -1,2 +1,3 @@\n+header\n a\n b\ndiff --git a/empty b/empty\ndeleted file mode 100644\nindex e69de29..0000000\n',
    );
    assert.deepEqual([tree, refused.length], [files, 2]);
  });

  it('creates and deletes by a diff of two folders, and puts a file in place of a folder', async () => {
    const [never, now] = ['\t1970-01-01 00:00:00.000000000 +0000', '\t2025-01-01 10:00:00.000000000 +0000'];
    const patch = `--- old/d/x${now}\n+++ new/d/x${never}\n@@ -1 +0,0 @@\n-x\n--- old/d${never}\n+++ new/d${now}\n@@ -0,0 +1 @@\n+file\n`;
    assert.deepEqual((await patched({ 'd/x': 'x\n' }, patch)).tree, { d: 'file\n' });
  });

  it('lets no path out of the root', async () => {
    const outside = tempFolder({ f: 'a\nb\nc\n' });
    const files = {
      dir: { link: outside },
      file: { link: `${outside}/f` },
      dangling: { link: `${outside}/new` },
      up: { link: '..' },
      '.git/f': 'a\nb\nc\n',
      git: { link: '.git' },
    };
    for (const path of [
      '../f',
      'x/../../f',
      '..\\f',
      `${outside}/f`,
      'C:/f',
      'dir/f',
      'file',
      'dangling',
      'up/f',
      '.git/f',
      'git/f',
    ]) {
      const forms = [
        `--- ${path}\n+++ ${path}\n${hunk}`,
        `--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+x\n`,
        `diff --git a/x b/y\nrename from ${path}\nrename to y\n`,
      ];
      for (const patch of forms)
        assert.match((await patched(files, patch)).refused.join(), /leads out of|inside \.git/, patch);
    }
    assert.match(
      (await patched({}, 'diff --git a/l b/l\nnew file mode 120000\n--- /dev/null\n+++ b/l\n@@ -0,0 +1 @@\n+/etc\n'))
        .refused[0],
      /symbolic link/,
    );
    assert.deepEqual(readTree(outside), { f: 'a\nb\nc\n' });
  });

  it('names the line where a patch is broken', () =>
    assert.rejects(patched({}, `Hello\n${plain.replace(' c\n', 'c\n')}`), /broken: Hunk at line 4/));
});

describe('A change copied as a patch', () => {
  async function assertSameAsApplying(files, partsFor) {
    const [ours, gits] = [tempFolder(files), tempFolder(files)];
    const world = createEngine();
    const { draft } = (await propose(world, partsFor(ours))).refactoring;
    const patch = await writePatch(world.disk.paths, await draft.effects(), ours);
    assert.deepEqual(await world.perform(...partsFor(ours)), { ok: true });
    git(gits, 'apply', `${tempFolder({ patch })}/patch`);
    assert.deepEqual(withoutGit(gits), withoutGit(ours));
  }

  it('does in git apply what Apply does, for every kind of part', () => assertSameAsApplying(mixedTree, mixedChange));

  it('carries any bytes and any name', () => {
    const files = {
      'é "q"': '\ufeffa\r\nb',
      'a b': 'x\n',
      latin: Buffer.from('caf\xe9\n'.repeat(200), 'latin1'),
      wide: Buffer.from('\ufeffab', 'utf16le'),
      empty: '',
    };
    return assertSameAsApplying(files, (root) => {
      const { text, create, remove } = partsIn(root);
      return [
        ...['é "q"', 'a b', 'latin', 'wide'].map((name) => text(name, 0, 1, 'new')),
        remove('empty'),
        create('made', ''),
        create('bin', new Uint8Array([0, 1, 255])),
      ];
    });
  });
});
