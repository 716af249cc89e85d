import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { readTree, tempFolder, writeTree } from '../support/files';
import {
  api,
  below,
  changeFolders,
  define,
  flattened,
  folderWith,
  ok,
  real,
  run,
  second,
  stored,
  typedInto,
  withSetting,
} from './editor';

async function previewOf(root, moves, options = {}) {
  await run('refold.moveFiles', {
    moves: Object.entries(moves).map(([from, to]) => ({ from: real(root, from), to: real(root, to) })),
    ...options,
  });
  return api.changes.pending;
}

/** The moves that other extensions hear of meanwhile. */
async function heardDuring(work) {
  const heard = [];
  const listen = ({ files }) => heard.push(...files.map(({ newUri }) => newUri.path.split('/').at(-1)));
  const listeners = vscode.Disposable.from(
    vscode.workspace.onWillRenameFiles(listen),
    vscode.workspace.onDidRenameFiles(listen),
  );
  await work().finally(() => listeners.dispose());
  return heard;
}

describe('Move with Preview', () => {
  const pair = { 'tsconfig.json': '{}', 'a.ts': "import './b';\r\n", 'b.ts': "import './a';\n", 'doc.md': '[a](a.ts)' };

  it('is one Apply and one Undo, counts unsaved text, and lets no extension edit again', async () => {
    const root = folderWith({ ...pair, 'typed.ts': '' });
    const [moved, typed] = [
      await typedInto(real(root, 'a.ts'), '// typed\r\n'),
      await typedInto(real(root, 'typed.ts'), "import './a';"),
    ];
    const preview = await previewOf(root, { 'a.ts': 'lib/c.ts' });
    assert.equal(await preview.textAfter(moved.uri), "// typed\r\nimport '../b';\r\n");
    assert.deepEqual(await heardDuring(async () => assert.deepEqual(await preview.apply(), ok)), []);
    const arrived = await vscode.workspace.openTextDocument(real(root, 'lib/c.ts'));
    assert.deepEqual(
      [readTree(root), arrived.getText(), typed.getText()],
      [
        {
          'tsconfig.json': '{}',
          'lib/c.ts': pair['a.ts'],
          'b.ts': "import './lib/c';\n",
          'doc.md': '[a](lib/c.ts)',
          'typed.ts': '',
        },
        "// typed\r\nimport '../b';\r\n",
        "import './lib/c';",
      ],
    );
    assert.deepEqual(
      [await api.changes.undo(), readTree(root), typed.getText()],
      [ok, { ...pair, 'typed.ts': '' }, "import './a';"],
    );
  });

  it('keeps the references of a file right when its own move is unticked', async () => {
    const root = folderWith(pair);
    const preview = await previewOf(root, { 'a.ts': 'lib/a.ts', 'b.ts': 'lib/b.ts' });
    preview.setEnabled(real(root, 'a.ts'), false);
    assert.ok(!preview.files.some(({ path }) => path.endsWith('doc.md')));
    assert.deepEqual(
      [await preview.apply(), readTree(root)],
      [
        ok,
        {
          'tsconfig.json': '{}',
          'a.ts': "import './lib/b';\r\n",
          'lib/b.ts': "import '../a';\n",
          'doc.md': '[a](a.ts)',
        },
      ],
    );
  });

  it('leaves references alone if it is told to', async () => {
    const root = folderWith(pair);
    const preview = await previewOf(root, { 'a.ts': 'c.ts' }, { updateReferences: false });
    assert.deepEqual(preview.files.map(String), [real(root, 'a.ts'), real(root, 'c.ts')].map(String));
  });

  it('searches every workspace folder and what files.exclude hides, but not what git ignores', async () => {
    const root = folderWith({ 'a.md': '', '.gitignore': 'out', 'out/x.md': '[a](../a.md)', 'hidden.md': '[a](a.md)' });
    const way = vscode.workspace.asRelativePath(real(root), false);
    const other = folderWith({ 'x.md': `[a](../../main/${way}/a.md)` }, second);
    await withSetting('files.exclude', { '**/hidden.md': true }, async () =>
      assert.deepEqual(await (await previewOf(root, { 'a.md': 'b.md' })).apply(), ok),
    );
    assert.deepEqual(
      [readTree(root), readTree(other)],
      [
        { 'b.md': '', '.gitignore': 'out', 'out/x.md': '[a](../a.md)', 'hidden.md': '[a](b.md)' },
        { 'x.md': `[a](../../main/${way}/b.md)` },
      ],
    );
  });

  it('searches the project of a file outside the workspace', async () => {
    const root = tempFolder({ 'tsconfig.json': '{}', 'src/a.ts': '', 'test/a.ts': "import '../src/a';" });
    assert.deepEqual(await (await previewOf(root, { 'src/a.ts': 'src/b.ts' })).apply(), ok);
    assert.equal(readTree(root)['test/a.ts'], "import '../src/b';");
  });

  it('works in a workspace folder that is opened through a link', async function () {
    needs(this, 'symbolic links');
    const root = tempFolder({ 'real/a.md': '', 'real/x.md': '[a](/a.md)', via: { link: 'real' } });
    await changeFolders(2, 0, { uri: real(root, 'via') });
    const outcome = await (await previewOf(root, { 'via/a.md': 'via/d/a.md' })).apply();
    await changeFolders(2, 1);
    assert.deepEqual([outcome, readTree(`${root}/real`)], [ok, { 'd/a.md': '', 'x.md': '[a](/d/a.md)' }]);
  });

  it("takes Refold's entries and their marks along, and back", async () => {
    const root = folderWith(['lib/x', 'app/gen/y']);
    const way = vscode.workspace.asRelativePath(real(root), false);
    const entries = (lib, gen) => ({
      lib: { target: `${way}/${lib}` },
      file: { target: `\${CASE}/${lib}/x` },
      app: { target: `${way}/app`, marks: { [gen]: ['derived'] } },
    });
    const { lib } = await define(entries('lib', 'gen'), { CASE: way });
    assert.deepEqual(await (await previewOf(root, { lib: 'vendor/lib', 'app/gen': 'app/out' })).apply(), ok);
    assert.deepEqual(
      [stored().entries, String(await api.folders.locationOf(below(lib, 'x')))],
      [entries('vendor/lib', 'out'), String(real(root, 'vendor/lib/x'))],
    );
    assert.deepEqual([await api.changes.undo(), stored().entries], [ok, entries('lib', 'gen')]);
  });

  it("takes another extension's finder, whose references follow the ticks", async () => {
    const root = folderWith({ 'a.lang': '', 'b.lang': '', 'user.lang': 'é\r\nuse a.lang b.lang' });
    const referenceTo = (name, character, text = name) => ({
      uri: real(root, 'user.lang'),
      range: new vscode.Range(1, character, 1, character + 6),
      text,
      spell: (placeOf) => placeOf(real(root, name)).path.split('/').at(-1).toUpperCase(),
    });
    let references = [referenceTo('a.lang', 4), referenceTo('b.lang', 11)];
    const registration = api.references.registerFinder({ extensions: ['.lang'], findReferences: () => references });
    try {
      const preview = await previewOf(root, { 'a.lang': 'x.lang', 'b.lang': 'y.lang' });
      preview.setEnabled(real(root, 'b.lang'), false);
      assert.equal(await preview.textAfter(real(root, 'user.lang')), 'é\r\nuse X.LANG b.lang');
      references = [referenceTo('a.lang', 3)];
      await assert.rejects(
        previewOf(root, { 'a.lang': 'x.lang' }),
        /finder of references for \.lang failed: Line 2 .* does not hold 'a\.lang'/,
      );
    } finally {
      registration.dispose();
    }
    assert.throws(() => api.references.registerFinder({ extensions: ['lang'] }), /needs `extensions`/);
  });

  it('names what is wrong with its arguments, and shows a move that cannot be done', async () => {
    const root = folderWith(['a', 'b']);
    await assert.rejects(run('refold.moveFiles', { moves: [{ from: 'a', to: 'b' }] }), /takes \{ moves/);
    await assert.rejects(run('refold.moveFiles', { moves: [] }), /Nothing would move/);
    const { problems } = await (await previewOf(root, { a: 'b', missing: 'c' })).apply();
    assert.deepEqual([problems.map(({ kind }) => kind), readTree(root)], [['occupied', 'missing'], { a: 'a', b: 'b' }]);
  });

  it('is refused if a referring file has changed since', async () => {
    const root = folderWith(pair);
    const preview = await previewOf(root, { 'a.ts': 'c.ts' });
    writeTree(root, { 'b.ts': "// new\nimport './a';" });
    assert.deepEqual([(await preview.apply()).problems[0].kind, 'a.ts' in readTree(root)], ['stale', true]);
  });
});

describe('References are updated', () => {
  it('by Rename Files', async () => {
    const root = folderWith({ 'a.h': '', 'main.c': '#include "a.h"' });
    await run('refold.renameFiles', real(root));
    await vscode.window.activeTextEditor.edit((edit) => edit.insert(new vscode.Position(0, 0), 'inc/'));
    await run('refold.previewRenames');
    assert.deepEqual(
      [await api.changes.pending.apply(), readTree(root)],
      [ok, { 'inc/a.h': '', 'main.c': '#include "inc/a.h"' }],
    );
  });

  it('by Flatten on Disk', async () => {
    const tree = { 'a/x.ts': "import '../b/x';", 'b/x.ts': "import '../main';", 'main.ts': "import './a/x';" };
    const { flat, root } = await flattened(tree);
    await run('refold.flattenOnDisk', flat);
    assert.deepEqual(
      [await api.changes.pending.apply(), readTree(root)],
      [ok, { 'x (a).ts': "import './x (b)';", 'x (b).ts': "import './main';", 'main.ts': "import './x (a)';" }],
    );
    assert.deepEqual([await api.changes.undo(), readTree(root)], [ok, tree]);
  });

  it('by a move in the Refold view, in a preview only if there are any and the setting is on', async () => {
    const root = folderWith({ 'a.md': '', 'b.md': '', 'lone.md': '', 'x.md': '[a](a.md) [b](b.md)', 'd/': '' });
    const { link } = await define({ link: { target: root } });
    const moveIn = (name) => run('refold.cut', below(link, name)).then(() => run('refold.paste', below(link, 'd')));
    await moveIn('lone.md');
    await withSetting('refold.previewMoves', false, () => moveIn('b.md'));
    assert.equal(api.changes.pending, undefined);
    await moveIn('a.md');
    assert.ok('a.md' in readTree(root));
    assert.deepEqual(await api.changes.pending.apply(), ok);
    await eventually(() =>
      assert.deepEqual(readTree(root), {
        'd/a.md': '',
        'd/b.md': '',
        'd/lone.md': '',
        'x.md': '[a](d/a.md) [b](b.md)',
      }),
    );
  });

  it('not by a patch', async () => {
    const root = folderWith({ 'a.md': 'A', 'x.md': '[a](a.md)' });
    await run('refold.applyPatch', {
      patch: 'diff --git a/a.md b/b.md\nrename from a.md\nrename to b.md\n',
      root: real(root),
    });
    assert.deepEqual([await api.changes.pending.apply(), readTree(root)], [ok, { 'b.md': 'A', 'x.md': '[a](a.md)' }]);
  });
});
