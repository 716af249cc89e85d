import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { PatternWorker } from '../../src/core/folders/filters/patternWorker';
import { has, needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { tempFolder } from '../support/files';
import { closeTrees, diskWith, openTree } from '../support/trees';
import { pool } from '../support/pool';

describe('Filters', () => {
  afterEach(closeTrees);
  let root;
  const all = ['a.c', 'big.h', 'lib/B.C', 'lib/b.c', 'lib/test/t.c', 'link', 'old.txt', 'test/u.c'];
  // `lib/B.C` is the twin of `lib/b.c`, and is left out of a disk that would take the two for one.
  const fitsDisk = (name) => name !== 'lib/B.C' || has('names that differ only in case');
  const without = (...names) => all.filter((name) => !names.includes(name));
  before(() => {
    root = tempFolder({
      ...Object.fromEntries(
        without('link')
          .filter(fitsDisk)
          .map((name) => [name, name]),
      ),
      'big.h': 'x'.repeat(2000),
      link: has('symbolic links') ? { link: 'a.c' } : 'a.c',
    });
    fs.utimesSync(`${root}/old.txt`, new Date('2001-02-03T12:00Z'), new Date('2001-02-03T12:00Z'));
    fs.chmodSync(`${root}/old.txt`, 0o444);
  });

  const cases = [
    [{ include: [{ glob: '*.c', ignoreCase: false }] }, ['a.c', 'lib/b.c', 'lib/test/t.c', 'test/u.c']],
    [{ include: ['*.{h,txt}'] }, ['big.h', 'old.txt']],
    [{ include: ['lib\\test\\*'] }, ['lib/test/t.c']],
    [{ include: ['test/'] }, ['lib/test/t.c', 'test/u.c']],
    [{ include: [{ glob: 'B.c', ignoreCase: true }] }, ['lib/B.C', 'lib/b.c']],
    [{ exclude: ['test'] }, without('lib/test/t.c', 'test/u.c')],
    [{ exclude: ['/test'] }, without('test/u.c')],
    [{ exclude: ['lib/**'] }, without('lib/B.C', 'lib/b.c', 'lib/test/t.c')],
    [{ exclude: [{ glob: 'test', inherit: false }] }, without('test/u.c')],
    [{ exclude: [{ glob: 'l*', for: 'files' }] }, without('link')],
    [{ exclude: [{ glob: 'l*', for: 'folders' }] }, without('lib/B.C', 'lib/b.c', 'lib/test/t.c')],
    [{ include: [{ glob: 'lib', for: 'folders' }] }, without('lib/test/t.c', 'test/u.c')],
    [{ include: ['a.c', 'big.h'], exclude: ['a*'] }, ['big.h']],
    [
      { folders: { lib: { exclude: [{ glob: '*.c', ignoreCase: true, inherit: false }] } } },
      without('lib/B.C', 'lib/b.c'),
    ],
    [{ include: ['*.h'], folders: { 'lib\\': { include: ['test/*'] } } }, ['big.h', 'lib/test/t.c']],
    [{ include: [{ regex: '^[ab]\\.c$' }] }, ['a.c', 'lib/b.c']],
    [{ include: [{ regex: '^lib/.*/', match: 'path' }] }, ['lib/test/t.c']],
    [{ include: [{ regex: '/refold-\\w+/test/u\\.c$', match: 'location' }] }, ['test/u.c']],
    [{ include: [{ largerThan: '1 KB' }] }, ['big.h']],
    [{ include: [{ smallerThan: 4 }] }, ['a.c', 'link']],
    [{ exclude: [{ largerThan: 1024 }] }, without('big.h')],
    [{ include: [{ modifiedBefore: '2002-01-01', modifiedAfter: '2001-02-03T12:00Z' }] }, ['old.txt']],
    [{ include: [{ modifiedWithin: '2 d' }] }, without('old.txt')],
    [{ include: [{ readOnly: true }] }, ['old.txt']],
    [{ include: [{ symlink: true }] }, ['link'], 'symbolic links'],
    [{ include: [{ and: [{ or: ['*.h', '*.txt'] }, { not: { readOnly: true } }] }] }, ['big.h']],
  ];
  for (const [settings, expected, ...abilities] of cases) {
    it(`${JSON.stringify(settings)}, flattened or not`, async function () {
      needs(this, ...abilities);
      for (const flatten of [false, true, 1]) {
        const { files } = await openTree(root, { f: { target: '.', flatten, ...settings } });
        assert.deepEqual(Object.values(await files('f')).sort(), expected.filter(fitsDisk));
      }
    });
  }

  it('reach from a virtual folder into its links, but never hide an entry', async () => {
    const { files } = await openTree(root, {
      v: { include: ['t.c'], exclude: ['lib'], entries: { lib: { target: 'lib' }, h: { target: 'big.h' } } },
    });
    assert.deepEqual(await files('v'), { h: 'big.h', 'lib/test/t.c': 'lib/test/t.c' });
  });

  it('keep an excluded folder from being read', async () => {
    const read = [];
    const disk = diskWith({ readDirectory: (real, location) => (read.push(location), real(location)) });
    await (
      await openTree(root, { f: { target: '.', flatten: true, exclude: ['lib/**'] } }, { services: { disk } })
    ).files('f');
    assert.deepEqual(read, [root, path.join(root, 'test')]);
  });

  it('follow a file that grows, and one that ages', async () => {
    const own = tempFolder({ grows: '', ages: 'xxx' });
    const { names } = await openTree(own, {
      big: { target: '.', flatten: true, include: [{ largerThan: 5 }] },
      young: { target: '.', flatten: true, include: [{ modifiedWithin: '1 s' }] },
    });
    assert.deepEqual(await names('big'), []);
    await names('young');
    fs.appendFileSync(`${own}/grows`, 'more than five');
    await eventually(async () => assert.deepEqual(await names('big'), ['grows']));
    await eventually(async () => assert.deepEqual(await names('young'), []));
  });

  it('give up on a regular expression that would run for years, and name it', async () => {
    const own = tempFolder([`${'a'.repeat(60)}!`]);
    const entries = {
      slow: { target: '.', exclude: [{ regex: '^(a+)+$' }] },
      fine: { target: '.', exclude: [{ regex: '!' }] },
    };
    const { names, folder } = await openTree(own, entries, { services: { patterns: new PatternWorker(pool, 500) } });
    assert.equal((await names('slow')).length, 1);
    assert.match((await folder('slow')).problems[0], /\/\^\(a\+\)\+\$\/ takes too long/);
    assert.deepEqual(await names('fine'), []);
  });

  it('are not stalled by a glob with many stars', async () => {
    const { names } = await openTree(tempFolder(['a'.repeat(200)]), {
      f: { target: '.', exclude: [`${'*a'.repeat(30)}b`] },
    });
    assert.equal((await names('f')).length, 1);
  });
});
