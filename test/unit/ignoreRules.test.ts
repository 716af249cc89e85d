import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import ignore from 'ignore';
import { RuleSieve } from '../../src/core/folders/filters/ruleSieve';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { git, tempFolder, writeTree } from '../support/files';
import { asIfWarm } from '../support/pool';
import { runsOf } from '../support/runs';
import { closeTrees, diskWith, openTree, realDisk, repositoriesOn } from '../support/trees';

async function shown(files, entry, options = {}) {
  const { files: list } = await openTree(tempFolder(files), { f: { flatten: true, ...entry } }, options);
  return Object.values(await list('f')).sort();
}

describe('Ignore rules', () => {
  afterEach(closeTrees);
  const repository = {
    '.git/HEAD': '',
    '.git/info/exclude': 'private',
    '.gitignore': '*.o\nbuild/\nlogs/*\n!logs/.keep\n',
  };
  const files = {
    ...repository,
    'src/a.c': '',
    'src/a.o': '',
    'src/private': '',
    'build/b.o': '',
    'logs/.keep': '',
    'logs/1.log': '',
  };

  it('hide .git and git-ignored files by default', async () =>
    assert.deepEqual(await shown(files, { target: '.' }), ['.gitignore', 'logs/.keep', 'src/a.c']));
  it('reach a target from above', async () => assert.deepEqual(await shown(files, { target: 'src' }), ['src/a.c']));
  it('are off with showIgnored', async () =>
    assert.deepEqual(await shown(files, { target: '.', showIgnored: true }), Object.keys(files).sort()));
  it('spare a target that is itself ignored', async () => {
    assert.deepEqual(await shown(files, { target: 'build' }), ['build/b.o']);
    assert.deepEqual(await shown(files, { target: 'logs' }), ['logs/.keep', 'logs/1.log']);
    assert.deepEqual(await shown({ 'env/.gitignore': '*', 'env/a': '' }, { target: 'env' }), [
      'env/.gitignore',
      'env/a',
    ]);
  });
  it('hold in a repository that lists what it keeps', async () =>
    assert.deepEqual(await shown({ '.gitignore': '/*\n!/src', 'src/a': '', junk: '' }, { target: '.' }), ['src/a']));
  it('start afresh in a nested repository', async () =>
    assert.deepEqual(await shown({ ...repository, 's/sub/.git': 'gitdir: x', 's/sub/a.o': '' }, { target: 's' }), [
      's/sub/a.o',
    ]));
  it("include the user's own exclude file", async () => {
    const own = path.join(tempFolder({ ignore: '*.c' }), 'ignore');
    assert.deepEqual(
      await shown(
        { ...files, 'src/b.h': '' },
        { target: 'src' },
        { services: { repositories: repositoriesOn(realDisk(), own) } },
      ),
      ['src/b.h'],
    );
  });
  it('leave git-ignored files in a link that is not flattened, unless told', async () => {
    assert.deepEqual(await shown(files, { target: 'src', flatten: false }), ['src/a.c', 'src/a.o', 'src/private']);
    assert.deepEqual(await shown(files, { target: 'src', flatten: false, showIgnored: false }), ['src/a.c']);
  });

  it('honour files.exclude, with its anchors and sibling clauses', async () => {
    const filesExclude = {
      '**/.DS_Store': true,
      'src/gen': true,
      top: true,
      '**/*.js': { when: '$(basename).ts' },
      '**/*.ts': false,
      'out/**': true,
    };
    const tree = ['src/.DS_Store', 'src/gen/g', 'src/top', 'src/a.js', 'src/a.ts', 'src/b.js', 'out/o'];
    assert.deepEqual(await shown(tree, { target: 'src' }, { surroundings: { filesExclude } }), [
      'src/a.ts',
      'src/b.js',
      'src/top',
    ]);
    assert.deepEqual(await shown(tree, { target: 'out' }, { surroundings: { filesExclude } }), ['out/o']);
  });

  it('honour an ending in files.exclude, on files and folders', async () => {
    const tree = ['src/a.pyc', 'src/.pyc', 'src/d.pyc/inside', 'src/a.pyc.txt', 'src/apyc'];
    const surroundings = { filesExclude: { '**/*.pyc': true } };
    assert.deepEqual(await shown(tree, { target: 'src' }, { surroundings }), ['src/a.pyc.txt', 'src/apyc']);
  });

  it('apply as soon as a .gitignore changes, also one above the target', async () => {
    const root = tempFolder({ ...repository, 'src/deep/a.c': '', 'src/deep/a.o': '' });
    const { names } = await openTree(root, { f: { target: 'src', flatten: true } });
    assert.deepEqual(await names('f'), ['a.c']);
    fs.writeFileSync(`${root}/.gitignore`, '\ufeff*.c\r\n');
    await eventually(async () => assert.deepEqual(await names('f'), ['a.o']));
    writeTree(root, { 'src/.gitignore': '!a.c' });
    await eventually(async () => assert.deepEqual(await names('f'), ['.gitignore', 'a.c', 'a.o']));
  });

  it('agree with git in a tree that is wide enough for the workers', async function () {
    needs(this, 'git');
    const ways = Array.from({ length: 300 }, (_, index) => [`d${index}/x.c`, `d${index}/e/${index}.o`]).flat();
    const root = tempFolder([...ways, 'd7/.gitignore']);
    writeTree(root, { '.gitignore': '*1.o', 'd7/.gitignore': 'x.c' });
    git(root, 'init', '-q');
    git(root, 'add', '-f', 'd11');
    let onHost = 0;
    const disk = diskWith({ readDirectory: (read, location) => (onHost++, read(location)) });
    const entries = { f: { target: '.', flatten: true } };
    const own = await (await openTree(root, entries, { services: { disk, pool: asIfWarm() } })).files('f');
    const expected = git(root, 'ls-files', '--cached', '--others', '--exclude-standard').trim().split('\n');
    assert.deepEqual(Object.values(own).sort(), expected.sort());
    assert.deepEqual(own, await (await openTree(root, entries)).files('f'));
    assert.ok(onHost < 10);
  });

  it('count bytes, as git does', async function () {
    needs(this, 'git');
    const root = tempFolder(['one/é.c', 'two/é.c', 'two/😀.c', 'set/é.c', 'word/É.c', 'word/é.h', 'word/à']);
    const rules = { one: '?.c', two: '??.c', set: '[é].c', word: 'é*\nà' };
    for (const [folder, text] of Object.entries(rules)) writeTree(root, { [`${folder}/.gitignore`]: text });
    git(root, 'init', '-q');
    const { files } = await openTree(root, { f: { target: '.', flatten: true } });
    const expected = git(root, 'ls-files', '-z', '--others', '--exclude-standard').split('\0').filter(Boolean);
    assert.deepEqual(Object.values(await files('f')).sort(), expected.sort());
  });

  it('follow the index: a tracked file shows, and in an ignored folder it alone', async function () {
    needs(this, 'git');
    const root = tempFolder({ '.gitignore': '*.o\nbuild/', 'src/a.o': '', 'src/build/x/b': '', 'src/build/x/c': '' });
    git(root, 'init', '-q');
    const { names } = await openTree(root, { f: { target: 'src', flatten: true } });
    assert.deepEqual(await names('f'), []);
    git(root, 'add', '-f', 'src/a.o', 'src/build/x/b');
    await eventually(async () => assert.deepEqual(await names('f'), ['a.o', 'b']));
    git(root, 'rm', '-q', '--cached', 'src/build/x/b');
    await eventually(async () => assert.deepEqual(await names('f'), ['a.o']));
  });

  it('run git in no repository that is not trusted, and never its monitor', async function () {
    needs(this, 'git');
    const root = tempFolder({ '.gitignore': '*.o', 'src/a.o': '' });
    git(root, 'init', '-q');
    git(root, 'add', '-f', 'src/a.o');
    git(root, 'config', 'core.fsmonitor', 'echo > src/monitor-ran #');
    const namesIf = async (trusted) => {
      const services = { repositories: repositoriesOn(realDisk(), '', trusted) };
      return (await openTree(root, { f: { target: 'src', flatten: true } }, { services })).names('f');
    };
    assert.deepEqual([await namesIf(false), await namesIf(true)], [[], ['a.o']]);
  });

  it("agree with git on random rules, tracked files and the repository's exclude file", async function () {
    needs(this, 'git');
    const paths = ['keep', 'a.o', 'a/x.o', 'a/y', 'a/b/x.o', 'a/b/y', 'a/b/c/y', 'a/b-é', 'b/y', 'b/a/x.o'];
    const root = tempFolder(paths);
    git(root, 'init', '-q');
    git(root, 'config', 'core.excludesFile', '.git/own rules');
    const rule = fc.tuple(
      fc.constantFrom('', '', '!'),
      fc.constantFrom(
        '*.o',
        'b',
        'b/',
        '/b',
        'a/b',
        'y',
        '**/c',
        'b/*',
        'a/**/y',
        'c/',
        'b*',
        '*',
        '[ab]/',
        'x.[n-p]',
        '\\y',
        'y ',
        '?-é*',
      ),
    );
    const rules = fc.array(rule, { maxLength: 3 }).map((all) => all.map((each) => each.join('')).join('\n'));
    await fc.assert(
      fc.asyncProperty(rules, rules, rules, rules, fc.subarray(paths), async (top, a, b, own, tracked) => {
        writeTree(root, { '.gitignore': top, 'a/.gitignore': a, 'a/b/.gitignore': b, '.git/own rules': own });
        fs.rmSync(`${root}/.git/index`, { force: true });
        if (tracked.length > 0) git(root, 'add', '-f', ...tracked);
        const { files } = await openTree(root, { f: { target: '.', flatten: true } });
        const expected = git(root, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
        assert.deepEqual(Object.values(await files('f')).sort(), expected.filter(Boolean).sort());
        closeTrees();
      }),
      { seed: 4, numRuns: runsOf(80) },
    );
  });
});

describe('The sieve before the ignore rules', () => {
  it('holds back the names that no rule is about', () => {
    const mayMatch = new RuleSieve('# *\r\n  \r\n*.o\r\n[Bb]in/\n/out\n!.keep\nlogs/*\n', false);
    const names = ['a.o', 'a.obj', 'Bin', 'binary', 'out', 'layout', '.keep', 'a.c'];
    assert.deepEqual(names.filter(mayMatch.in('src/')), ['a.o', 'Bin', 'out', '.keep']);
    assert.deepEqual(names.filter(mayMatch.in('logs/')), names);
  });

  it('holds back none that a rule matches', () => {
    const text = (pieces, maxLength) =>
      fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((all) => all.join(''));
    const letters = ['a', 'b', 'A', '.', ' ', '\t', 'é', '#', '!', ']', '$', '+'];
    const rules = text([...letters, '*', '**', '?', '/', '/', '\\', '[', '[ab]', '[!a]', '[]a]', '[[:alpha:]]'], 5);
    const names = letters.flatMap((first) => [first, ...letters.map((second) => first + second)]);
    let matched = 0;
    const property = fc.property(
      rules,
      fc.constantFrom('', 'a/', 'b./a/'),
      fc.boolean(),
      (rule, prefix, ignoreCase) => {
        const judge = ignore({ ignoreCase, allowRelativePaths: true }).add(rule);
        if (prefix !== '' && judge.ignores(prefix)) return;
        const speaksOf = (way) => judge.test(way).ignored || judge.test(way).unignored;
        const own = names.filter((name) => speaksOf(prefix + name) || speaksOf(`${prefix}${name}/`));
        matched += own.length;
        assert.deepEqual(own.filter(new RuleSieve(rule, ignoreCase).in(prefix)), own);
      },
    );
    fc.assert(property, { seed: 15, numRuns: runsOf(3000) });
    assert.ok(matched > 1000);
  });
});
