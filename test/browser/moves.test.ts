import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { commitAll, git, readTree, writeTree } from '../support/files';
import { windowOnDemo } from './sharedWindow';

describe('In the workbench, Move with Preview', () => {
  let root, window, page, panel;
  const says = (text) => panel.getByText(text).first().waitFor();
  const press = (name) => panel.getByRole('button', { name, exact: true }).click();
  const changed = () => git(root, 'status', '--porcelain', '-uall').split('\n').slice(0, -1);

  before(async () => {
    ({ root, window } = await windowOnDemo({
      'README.md': '# Demo\n\nSee [how sizes are written](src/util/format.ts#L1).\n',
      Makefile: 'check:\n\tprettier --check src/util/format.ts\n',
      'java/Main.java': 'package java;\n',
      'py/__init__.py': '',
      'py/a.py': '',
      'user.py': 'import py.a\nprint(py)\n',
    }));
    ({ page } = window);
  });

  it("moves a file from the Explorer's menu with its imports, and undoes that", async () => {
    await window.openFile('format.ts', 'formatBytes');
    await window.menu(window.row('format.ts', window.explorer), 'Move with Preview…');
    await window.enter("Move 'format.ts'", 'src/index.ts');
    await window.picker.getByText('already exists. Choose another path.').waitFor();
    await window.photograph('move prompt');
    await window.enter("Move 'format.ts'", 'src/text/sizes.ts');
    panel = await window.preview();
    await says('4 of 5 edits in 4 of 5 files, 1 move');
    await page.setViewportSize({ width: 1280, height: 1000 });
    await panel.getByText('“src/util/format.ts” → “src/text/sizes.ts”').last().waitFor();
    await window.photograph('move');

    // After a reload, the references are found anew.
    await window.savedPreviews(1, 'Move format.ts');
    writeTree(root, { 'late.md': '[sizes](src/util/format.ts)' });
    commitAll(root);
    await window.reload();
    panel = await window.webview('.header.move');
    await says('5 of 6 edits in 5 of 6 files, 1 move');

    const move = panel.locator('.header.move .box');
    await move.click();
    await says('Nothing is ticked.');
    assert.equal(await panel.locator('.header.edit').count(), 0);
    await move.click();
    await panel.locator('.line.added', { hasText: "'../text/sizes'" }).waitFor();
    await press('Apply');
    await says('Applied: Move format.ts');
    assert.deepEqual(changed(), [
      ' M README.md',
      ' M late.md',
      ' M src/app/main.ts',
      ' M src/drivers/spi/index.ts',
      ' M src/drivers/uart/index.ts',
      ' D src/util/format.ts',
      '?? src/text/sizes.ts',
    ]);
    assert.equal(await page.locator('.tab.dirty, .monaco-dialog-box').count(), 0);
    await press('Undo');
    await eventually(() => assert.deepEqual(changed(), []));
  });

  it('starts from a tab, says what it cannot be sure of, and can leave references alone', async () => {
    await window.command('View: Close All Editors');
    await window.openFile('py/a.py', '');
    await window.menu(page.locator('.tab', { hasText: 'a.py' }), 'Move with Preview…');
    await window.enter("Move 'a.py'", 'py/b.py');
    panel = await window.preview();
    await says("Refold cannot be sure of the uses of 'py.a' here");
    await window.photograph('move remark');
    await panel.getByRole('checkbox', { name: 'Update references' }).click();
    await panel.getByRole('status').getByText('1 move', { exact: true }).waitFor();
    await press('Discard');
  });

  it('offers a language that it has no finder for to other extensions', async () => {
    await window.menu(window.row('java', window.explorer), 'Move with Preview…');
    await window.enter("Move 'java'", 'src/');
    panel = await window.preview();
    await says('References in Java are not covered');
    await window.photograph('move uncovered');
    await panel.getByRole('checkbox', { name: 'Tell other extensions' }).click();
    await says('References in Java are left to other extensions');
    await press('Apply');
    await says('Applied:');
    assert.ok('src/java/Main.java' in readTree(root));
  });
});
