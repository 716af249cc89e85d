import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import * as vscode from 'vscode';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { commitAll, tempFolder, writeTree } from '../support/files';
import {
  api,
  below,
  composite,
  define,
  example,
  files,
  folderWith,
  moveByEdit,
  names,
  read,
  real,
  roots,
  run,
  textChange,
  typedInto,
} from './editor';

describe('Deltas', () => {
  let listeners = [];
  afterEach(() => (listeners = listeners.filter((listener) => void listener.dispose())));
  function listen(also = {}) {
    const batches = [];
    listeners.push(api.folders.onDidChangeWith(also)((batch) => batches.push(batch)));
    const inWords = ({ kind, uri, what, movedFrom, movedTo }) =>
      [kind, uri.path, what, movedFrom && `from ${movedFrom.path}`, movedTo && `to ${movedTo.path}`]
        .filter(Boolean)
        .join(' ');
    /** Waits until these, and no other batches, have come. */
    const heard = (...expected) =>
      eventually(() =>
        assert.deepEqual(
          batches.map((batch) => batch.map(inWords).sort()),
          expected,
        ),
      ).then(() => batches.splice(0));
    return { batches, heard };
  }
  async function twoViews(tree) {
    const root = folderWith(tree);
    const views = await define({ flat: { target: root, flatten: true }, link: { target: root } });
    await names(below(views.link, 'a'));
    return { root, ...views };
  }

  it('come as one batch for one change, under every alias, with its moves', async () => {
    const { root, link } = await twoViews(['a/x', 'a/y', 'z']);
    const { heard } = listen();
    const passing = real(root, 'a/passing');
    await api.changes.perform(
      composite(
        { kind: 'move', from: real(root, 'a/x'), to: real(root, 'w') },
        textChange(real(root, 'a/y'), 0, 1, ''),
        { kind: 'create', uri: passing, contents: '' },
        { kind: 'delete', uri: passing },
      ),
    );
    const [batch] = await heard([
      'added /flat/w from /flat/x',
      'added /link/w from /link/a/x',
      'changed /flat/y content',
      'changed /link/a/y content',
      'removed /flat/x to /flat/w',
      'removed /link/a/x to /link/w',
    ]);
    const visited = [];
    batch.walk(
      (uri, delta) => (visited.push(`${uri.path}${delta ? '!' : ''}`), uri.path !== '/flat' && uri.path !== '/link/a'),
    );
    assert.deepEqual(
      [visited.sort(), batch.lookup(below(link, 'a/y')).what, batch.lookup(link)],
      [['/flat', '/link', '/link/a', '/link/w!'], ['content'], undefined],
    );
    assert.ok(example.heard.includes('/flat/x moved to /flat/w'));
  });

  it("know of VS Code's own moves", async () => {
    const { root } = await twoViews(['a/x']);
    const { heard } = listen();
    await moveByEdit(real(root, 'a'), real(root, 'b'));
    await heard([
      'added /flat/x (b) from /flat/x',
      'added /link/b from /link/a',
      'removed /flat/x to /flat/x (b)',
      'removed /link/a to /link/b',
    ]);
  });

  it('call a remove and an add a replacement, and tell a new type', async () => {
    const root = folderWith(['file', 'shifts']);
    await define({ link: { target: root } });
    const { heard } = listen();
    for (const name of ['file', 'shifts']) fs.rmSync(`${root}/${name}`);
    writeTree(root, ['file', 'shifts/']);
    await heard(['changed /link/file replaced,content', 'changed /link/shifts replaced,type']);
  });

  it('tell of a target, a definition, an encoding and a diagnostic', async () => {
    const root = folderWith({ f: 'x' });
    const { later } = await define({ later: { target: `${root}/later` }, file: { target: `${root}/f` } });
    const { heard } = listen();
    fs.mkdirSync(`${root}/later`);
    await heard(['changed /later target']);
    await api.folders.addFilter(later, 'exclude', '*.o');
    await heard(['changed /later definition']);
    await api.buffers.use(real(root, 'f'), (buffer) => buffer.setEncoding('koi8r'));
    await heard(['changed /file encoding']);
    await typedInto(real(root, 'f'));
    await vscode.workspace.openTextDocument(real(root, 'f'), { encoding: 'cp437' });
    await heard(['changed /file encoding']);
    const collection = vscode.languages.createDiagnosticCollection();
    listeners.push(collection);
    collection.set(real(root, 'f'), [new vscode.Diagnostic(new vscode.Range(0, 0, 0, 1), 'Look')]);
    await heard(['changed /file diagnostics']);
  });

  it('leave out hidden members unless asked', async () => {
    const { flat, link, root } = await twoViews(['a/x', 'y']);
    const [plain, all] = [listen(), listen({ hidden: true })];
    await api.folders.setMark(below(flat, 'x'), 'hidden', true);
    await Promise.all([plain.heard(['removed /flat/x']), all.heard(['changed /flat/x definition'])]);
    await api.folders.setMark(below(link, 'a'), 'private', true);
    await Promise.all([plain.heard(['removed /link/a']), all.heard(['changed /link/a definition'])]);
    fs.appendFileSync(`${root}/a/x`, '!');
    await all.heard(['changed /flat/x content', 'changed /link/a/x content']);
    assert.deepEqual([plain.batches, await names(flat), await read(below(flat, 'x'))], [[], ['y'], 'a/x!']);
    assert.deepEqual(
      (await api.folders.members(flat, { hidden: true })).map(({ name, marks }) => [name, marks]).sort(),
      [
        ['x', ['hidden']],
        ['y', []],
      ],
    );
  });

  it('tell of git states, and of phantoms on request', async function () {
    needs(this, 'git');
    const root = tempFolder({ 'a/lost.txt': 'last version', edited: '' });
    commitAll(root);
    await define({ link: { target: root } });
    await run('refold.showChangedFiles', real(root));
    const changed = (await roots())['Changed Files'];
    const [plain, all] = [listen(), listen({ phantoms: true })];
    fs.rmSync(`${root}/a/lost.txt`);
    fs.writeFileSync(`${root}/edited`, 'x');
    await vscode.extensions.getExtension('vscode.git').exports.getAPI(1).getRepository(real(root)).status();
    await eventually(() =>
      assert.deepEqual(
        all.batches
          .flat()
          .filter(({ phantom }) => phantom)
          .map(({ kind }) => kind),
        ['added'],
      ),
    );
    await eventually(() =>
      assert.ok(plain.batches.flat().some(({ uri, what }) => uri.path === '/link/edited' && what.includes('git'))),
    );
    const [phantom] = (await api.folders.members(changed, { phantoms: true })).filter(({ kind }) => kind === 'phantom');
    assert.deepEqual(
      [await read(phantom.lastVersion), await names(changed), plain.batches.flat().some(({ phantom }) => phantom)],
      ['last version', ['edited'], false],
    );
    assert.equal(await api.resources.property(real(root, 'edited'), 'refold.git'), 'modified');
  });

  it('replayed on the old listing give the new one', async () => {
    const place = fc.array(fc.constantFrom('a', 'b', 'c'), { minLength: 1, maxLength: 3 }).map((all) => all.join('/'));
    const operation = fc.tuple(
      fc.constantFrom('write', 'write', 'remove', 'rename', 'engine', 'filter', 'flatten', 'hide', 'refresh'),
      place,
      place,
    );
    const listing = async (uri) =>
      (
        await Promise.all(
          (await files.readDirectory(uri)).map(async ([name, type]) => [
            `${uri.path}/${name}`,
            ...(type === vscode.FileType.Directory ? await listing(below(uri, name)) : []),
          ]),
        )
      ).flat();
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(operation, { minLength: 1, maxLength: 4 }), { minLength: 5, maxLength: 5 }),
        async (bursts) => {
          const root = folderWith(['a/a/a', 'a/b', 'b/a']);
          const { top } = await define({
            top: {
              entries: {
                flat: { target: root, flatten: true },
                link: { target: root },
                kept: { target: root, flatten: 1 },
              },
            },
          });
          const { batches } = listen();
          let model = await listing(top);
          for (const burst of bursts) {
            for (const [kind, one, other] of burst) {
              const acts = {
                write: () => writeTree(root, [one]),
                remove: () => fs.rmSync(path.join(root, one), { recursive: true }),
                rename: () => fs.renameSync(path.join(root, one), path.join(root, other)),
                engine: () => api.changes.perform({ kind: 'move', from: real(root, one), to: real(root, other) }),
                filter: () => api.folders.updateEntry(top, { exclude: [`**/${one}`] }),
                flatten: () => api.folders.updateEntry(below(top, 'kept'), { flatten: one.split('/').length - 1 }),
                hide: () => api.folders.setMark(below(top, 'link', one), 'hidden', other < 'c'),
                refresh: () => api.folders.refresh(),
              };
              // Many random operations are impossible, and change nothing.
              await Promise.resolve()
                .then(acts[kind])
                .catch(() => {});
            }
            await eventually(async () => {
              // A folder that is added or replaced comes without its content, which the listener then reads.
              for (const { kind, uri, what } of batches.splice(0).flat()) {
                if (kind === 'changed' && !what.includes('replaced')) continue;
                model = model.filter((each) => each !== uri.path && !each.startsWith(`${uri.path}/`));
                if (kind !== 'removed') model.push(uri.path, ...(await listing(uri).catch(() => [])));
              }
              assert.deepEqual(model.toSorted(), (await listing(top)).sort());
            });
          }
        },
      ),
      { seed: 11, numRuns: 12, endOnFailure: true },
    );
  });
});
