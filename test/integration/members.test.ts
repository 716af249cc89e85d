import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';
import { readTree, tempFolder, writeTree } from '../support/files';
import {
  api,
  below,
  define,
  fails,
  files,
  folderWith,
  names,
  read,
  roots,
  run,
  second,
  stored,
  withSetting,
  write,
} from './editor';

describe('An ordinary member', () => {
  it('appears by itself, under the name it has on disk', async () => {
    const root = tempFolder(['sub/x']);
    const { link } = await define({ link: { target: root } });
    assert.equal(link.scheme, 'refold-link');
    assert.deepEqual(await files.readDirectory(link), [['sub', vscode.FileType.Directory]]);
    writeTree(root, ['sub/new/y']);
    assert.equal(await read(below(link, 'sub/new/y')), 'sub/new/y');
  });

  it('is made, renamed, moved, copied and deleted on disk', async () => {
    const root = folderWith({ 'a/x': 'X', 'a/y': 'Y', 'gone/z': '' });
    const { link } = await define({ link: { target: root } });
    const definition = stored();
    await write(below(link, 'made/deep/n'), 'N');
    await files.rename(below(link, 'a/x'), below(link, 'made/X'));
    await files.rename(below(link, 'a'), below(link, 'b'));
    await files.copy(below(link, 'b'), below(link, 'c'));
    await fails(files.delete(below(link, 'gone')), 'NoPermissions', /not empty/);
    await files.delete(below(link, 'gone'), { recursive: true });
    assert.deepEqual(
      [readTree(root), stored()],
      [{ 'made/deep/n': 'N', 'made/X': 'X', 'b/y': 'Y', 'c/y': 'Y' }, definition],
    );
  });

  it('is not deleted along with files that a filter hides', async () => {
    const root = folderWith(['a/x.c', 'a/deep/x.o']);
    const { link } = await define({ link: { target: root, exclude: ['*.o'] } });
    await fails(
      files.delete(below(link, 'a'), { recursive: true }),
      'NoPermissions',
      /1 item that Refold does not show.*x\.o/,
    );
    assert.deepEqual(Object.keys(readTree(root)).sort(), ['a/deep/x.o', 'a/x.c']);
  });

  it('can be flattened if it is a folder, and takes that along when renamed', async () => {
    const { link } = await define({ link: { target: folderWith(['a/b/x', 'c/y']) } });
    await run('refold.flatten', below(link, 'a'));
    await files.rename(below(link, 'a'), below(link, 'z'));
    assert.deepEqual([await names(link), await names(below(link, 'z'))], [['c', 'z'], ['x']]);
    await run('refold.unflatten', below(link, 'z'));
    assert.deepEqual([await names(below(link, 'z')), Object.keys(stored().entries.link)], [['b'], ['target']]);
  });
});

describe('An entry', () => {
  async function setUp() {
    const root = folderWith(['dir/x', 'file.txt']);
    const entries = { Docs: { target: `${root}/dir` }, 'Read me': { target: `${root}/file.txt` }, Inner: {} };
    return { root, entries, disk: readTree(root), ...(await define({ group: { entries } })) };
  }

  it('shows a file or a folder under a name of its own', async () => {
    const { root, group } = await setUp();
    assert.equal(group.scheme, 'refold-virtual');
    assert.deepEqual([await read(below(group, 'Read me')), await names(below(group, 'Docs'))], ['file.txt', ['x']]);
    await write(below(group, 'Read me'), 'new');
    assert.equal(fs.readFileSync(`${root}/file.txt`, 'utf8'), 'new');
    assert.equal(await api.folders.locationOf(group), undefined);
    assert.deepEqual((await api.folders.aliasesOf(vscode.Uri.file(path.join(root, 'dir/x')))).map(String), [
      String(below(group, 'Docs/x')),
    ]);
  });

  it('is renamed, moved, copied and deleted in the definition only', async () => {
    const { root, group, entries, disk } = await setUp();
    await files.rename(below(group, 'Docs'), below(group, 'Inner/Moved'));
    await files.copy(below(group, 'Read me'), below(group, 'Copy'));
    await files.delete(below(group, 'Read me'));
    await files.rename(group, below(group, '../renamed'));
    assert.deepEqual(stored().entries, {
      renamed: { entries: { Inner: { entries: { Moved: entries.Docs } }, Copy: entries['Read me'] } },
    });
    assert.deepEqual(readTree(root), disk);
  });

  it('keeps its meaning when it moves to another workspace folder', async () => {
    writeTree(second, { '.vscode/refold.json': '{ "entries": { "there": {} } }' });
    const { group, there } = await define(
      { group: { entries: { l: { target: '${V}/dir' } } } },
      { V: folderWith(['dir/x']) },
    );
    await files.rename(below(group, 'l'), below(there, 'l'));
    assert.deepEqual([await names(group), await names(below(there, 'l'))], [[], ['x']]);
  });

  it('holds no real file if it is virtual', async () => {
    const { group, root, disk } = await setUp();
    await fails(write(below(group, 'new.txt'), ''), 'NoPermissions', /virtual folder: it holds only links/);
    await fails(files.createDirectory(below(group, 'new')), 'NoPermissions', /virtual folder/);
    await fails(files.rename(below(group, 'Docs/x'), below(group, 'x')), 'NoPermissions', /virtual folder/);
    assert.deepEqual(readTree(root), disk);
  });

  it('keeps its old URI when Flatten is toggled', async () => {
    const { link } = await define({ link: { target: folderWith(['a/x']) } });
    await run('refold.flatten', link);
    assert.deepEqual([(await roots()).link.scheme, await names(link)], ['refold-flat', ['x']]);
  });

  it("takes this machine's value of a variable, and is alone with its cycle", async () => {
    const [team, mine] = [tempFolder(['team']), tempFolder(['mine'])];
    const { sdk, loop } = await define(
      { sdk: { target: '${INC}' }, loop: { target: '${A}' } },
      { INC: '${SDK}/.', SDK: team, A: '${A}' },
    );
    assert.deepEqual([await names(sdk), await names(loop)], [['team'], []]);
    await fails(write(below(loop, 'x'), ''), 'Unavailable', /cycle: A → A/);
    await withSetting('refold.pathVariables', { SDK: mine }, () =>
      eventually(async () => assert.deepEqual(await names(sdk), ['mine'])),
    );
  });
});
