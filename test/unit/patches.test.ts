import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { writePatch } from '../../src/core/patches/patchWriter';
import { filePatch } from '../../src/core/patches/gitFormat';
import { needs } from '../support/abilities';
import { createEngine, mixedChange, partsIn, propose } from '../support/engine';
import { commitAll, git, readTree, tempFolder, writeTree } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { patched, patchFolder, withoutGit } from '../support/patches';

const mailStart = `From ${'1'.repeat(40)} Mon Sep 17 00:00:00 2001\nSubject: [PATCH] Change\n\n`;

describe('Applying a patch', () => {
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
    it(`takes ${title}`, async () => {
      const { tree, refused } = await patched({ f: before }, patch);
      assert.deepEqual([tree, refused], [{ f: after }, []]);
    });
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

  it('lets no path out of the root', async function () {
    needs(this, 'symbolic links');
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
        // A link itself may be renamed, wherever it leads.
        ...(files[path]?.link ? [] : [`diff --git a/x b/y\nrename from ${path}\nrename to y\n`]),
      ];
      for (const patch of forms)
        assert.match((await patched(files, patch)).refused.join(), /leads out of|inside \.git/, patch);
    }
    assert.deepEqual(readTree(outside), { f: 'a\nb\nc\n' });
  });

  it('lets no path out through a link that the patch makes or moves', async function () {
    needs(this, 'symbolic links');
    const outside = tempFolder({ f: 'a\nb\nc\n' });
    const link = (target) =>
      `diff --git a/l b/l\nnew file mode 120000\n--- /dev/null\n+++ b/l\n@@ -0,0 +1 @@\n+${target}\n\\ No newline at end of file\n`;
    const moved = 'diff --git a/old b/l\nrename from old\nrename to l\n';
    const uses = [
      '--- /dev/null\n+++ b/l/new\n@@ -0,0 +1 @@\n+x\n',
      `--- a/l/f\n+++ b/l/f\n${hunk}`,
      'diff --git a/x b/l/y\nrename from x\nrename to l/y\n',
      'diff --git a/l/f b/y\ncopy from l/f\ncopy to y\n',
    ];
    const files = { x: 'x', old: { link: outside }, '.git/f': 'a\nb\nc\n' };
    for (const first of [link(outside), link('.git'), moved]) {
      for (const use of uses) {
        const { refused, tree } = await patched(files, `${first}${mailStart}${use}`);
        assert.match(refused.join(), /leads out of|inside \.git/, first + use);
        assert.deepEqual(
          Object.keys(tree).filter((name) => /^(\.git|y)/.test(name)),
          ['.git/f'],
        );
        assert.equal((await patched(files, first + use)).refused.length, 1, first + use);
      }
    }
    assert.deepEqual(readTree(outside), { f: 'a\nb\nc\n' });
  });

  const other = '--- a/g\n+++ b/g\n@@ -1 +1 @@\n-g\n+G\n';
  const [start, end] = [
    { f: 'a\nb\nc\n', g: 'g\n' },
    { f: 'a\nB\nc\n', g: 'G\n' },
  ];
  const ofGit = `diff --git a/f b/f\nindex 1111111..2222222 100644\n--- a/f\n+++ b/f\n${hunk}`;
  const both = ofGit + other;
  const stat = '---\n f | 2 +-\n 1 file changed\n\n';
  const forms = {
    'two mails, the second without "diff --git"': `${mailStart}${stat}${ofGit}-- \n2.39.5\n\n${mailStart}---\n${other}`,
    'the footer of cgit': `${mailStart}${stat}${both}-- \ncgit v1.2.3\n\n`,
    'a signature with a list and a number': `${both}-- \nThe team\n- one\n+1 555\n`,
    'a signature that has lost its space': `${both}--\n2.39.5\n`,
    "a mailing list's footer": `${both}\n------------------------------\nTo leave, write to the list.\n`,
    'the boundary of an attachment': `${both}\n--------------2.39.5--\n\n`,
    'a signed mail': `-----BEGIN PGP SIGNED MESSAGE-----\n\n${(plain + other).replace(/^-/gm, '- -')}-----BEGIN PGP SIGNATURE-----\n`,
    'a message with the lines of a header': `Subject: x\n\n--- a/g\n+++ b/g\nare headers\ndiff --git is one too\n\n${both}`,
    'an indented patch': both.replace(/^(?=.)/gm, '    '),
    'a patch indented by a tab': both.replace(/^(?=.)/gm, '\t'),
    'a patch in UTF-16': Buffer.from(`\ufeff${both.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'one section with CRLF': plain + other.replaceAll('\n', '\r\n'),
    'names with backslashes': (ofGit.replace(/^(diff|index).*\n/gm, '') + other).replace(/ ([ab])\//g, ' $1\\'),
    'several leading folders': (plain + other).replace(/^(---|\+\+\+) (.\/)?/gm, '$1 home/me/project/'),
    'dates after spaces': plain.replaceAll('\t', '    ') + other,
    'a normal diff under "Index:"': 'Index: f\n2c2\n< b\n---\n> B\nIndex: g\n1c1\n< g\n---\n> G\n',
    'the same file three times': `${plain.replace('+B', '+1')}${other}${plain.replace('-b', '-1').replace('+B', '+2')}${plain.replace('-b', '-2')}`,
    'hunks out of order': `--- f\n+++ f\n@@ -3 +3 @@\n-c\n+c\n@@ -2 +2 @@\n-b\n+B\n${other}`,
  };
  for (const [title, patch] of Object.entries(forms)) {
    it(`takes ${title}`, async () => {
      const { tree, refused } = await patched(start, patch);
      assert.deepEqual([tree, refused], [end, []]);
    });
  }

  it('leaves out a diff that a message quotes, and says so', async () => {
    const logged = `commit ${'a'.repeat(40)}\n\n${other.replace(/^(?=.)/gm, '    ')}\n${ofGit}`;
    for (const patch of [`${mailStart}diff --git a/g b/g\n${other}${stat}${ofGit}`, logged]) {
      const { tree, refused, notes } = await patched(start, patch);
      assert.deepEqual([tree, refused], [{ ...end, g: 'g\n' }, []]);
      assert.match(notes.join(), /quoted in a message/);
    }
  });

  it('takes an edit, an empty file and a mode under mnemonic prefixes', async function () {
    needs(this, 'POSIX modes');
    const patch = `${ofGit.replace(/ a\//g, ' i/').replace(/ b\//g, ' w/')}diff --git i/e w/e\nnew file mode 100644\nindex 0000000..e69de29\ndiff --git i/g w/g\nold mode 100644\nnew mode 100755\n`;
    assert.deepEqual(withoutGit((await patched(start, patch)).root), {
      f: [end.f, false],
      e: ['', false],
      g: ['g\n', true],
    });
  });

  it('takes a last blank line of context that was trimmed away', async () => {
    const { tree, refused } = await patched({ f: 'a\nb\n\nz\n' }, '--- a/f\n+++ b/f\n@@ -1,3 +1,3 @@\n a\n-b\n+B\n');
    assert.deepEqual([tree, refused], [{ f: 'a\nB\n\nz\n' }, []]);
  });

  const svn = (name, old, fresh) =>
    `Index: ${name}\n${'='.repeat(67)}\n--- ${name}\t(${old})\n+++ ${name}\t(${fresh})\n`;
  it('creates and deletes by the words of svn', async () => {
    const patch = `${svn('b/new', 'nonexistent', 'working copy')}@@ -0,0 +1 @@\n+n\n${svn('zero', 'revision 0', 'revision 0')}@@ -0,0 +1 @@\n+z\n${svn('g', 'revision 1', 'nonexistent')}@@ -1 +0,0 @@\n-g\n`;
    const { tree, refused } = await patched({ g: 'g\n' }, patch);
    assert.deepEqual([tree, refused], [{ 'b/new': 'n\n', zero: 'z\n' }, []]);
  });

  const inapplicable = [
    ['Binary files old/x and new/x differ\n', /binary file differs/],
    ['diff --git a/f b/f\nindex 1111111..2222222 100644\nBinary files a/f and b/f differ\n', /binary file differs/],
    ['Only in new: x\n', /diff -ruN/],
    ['File old/x is a directory while file new/x is a regular file\n', /directory becomes a regular file/],
    ['diff -r 0123456789ab x\nBinary file x has changed\n', /binary file differs/],
    [`Index: x\n${'='.repeat(67)}\nCannot display: file marked as a binary type.\n`, /binary file differs/],
    [
      `${svn('f', 'revision 1', 'working copy')}\nProperty changes on: f\n___\nAdded: p\n## -0,0 +1 ##\n+*\n`,
      /svn prop/,
    ],
    [
      'diff --git a/s b/s\nindex 1111111..2222222 160000\n--- a/s\n+++ b/s\n@@ -1 +1 @@\n-Subproject\n+Sub\n',
      /submodule/,
    ],
    ['diff -e old/f new/f\n2c\nB\n.\n', /ed script/],
    ['diff --cc f\nindex 1,2..3\n--- a/f\n+++ b/f\n@@@ -1,1 -1,1 +1,1 @@@\n- a\n -b\n++c\n', /combined diff/],
    ['diff --git a/x b/x\nnew file mode 100644\nindex 0000000..1234567\n', /does not hold the content/],
    ['diff --git a/f b/f\nindex 1111111..2222222 100644\n--- a/f\n+++ b/f\n', /no hunks/],
    [`Hello\n${plain.replace(' c\n', 'c\n')}`, /hunk at line [49] of the patch is broken: line (8|13) starts with/],
    [`${plain}+surplus\n`, /more lines than/],
    [`${plain} d\n-surplus\n`, /more lines than/],
    [`${plain}----\n+surplus\n`, /more lines than/],
    [`${plain}\n+surplus\n`, /more lines than/],
    [plain.replace('-1,3 +1,3', '-1,9 +1,9'), /broken/],
    [plain.replace('-1,3 +1,3 ', ''), /its header is not/],
    ['--- /dev/null\n+++ b/x\n@@ -0,0 +1 @@\n+one\n+two\n', /more lines than/],
    [`text\n${hunk}`, /name its file/],
  ];
  for (const [section, reason] of inapplicable) {
    it(`shows as not applicable, and applies the rest: ${JSON.stringify(section.slice(-40))}`, async () => {
      for (const patch of [`${section}diff -u a/g b/g\n${other}`, other + section]) {
        const { tree, refused } = await patched(start, patch);
        assert.deepEqual([tree, refused.length], [{ ...start, g: 'G\n' }, 1]);
        assert.match(refused[0], reason);
      }
    });
  }

  it('is written for binary content so that git can reverse it', function () {
    needs(this, 'git');
    const blobOf = (text) => ({ location: 'f', mode: '100644', bytes: Buffer.from(text) });
    const root = tempFolder({ f: 'new\0' });
    git(root, 'apply', '-R', `${tempFolder({ patch: filePatch(blobOf('old\0'), blobOf('new\0')) })}/patch`);
    assert.deepEqual(readTree(root), { f: 'old\0' });
  });

  it('checks the hashes and the data of a binary patch', async function () {
    needs(this, 'git');
    const repository = tempFolder({ f: 'one\0' });
    commitAll(repository);
    writeTree(repository, { f: 'two\0' });
    const patch = git(repository, 'diff', '--binary');
    const cases = [
      ['mine\0', patch, /other content/],
      ['mine\0', patch.replace(/^index .*\n/m, ''), /other content/],
      ['two\0', patch, /applied already/],
      ['one\0', patch.replace(/\.\.\w{4}/, '..0123'), /damaged/],
      ['one\0', patch.replace(/(literal 4\n.{5}).../, '$1000'), /damaged/],
    ];
    for (const [f, text, reason] of cases) {
      const { tree, refused } = await patched({ f }, text);
      assert.deepEqual(tree, { f });
      assert.match(refused.join(), reason);
    }
  });

  it('applies a binary delta, with copies of every size', async function () {
    needs(this, 'git');
    const noise = createHash('shake256', { outputLength: 200_000 }).update('seed').digest();
    const edited = Buffer.concat([noise.subarray(0, 150_000), Buffer.from('new'), noise.subarray(150_100)]);
    const repository = tempFolder({ f: noise });
    commitAll(repository);
    writeTree(repository, { f: edited });
    const patch = git(repository, 'diff', '--binary');
    assert.match(patch, /^delta \d+$/m);
    assert.ok((await patched({ f: noise }, patch)).tree.f === edited.toString('latin1'));
    assert.ok((await patched({ f: edited }, patch, { reverse: true })).tree.f === noise.toString('latin1'));
  });

  it('retargets a link by a patch that names no mode, as that of Mercurial', async function () {
    needs(this, 'symbolic links');
    const unended = '\n\\ No newline at end of file\n';
    const patch = `diff --git a/l b/l\n--- a/l\n+++ b/l\n@@ -1,1 +1,1 @@\n-f${unended}+g${unended}`;
    const { tree, refused } = await patched({ ...start, l: { link: 'f' } }, patch);
    assert.deepEqual([tree, refused], [{ ...start, l: { link: 'g' } }, []]);
  });

  it('writes the bytes of a patch file, and the characters of a text, whatever the encoding', async () => {
    const text = '--- a/f\n+++ b/f\n@@ -1,2 +1,2 @@\n café\n-b\n+thé\n';
    const files = { f: Buffer.from('café\nb\n', 'latin1') };
    for (const encoding of ['utf8', 'windows1252', 'shiftjis', 'utf16le'])
      assert.deepEqual((await patched(files, Buffer.from(text, 'latin1'), { encoding })).tree, { f: 'café\nthé\n' });
    for (const patch of [text, Buffer.from(text)]) {
      const { tree, draft } = await patched(files, patch, { encoding: 'windows1252' });
      assert.deepEqual([tree, draft.parts.map(({ part }) => part.kind)], [{ f: 'café\nthé\n' }, ['text']]);
    }
    const wide = (own) => Buffer.from(`\ufeff${own}`, 'utf16le');
    assert.equal((await patched({ f: wide('café\nb\n') }, text)).tree.f, wide('café\nthé\n').toString('latin1'));
  });

  it('says when all of it, or a part, looks applied already', async () => {
    const patch = `${both}diff --git a/x b/y\nrename from x\nrename to y\n--- /dev/null\n+++ b/n\n@@ -0,0 +1 @@\n+n\n--- a/gone\n+++ /dev/null\n@@ -1 +0,0 @@\n-x\n`;
    const files = { ...end, y: 'y', n: 'n\n' };
    const whole = await patched(files, patch);
    assert.deepEqual([whole.tree, whole.refused.filter((reason) => /applied already/.test(reason)).length], [files, 5]);
    assert.match(whole.notes[0], /^This patch looks applied already.*Reverse/);
    assert.match((await patched({ ...files, g: 'g\n' }, patch)).notes[0], /^Part of this patch looks applied/);
    assert.deepEqual((await patched(start, both)).notes, []);
  });

  it('does not take a change of line ends, applied already, for one that fits', async () => {
    const { tree, refused } = await patched({ f: 'a\r\n' }, '--- a/f\n+++ b/f\n@@ -1 +1 @@\n-a\n+a\r\n');
    assert.deepEqual(tree, { f: 'a\r\n' });
    assert.match(refused.join(), /applied already/);
  });

  it('keeps a copy that differs from its original when it reverses', async () => {
    const files = { a: 'one', b: 'mine' };
    const { tree, refused } = await patched(files, 'diff --git a/a b/b\ncopy from a\ncopy to b\n', { reverse: true });
    assert.deepEqual(tree, files);
    assert.match(refused.join(), /has changed since/);
  });

  it('leaves out the folder that the root is, but takes no other file for one that is missing', async () => {
    const patch = ofGit.replace(/([ab])\/f/g, '$1/src/f');
    const folder = join(tempFolder({ 'src/f': start.f }), 'src');
    assert.match((await patchFolder(folder, patch)).notes.join(), /'src\/f' is taken for 'f'/);
    assert.deepEqual(readTree(folder), { f: end.f });
    assert.deepEqual((await patched(start, patch)).tree, start);
    const above = await patched({ ...start, 'src/x': '' }, patch);
    assert.deepEqual([above.tree.f, above.refused.length], [start.f, 1]);
  });

  it('takes no file for its namesake in a folder that is not there', async () => {
    const files = { 'src/a': 'a\n', LICENSE: 'x\n', 'empty.py': '' };
    for (const path of ['example/src/main', 'sub/empty.py', 'docs/LICENSE']) {
      const patch = `diff --git a/${path} b/${path}\nnew file mode 100644\n--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+m\n`;
      assert.deepEqual((await patched(files, patch)).tree, { ...files, [path]: 'm\n' });
    }
    const never = '\t1970-01-01 00:00:00.000000000 +0000';
    for (const names of [
      '--- a/vendor/LICENSE\n+++ /dev/null',
      `--- old/vendor/LICENSE\n+++ new/vendor/LICENSE${never}`,
    ])
      assert.deepEqual((await patched(files, `${names}\n@@ -1 +0,0 @@\n-x\n`)).tree, files);
  });

  it('refuses a log with a graph, and tells of a diff that a reply quotes', async () => {
    const behind = (margin) => ofGit.replace(/^(?=.)/gm, margin);
    await assert.rejects(
      patched(start, `* commit 1234567\n${behind('| ')}* commit 7654321\n${behind('  ')}`),
      /--graph/,
    );
    assert.match((await patched(start, `${behind('> ')}\n${ofGit}`)).notes.join(), /line 1 of the patch is quoted/);
  });

  it("lands no later hunk in the user's own file when its create goes off", async () => {
    for (const own of ['a\nb\nc\n', 'mine\na\nb\nc\n']) {
      const patch = `--- /dev/null\n+++ b/f\n@@ -0,0 +1,3 @@\n+a\n+b\n+c\n${mailStart}${ofGit}`;
      const { tree, refused } = await patched({ f: own }, patch);
      assert.deepEqual([tree, refused.length], [{ f: own }, 1]);
    }
  });
});

describe('A change copied as a patch', () => {
  before(function () {
    needs(this, 'git', 'names with ? and \\');
  });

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
