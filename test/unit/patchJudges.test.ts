import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { needs } from '../support/abilities';
import { git, readEverything, tempFolder } from '../support/files';
import { patched, patchFolder, withoutGit } from '../support/patches';
import { runsOf } from '../support/runs';

const runs = (usual) => ({
  seed: Number(process.env.REFOLD_TEST_SEED ?? 12),
  numRuns: runsOf(usual),
  endOnFailure: true,
});
const run = (cwd, command, args, env = {}) =>
  spawnSync(command, args, { cwd, env: { ...process.env, LC_ALL: 'C', ...env } });

// Contents are bytes, held as Latin-1.
const line = fc.tuple(
  fc.constantFrom('one', 'two', 'three', 'four', '', '- ', '-- a', '++ b', '@@', '\xc3\xa9', '\\ x', '\tt'),
  fc.constantFrom('\n', '\n', '\n', '\n', '\r\n'),
);
const text = fc
  .tuple(
    fc.constantFrom('', '', '', '\xef\xbb\xbf', 'caf\xe9\n'),
    fc.array(line, { maxLength: 25, size: 'max' }),
    fc.constantFrom('', '', 'end'),
  )
  .map(([first, lines, last]) => first + lines.flat().join('') + last);
const binary = fc
  .nat(3)
  .map((seed) => Array.from({ length: 60 }, (_, at) => `\0\xff${(at * at + seed) % 997}\n`).join(''));
const oddNames = ['a', 'b', 'd/a', 'd/e/b', 'with space', 'q"uo\\te', 'é\ttab', 'x b/y'];

/** Trees one after another, each a map of names to `{ content, type }`. */
function histories(names, content, kinds, mostCommits) {
  const name = fc.constantFrom(...names);
  const step = fc.tuple(fc.constantFrom(...kinds), name, name, content, fc.nat(20));
  const commit = fc.array(step, { minLength: 2, maxLength: 6 });
  const first = fc.array(fc.tuple(name, content, fc.nat(5)), { minLength: 4, maxLength: 8 });
  return fc.tuple(first, fc.array(commit, { minLength: 1, maxLength: mostCommits })).map(([files, commits]) => {
    let tree = new Map();
    const put = (at, file) => {
      for (const each of [...tree.keys()])
        if (each.startsWith(`${at}/`) || at.startsWith(`${each}/`)) tree.delete(each);
      tree.set(at, file);
    };
    const link = (target) => ({ content: target.replace('é', 'e'), type: 'link' });
    for (const [at, own, odd] of files) put(at, odd === 0 && kinds.includes('link') ? link('d') : { content: own });
    const trees = [tree];
    for (const steps of commits) {
      trees.push((tree = new Map(tree)));
      for (const [kind, fresh, other, own, at] of steps) {
        const one = [...tree.keys()][at % tree.size];
        const [a, b] = [tree.get(one), tree.get(other)];
        if (kind === 'write') put(fresh, { content: own });
        if (kind === 'link') put(fresh, link(other));
        if (!a) continue;
        if (kind === 'edit' && a.type !== 'link') {
          const lines = a.content.split('\n').toSpliced(at, at % 3, at % 4 ? `new ${at}` : 'th\xe9');
          put(one, { ...a, content: lines.join('\n') });
        }
        if (kind === 'delete' || kind === 'move') tree.delete(one);
        if (kind === 'move' || kind === 'copy' || kind === 'swap') put(other, a);
        if (kind === 'swap' && b) put(one, b);
        if (kind === 'chmod') put(one, { ...a, type: a.type === 'executable' ? undefined : 'executable' });
      }
    }
    return trees;
  });
}

function lay(root, tree) {
  fs.mkdirSync(root, { recursive: true });
  for (const name of fs.readdirSync(root)) if (name !== '.git') fs.rmSync(`${root}/${name}`, { recursive: true });
  for (const [name, { content, type }] of tree) {
    fs.mkdirSync(path.dirname(`${root}/${name}`), { recursive: true });
    if (type === 'link') fs.symlinkSync(content, `${root}/${name}`);
    else fs.writeFileSync(`${root}/${name}`, content, { encoding: 'latin1', mode: type ? 0o755 : 0o644 });
  }
  return root;
}

/** Forwards from the first tree to the last, and back again. Folders count too. */
async function assertLeads(patch, trees, encoding) {
  const root = lay(tempFolder(), trees[0]);
  for (const [reverse, tree] of [
    [false, trees.at(-1)],
    [true, trees[0]],
  ]) {
    const { refused } = await patchFolder(root, patch, { encoding, reverse });
    const [actual, expected] = [root, lay(tempFolder(), tree)].map((each) => [
      withoutGit(each),
      Object.keys(readEverything(each).modes).sort(),
    ]);
    try {
      assert.deepEqual([refused, actual], [[], expected]);
    } catch (error) {
      throw new Error(`${error.message}\nreverse: ${reverse}\n${patch.toString('latin1')}`, { cause: error });
    }
  }
}

const encoding = fc.constantFrom('utf8', 'utf8', 'windows1252', 'shiftjis');

describe('A patch, forwards and reversed,', () => {
  it("that git made gives git's own trees", async function () {
    needs(this, 'git', 'symbolic links', 'POSIX modes');
    await fc.assert(
      fc.asyncProperty(
        histories(
          [...oddNames, 'd', 'a/a'],
          fc.oneof(text, text, text, binary),
          ['write', 'edit', 'edit', 'edit', 'delete', 'move', 'swap', 'copy', 'chmod', 'link'],
          3,
        ),
        fc.constantFrom(
          'diff',
          'format-patch --stdout',
          'format-patch --stdout --attach',
          'log -p',
          'log -p --reverse',
        ),
        fc.constantFrom('--no-renames', '-M', '-C --find-copies-harder', '-B --no-renames'),
        fc.constantFrom('', '', '--no-prefix', '--src-prefix=old/ --dst-prefix=new/'),
        fc.constantFrom('-U0', '-U1', '-U3', '-W'),
        encoding,
        async (trees, command, renames, prefixes, context, configured) => {
          const repository = tempFolder();
          git(repository, 'init', '-q');
          for (const [index, tree] of trees.entries()) {
            git(lay(repository, tree), 'add', '-A');
            const message = 'Change\n\n--- a/a\n+++ b/a\n@@ -1 +1 @@\n-one\n+not a change';
            git(repository, 'commit', '-q', '--allow-empty', `--date=2020-01-0${index + 1}T12:00`, '-m', message);
          }
          const args = `${command} --binary ${renames} ${prefixes} ${context} HEAD~${trees.length - 1}..HEAD`;
          const patch = run(repository, 'git', args.split(/ +/)).stdout;
          if (patch.includes('diff --git')) await assertLeads(patch, trees, configured);
        },
      ),
      runs(20),
    );
  });

  it('that GNU diff made of two folders gives those folders', async function () {
    needs(this, 'GNU diff');
    await fc.assert(
      fc.asyncProperty(
        // Diff has no way to say that an empty file comes or goes.
        histories(oddNames, text.filter(Boolean), ['write', 'edit', 'edit', 'delete', 'move'], 1),
        fc.constantFrom(
          '-u',
          '-U0',
          '-U1',
          '-up',
          '-c',
          '-C1',
          '-u --suppress-blank-empty',
          '-c --suppress-blank-empty',
        ),
        fc.constantFrom(['a', 'b'], ['old', 'new'], ['p-1.0.orig', 'p-1.0'], ['./x/one/', './x/y/two/']),
        fc.constantFrom('UTC', 'EST5', 'IST-5:30', 'NZST-12'),
        encoding,
        async (trees, form, folders, zone, configured) => {
          const root = tempFolder();
          for (const [index, folder] of folders.entries()) lay(`${root}/${folder}`, trees[index]);
          const patch = run(root, 'diff', ['-rN', ...form.split(' '), ...folders], { TZ: zone }).stdout;
          if (patch.length > 0) await assertLeads(patch, trees, configured);
        },
      ),
      runs(40),
    );
  });
});

describe('A patch of a file that has changed since', () => {
  const lines = fc.array(fc.constantFrom('a\n', 'b\n', 'c\n', '\n'), { minLength: 15, maxLength: 40 });
  const splices = fc.array(fc.tuple(fc.nat(40), fc.nat(2), fc.constantFrom('', 'a\n', 'x\n')), {
    minLength: 1,
    maxLength: 3,
  });
  const spliced = (old, own) => own.reduce((now, each) => now.toSpliced(...each), old).join('');

  it('gives what GNU patch gives without fuzz, whenever that takes it', async function () {
    needs(this, 'GNU diff', 'GNU patch');
    let taken = 0;
    const forms = fc.constantFrom('-U1', '-U2', '-u', '-c', '--normal');
    await fc.assert(
      fc.asyncProperty(lines, splices, splices, forms, async (old, theirs, mine, form) => {
        const f = spliced(old, mine);
        const root = tempFolder({ 'a/f': old.join(''), 'b/f': spliced(old, theirs), f });
        const hunks = String(run(root, 'diff', [form, 'a/f', 'b/f']).stdout);
        const patch = form === '--normal' ? `--- a/f\n+++ b/f\n${hunks}` : hunks;
        fs.writeFileSync(`${root}/patch`, patch);
        if (hunks === '' || run(root, 'patch', ['-F0', '-f', 'f', 'patch']).status !== 0) return;
        taken++;
        const { tree, refused } = await patched({ f }, patch);
        assert.deepEqual([tree, refused], [{ f: fs.readFileSync(`${root}/f`, 'latin1') }, []]);
      }),
      runs(60),
    );
    assert.ok(taken > 0);
  });
});
