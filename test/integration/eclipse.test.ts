import assert from 'node:assert/strict';
import { filter, link, multi, projectXml } from '../support/eclipse';
import { readTree, writeTree } from '../support/files';
import { api, below, folderWith, names, read, real, roots, run } from './editor';

describe('Import Eclipse Project', () => {
  it('adds one entry, updates it the next time, and writes nothing in the project', async () => {
    const links = [
      link('Group', 2, 'virtual:/virtual'),
      link('Group/api.h', 1, 'PARENT-1-PROJECT_LOC/sdk/a.h'),
      link('Lost', 2, 'UNDEFINED/x'),
    ];
    const root = folderWith({
      'p/.project': projectXml({ name: 'Blinky', links }),
      'p/main.c': '',
      'p/main.o': '',
      'sdk/a.h': 'header',
    });
    await run('refold.importEclipseProject', real(root, 'p/.project'));
    const { Blinky } = await roots();
    assert.deepEqual(await names(Blinky), ['.project', 'Group', 'Lost', 'main.c', 'main.o']);
    assert.equal(await read(below(Blinky, 'Group/api.h')), 'header');

    writeTree(root, {
      'p/.project': projectXml({ name: 'Blinky', filters: [filter('', 6, multi('name-matches-false-false-*.O'))] }),
    });
    const before = readTree(root);
    await run('refold.importEclipseProject', real(root, 'p/.project'));
    assert.deepEqual(
      [Object.keys(await roots()), await names(Blinky), readTree(root)],
      [['Blinky'], ['.project', 'main.c'], before],
    );
  });

  it('names the line of broken XML, and adds nothing', async () => {
    const root = folderWith({ '.project': '<projectDescription>\n<link\n</projectDescription>' });
    await assert.rejects(
      run('refold.importEclipseProject', real(root, '.project')),
      /\.project' was not imported. The XML is broken at line 3/,
    );
    assert.deepEqual(await api.folders.roots(), []);
  });
});
