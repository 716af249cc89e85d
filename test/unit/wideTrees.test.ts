import assert from 'node:assert/strict';
import path from 'node:path';
import { WorkerPool } from '../../src/core/workers/pool';
import { has, withLinksIfAble } from '../support/abilities';
import { tempFolder } from '../support/files';
import { pool } from '../support/pool';
import { closeTrees, openTree } from '../support/trees';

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
      await realFiles(root, { folders: { d1: { exclude: ['*.o'] } } }, { services: { pool }, surroundings }),
      [...ways, 'd2/y.o', ...(has('symbolic links') ? ['d4/near'] : [])].sort(),
    );
  });

  it('is read whole if no worker can start', async () => {
    const services = { pool: new WorkerPool(tempFolder()) };
    assert.deepEqual(await realFiles(wideTree(), {}, { services }), ways.toSorted());
  });
});
