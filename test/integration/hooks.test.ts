import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { commitAll, git, readTree, tempFolder } from '../support/files';
import {
  api,
  below,
  composite,
  define,
  fails,
  files,
  flattened,
  folderWith,
  ok,
  openTabs,
  real,
  textChange,
  typedInto,
  withSetting,
} from './editor';

describe('A move and delete hook', () => {
  const tree = { a: 'A', b: 'B' };
  /** Deletes one file and moves another, with hooks registered for just that. */
  async function hooked(...hooks) {
    const root = folderWith(tree);
    const registrations = hooks.map((hook) => api.resources.registerHook({ name: 'Test', ...hook }));
    const outcome = await api.changes.perform(
      composite({ kind: 'delete', uri: real(root, 'b') }, { kind: 'move', from: real(root, 'a'), to: real(root, 'c') }),
    );
    registrations.forEach((registration) => registration.dispose());
    return [
      outcome.problems?.map(({ message }) => message.replace(root + path.sep, '')).join() ?? 'ok',
      readTree(root),
    ];
  }
  const done = ['ok', { c: 'A' }];

  it('lets a file be deleted that a reader holds open, and that be undone', async () => {
    const root = folderWith(tree);
    const registration = api.resources.registerHook({ name: 'Test', delete: () => undefined });
    const reader = fs.openSync(path.join(root, 'b'), 'r');
    const outcome = await api.changes.perform({ kind: 'delete', uri: real(root, 'b') });
    fs.closeSync(reader);
    registration.dispose();
    assert.deepEqual([outcome, readTree(root)], [ok, { a: 'A' }]);
    assert.deepEqual([await api.changes.undo(), readTree(root)], [ok, tree]);
  });

  it('of the example fails a delete through the provider, with its reason', async () => {
    const { flat, root } = await flattened(['d/LICENSE']);
    await fails(
      files.delete(below(flat, 'LICENSE')),
      'Unavailable',
      /the hook 'Keep licences' refused: a licence must stay/,
    );
    assert.deepEqual(Object.keys(readTree(root)), ['d/LICENSE']);
  });

  it('passes, wraps or takes over, in the order of registration, and the result can be undone', async () => {
    const calls = [];
    const wraps = { move: async ({ standard }) => void [calls.push('before'), await standard(), calls.push('after')] };
    const takesOver = { move: ({ from, to }) => (fs.renameSync(from.fsPath, to.fsPath), calls.push('own'), 'done') };
    assert.deepEqual(
      [await hooked({ move: () => 'pass' }, wraps, takesOver, { move: () => assert.fail() }), calls],
      [done, ['before', 'own', 'after']],
    );
    assert.deepEqual(await api.changes.undo(), ok);
  });

  it('has a context for its own call only, and cannot start a change', async () => {
    let kept, inner;
    const move = async (context) => {
      kept = context;
      inner = await api.changes.perform(textChange(context.from, 0, 1, 'X'));
    };
    assert.deepEqual(await hooked({ move }), done);
    assert.match(inner.problems[0].message, /A hook cannot start a change/);
    await assert.rejects(kept.standard(), /only during its own call/);
  });

  it('loses nothing when it throws, lies or destroys the file', async () => {
    const faults = [
      [
        async ({ standard }) => standard().then(() => assert.fail('Late.')),
        /'a' was not moved: the hook 'Test' failed: Late/,
      ],
      [() => 'done', /said that it had moved 'a'/],
      [({ from }) => (fs.rmSync(from.fsPath), 'done'), /said that it had moved 'a'/],
    ];
    for (const [move, message] of faults) {
      const [problem, after] = await hooked({ move });
      assert.match(problem, message);
      assert.deepEqual(after, tree);
    }
  });

  it('loses nothing when it hangs', async () => {
    assert.deepEqual(await hooked({ move: () => new Promise(() => {}) }), [
      "'a' was not moved: the hook 'Test' gave no answer in 10 s. Disable its extension and try again.",
      tree,
    ]);
  });

  it('moves tracked files with git mv if the setting says so, and the editor follows', async function () {
    needs(this, 'git');
    const root = tempFolder({ 'd/tracked': 'T', plain: 'P' });
    commitAll(root);
    fs.writeFileSync(`${root}/untracked`, 'U');
    const { link } = await define({ link: { target: root } });
    await files.rename(below(link, 'plain'), below(link, 'plain2'));
    await typedInto(real(root, 'd/tracked'));
    await withSetting('refold.gitMove', true, async () => {
      await files.rename(below(link, 'untracked'), below(link, 'untracked2'));
      await files.rename(below(link, 'd/tracked'), below(link, 'moved'));
      assert.equal(git(root, 'status', '--porcelain'), 'R  d/tracked -> moved\n D plain\n?? plain2\n?? untracked2\n');
      await eventually(() =>
        assert.deepEqual(
          openTabs().map(({ label }) => label),
          ['moved'],
        ),
      );
      assert.deepEqual([await api.changes.undo(), git(root, 'diff', '--cached')], [ok, '']);
    });
  });
});
