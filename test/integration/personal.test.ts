import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { readTree, writeTree } from '../support/files';
import {
  api,
  below,
  composite,
  define,
  fails,
  files,
  foldersFile,
  folderWith,
  main,
  move,
  names,
  ok,
  real,
  roots,
  run,
  stored,
  typedInto,
  withSetting,
} from './editor';

describe('An entry that is kept for this user only', () => {
  const own = (work) => withSetting('refold.newEntries', 'personal', work);
  const rootNames = async () => Object.keys(await roots()).sort();
  afterEach(async () => {
    for (const { uri } of await api.folders.roots()) await api.folders.removeEntry(uri).catch(() => undefined);
  });

  it('is made, filtered, renamed and removed without a trace in the folder', async () => {
    const root = folderWith(['a/x.c', 'a/x.o']);
    const before = readTree(main);
    await own(() => run('refold.flattenFolder', real(root)));
    const [{ uri }] = await api.folders.roots();
    await api.folders.addFilter(uri, 'exclude', '*.o');
    await files.rename(uri, below(uri, '../mine'));
    await api.folders.refresh();
    assert.deepEqual(await names((await roots()).mine), ['x.c']);
    assert.deepEqual(readTree(main), before);
    await api.folders.removeEntry((await roots()).mine);
    assert.deepEqual([await rootNames(), readTree(main)], [[], before]);
  });

  it('moves out of the folders file and back, with its comments, and leaves the rest as it is', async () => {
    const target = JSON.stringify(folderWith(['a']));
    const entry = `,\n    "b": {\n      // Why.\n      "target": ${target}\n    }`;
    const text = (more) => `{\n  // Ours.\n  "version": 1,\n  "entries": {\n    "a": {}${more}\n  }\n}\n`;
    writeTree(main, { '.vscode/refold.json': text(entry) });
    await api.folders.refresh();
    const { b } = await roots();
    await run('refold.keepForMe', b);
    assert.deepEqual([fs.readFileSync(foldersFile, 'utf8'), await names(b)], [text(''), ['a']]);
    await run('refold.shareEntry', b);
    assert.deepEqual([fs.readFileSync(foldersFile, 'utf8'), await rootNames()], [text(entry), ['a', 'b']]);
  });

  it('takes along a folders file that is left blank, but none with a variable', async () => {
    await run('refold.keepForMe', (await define({ a: {} }, { SDK: '/sdk' })).a);
    assert.deepEqual(stored(), { version: 1, variables: { SDK: '/sdk' }, entries: {} });
    await run('refold.keepForMe', (await define({ b: {} })).b);
    assert.deepEqual([fs.existsSync(foldersFile), await rootNames()], [false, ['a', 'b']]);
  });

  it('does not move into unsaved text, which may be dropped', async () => {
    const { a } = await define({ a: {}, b: {} });
    await run('refold.keepForMe', a);
    await typedInto(real(foldersFile), ' ');
    await assert.rejects(run('refold.shareEntry', a), /unsaved edits. Save it/);
    assert.deepEqual(await rootNames(), ['a', 'b']);
  });

  it('keeps its name from other entries, and gives it up to one that is pulled', async () => {
    const { a, b } = await define({ a: { target: folderWith(['mine']) }, b: {} });
    await run('refold.keepForMe', a);
    await fails(api.folders.addEntry(real(main), 'a', {}), 'FileExists');
    await fails(files.rename(b, below(b, '../a')), 'FileExists');
    const pulled = await define({ a: { target: folderWith(['theirs']) } });
    assert.deepEqual([await names(pulled.a), await names(pulled['a (mine)'])], [['theirs'], ['mine']]);
  });

  it("goes into a shared folder and out of the user's own, and uses the file's variables", async () => {
    const { link, group } = await define({ link: { target: '${SDK}' }, group: {} }, { SDK: folderWith(['a']) });
    await run('refold.keepForMe', link);
    assert.deepEqual(await names(link), ['a']);
    await files.rename(link, link.with({ path: `${group.path}/link` }));
    assert.deepEqual(stored().entries, { group: { entries: { link: { target: '${SDK}' } } } });
    assert.deepEqual(await rootNames(), ['group']);
  });

  it('follows its target through a move and its undo', async () => {
    const root = folderWith(['old/deep/a']);
    const { link } = await define({ link: { target: path.join(root, 'old/deep') } });
    await run('refold.keepForMe', link);
    const target = async () => (await api.folders.locationOf(link)).fsPath;
    assert.deepEqual(await api.changes.perform(composite(move(root, 'old', 'new'))), ok);
    assert.equal(await target(), real(root, 'new/deep').fsPath);
    assert.deepEqual(await api.changes.undo(), ok);
    assert.equal(await target(), real(root, 'old/deep').fsPath);
  });
});
