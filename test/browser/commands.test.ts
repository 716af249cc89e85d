import assert from 'node:assert/strict';
import fs from 'node:fs';
import { eventually } from '../support/eventually';
import { readTree, tempFolder, writeTree } from '../support/files';
import { openWindow } from './workbench';

describe('In the workbench, the less usual commands:', () => {
  let root, window, page;
  const onDisk = (...names) => eventually(() => assert.deepEqual(Object.keys(readTree(`${root}/lib`)).sort(), names));
  before(async () => {
    const home = tempFolder({
      'app/lib/a/deep/one.txt': '',
      'app/lib/two.txt': '',
      'app/sum.ts': 'export const sum = (a: number) => a + 1;\n',
      'app.code-workspace': JSON.stringify({ folders: [{ path: 'app' }] }),
    });
    root = `${home}/app`;
    window = await openWindow(`${home}/app.code-workspace`);
    ({ page } = window);
    await window.showView();
  });
  after(() => window.close());

  it('Link in Refold, New Folder, Cut, Paste and Copy Relative Path', async () => {
    await window.menu(window.row('lib', window.explorer), 'Refold', 'Link in Refold');
    await window.shows(['lib', 'a', 'two.txt']);
    await window.menu(window.row('lib'), 'New', 'New Folder…');
    await window.enter('New Folder', 'b');
    await window.shows(['lib', 'a', 'b', 'two.txt']);
    await window.menu(window.row('two.txt'), 'Cut');
    await window.menu(window.row('b'), 'Paste');
    await onDisk('a/deep/one.txt', 'b/two.txt');
    await window.row('two.txt').and(page.locator('[aria-level="3"]')).waitFor();
    await window.menu(window.row('two.txt'), 'Copy Relative Path');
    await eventually(async () => assert.equal(await page.evaluate('navigator.clipboard.readText()'), 'lib/b/two.txt'));
  });

  it('Delete Permanently, Undo and Redo', async () => {
    await window.row('two.txt').click();
    await window.activeTab('two.txt');
    await page.keyboard.press('Shift+Delete');
    await window.answer(/lib\/b\/two\.txt/, 'Delete');
    await onDisk('a/deep/one.txt');
    await window.command('Refold: Undo Refactoring');
    await onDisk('a/deep/one.txt', 'b/two.txt');
    await window.command('Refold: Redo Refactoring');
    await onDisk('a/deep/one.txt');
  });

  it('Flatten Below Level and Flatten on Disk', async () => {
    await window.shows(['lib', 'a', 'b']);
    await window.menu(window.row('lib'), 'More', 'Flatten Below Level…');
    await window.enter('Below a Level', '1');
    await window.row('a').getByText('flattened').click();
    await window.shows(['lib', 'a', 'one.txt', 'b']);
    await window.menu(window.row('a'), 'Refactor and History', 'Flatten on Disk…');
    const preview = await window.preview();
    await preview.getByText('one.txt').first().waitFor();
    await window.photograph('flatten on disk');
    await preview.getByRole('button', { name: 'Apply' }).click();
    await onDisk('a/one.txt');
  });

  it('Refactor with Preview', async () => {
    await window.openFile('sum.ts', 'sum');
    // The text shows before its editor takes keys.
    await eventually(async () => {
      await page.locator('.view-line', { hasText: 'sum' }).click();
      for (const key of ['End', 'ArrowLeft', ...Array(5).fill('Shift+ArrowLeft')]) await page.keyboard.press(key);
      await page.locator('.part.statusbar').getByText('(5 selected)').waitFor({ timeout: 2000 });
    });
    // Until TypeScript has loaded, nothing is offered, which a dialog says.
    await eventually(async () => {
      if (await window.dialog.isVisible()) await window.answer(/No code action is offered/, 'OK');
      await window.command('Refold: Refactor with Preview');
      const offer = window.picker.locator('.quick-input-title:visible', { hasText: 'Refactor with Preview' });
      await offer.or(window.dialog).waitFor();
      await window.pickIfItComes('Extract to function');
    }, 60_000);
    await (await window.preview()).getByRole('button', { name: 'Apply' }).click();
    await eventually(() => assert.match(fs.readFileSync(`${root}/sum.ts`, 'utf8'), /function newFunction/));
  });

  it('a file with a problem is coloured and counted in the view', async () => {
    writeTree(root, { 'lib/b/wrong.ts': "export const n: number = 'text';\n" });
    await window.row('wrong.ts').click();
    await eventually(async () => assert.equal(await window.badge(window.row('wrong.ts')), '"1"'), 60_000);
    await window.photograph('problem');
  });

  it('Search in This Folder takes a folder of over 100 files whole', async () => {
    writeTree(
      root,
      Array.from({ length: 101 }, (_, index) => `lib/b/needle${index}`),
    );
    writeTree(root, { 'needle outside': 'needle' });
    await window.row('b').getByText('102 files').waitFor();
    await window.menu(window.row('b'), 'Search in This Folder');
    const panel = await window.webview('.query');
    await window.typeQuery(panel, 'needle', '');
    await panel.getByText('101 matches in 101 files').waitFor();
    await window.command('View: Close Editor');
  });

  it('a menu command finds its row while the view is redrawn over and over', async () => {
    let count = 0;
    const churn = setInterval(() => writeTree(root, [`lib/b/zz${count++}`]), 20);
    try {
      for (let round = 0; round < 6; round++) {
        await window.menu(window.row(`needle${round}`), 'Copy Path');
        await eventually(async () =>
          assert.equal(await page.evaluate('navigator.clipboard.readText()'), `${root}/lib/b/needle${round}`),
        );
      }
    } finally {
      clearInterval(churn);
    }
  });

  it('a key means the row that had the focus when it was pressed, also just after a redraw', async () => {
    await window.row('needle0').click();
    // VS Code holds the first use of each command back for a round trip, and lets later keys overtake it.
    await page.keyboard.press('Control+c');
    await page.keyboard.press('Delete');
    await window.answer(/Delete 'needle0' /, 'Cancel');
    await page.keyboard.press('ArrowDown');
    writeTree(root, ['lib/b/needle!']);
    await window.row('needle!').waitFor();
    await Promise.all(['Delete', 'ArrowDown'].map((key) => page.keyboard.press(key)));
    await window.answer(/Delete 'needle1' /, 'Cancel');
  });

  it('F2 takes the focused row of several, and after quick pastes the last copy', async () => {
    const offers = async (name) => {
      await page.keyboard.press('F2');
      await window.picker.locator('.quick-input-title', { hasText: 'Rename' }).waitFor();
      assert.equal(await window.picker.locator('input[type=text]').inputValue(), name);
      await page.keyboard.press('Escape');
    };
    await window.row('needle0').click();
    await window.row('needle1').click({ modifiers: ['Control'] });
    await offers('needle1');
    await window.row('needle2').click();
    await page.keyboard.down('Control');
    await Promise.all(['c', 'v', 'v', 'v'].map((key) => page.keyboard.press(key)));
    await page.keyboard.up('Control');
    await window.row('needle2 copy 3').and(page.locator('.selected.focused')).waitFor();
    await offers('needle2 copy 3');
    for (const key of ['Control+x', 'Control+v']) await page.keyboard.press(key);
    await window.notified('Nothing was moved');
  });

  it('Mount, Unmount and Show Log', async () => {
    const folders = (count) =>
      eventually(() =>
        assert.equal(JSON.parse(fs.readFileSync(`${root}.code-workspace`, 'utf8')).folders.length, count),
      );
    await window.menu(window.row('lib'), 'More', 'Mount in Explorer');
    await folders(2);
    await window.menu(window.row('lib'), 'More', 'Unmount from Explorer');
    await folders(1);
    await window.command('Refold: Show Log');
    await page.locator('.part.panel .view-lines', { hasText: /Did.\d+.operation/ }).waitFor();
  });
});
