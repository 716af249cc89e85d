import assert from 'node:assert/strict';
import path from 'node:path';
import { FolderReader } from '../../src/core/workers/folderReader';
import { WorkerPool } from '../../src/core/workers/pool';
import { has, withLinksIfAble } from '../support/abilities';
import { tempFolder } from '../support/files';
import { asIfWarm, pool } from '../support/pool';
import { closeTrees, diskWith, openTree } from '../support/trees';

describe('A tree that is wide enough for the workers', () => {
  afterEach(closeTrees);
  const ways = Array.from({ length: 300 }, (_, index) => `d${index}/x.c`);
  const wideTree = (more = {}) =>
    tempFolder(withLinksIfAble({ ...Object.fromEntries(ways.map((way) => [way, ''])), ...more }));
  const realFiles = async (root, entry, options) => {
    const { files } = await openTree(root, { f: { target: '.', flatten: true, ...entry } }, options);
    return Object.values(await files('f')).sort();
  };

  it('heeds filters, excludes and links, and follows none out of the workspace in Restricted Mode', async () => {
    const root = wideTree({
      'd1/y.o': '',
      'd2/y.o': '',
      'd3/hidden': '',
      'd4/near': { link: 'x.c' },
      'd5/far': { link: path.join(tempFolder(['secret']), 'secret') },
    });
    const surroundings = { confinedTo: [root], filesExclude: { '**/hidden': true } };
    assert.deepEqual(
      await realFiles(
        root,
        { folders: { d1: { exclude: ['*.o'] } } },
        { services: { pool: asIfWarm() }, surroundings },
      ),
      [...ways, 'd2/y.o', ...(has('symbolic links') ? ['d4/near'] : [])].sort(),
    );
  });

  it('is read by the host until the workers have started, and by them from then on', async () => {
    const deeper = ways.map((way) => way.replace('/', '/below/'));
    const root = wideTree(Object.fromEntries(deeper.map((way) => [way, ''])));
    const answers = [];
    const team = (...args) => {
      const real = pool.team(...args);
      const run = (input) => answers[answers.push(real.run(input)) - 1];
      return { run, dispose: () => real.dispose() };
    };
    const onHost = [];
    const disk = diskWith({
      async readDirectory(read, location) {
        onHost.push(path.basename(location));
        await Promise.all(answers);
        return read(location);
      },
    });
    const services = { disk, pool: { width: pool.width, team, isWarm: false } };
    assert.deepEqual(await realFiles(root, {}, { services }), [...ways, ...deeper].sort());
    assert.deepEqual([onHost.includes('d0'), onHost.includes('below')], [true, false]);
  });

  it('gives no folder the names of another, where one cannot be read', async () => {
    const root = tempFolder(['a/x', 'c/y/z']);
    const reader = new FolderReader(diskWith({}), pool);
    assert.deepEqual(await reader.readAll(['a', 'b', 'c'].map((name) => path.join(root, name))), [
      { files: ['x'], folders: [], links: [] },
      undefined,
      { files: [], folders: ['y'], links: [] },
    ]);
    reader.dispose();
  });

  it('is read whole if no worker can start', async () => {
    const services = { pool: asIfWarm(new WorkerPool(tempFolder())) };
    assert.deepEqual(await realFiles(wideTree(), {}, { services }), ways.toSorted());
  });
});
