import assert from 'node:assert/strict';
import fs from 'node:fs';
import { eventually } from '../support/eventually';
import { readTree, writeTree } from '../support/files';
import { windowOnDemo } from './sharedWindow';

describe('In the workbench, a flattened folder', () => {
  let root, window, page;
  const list = [
    'client.ts',
    'config.ts (drivers-spi)',
    'config.ts (drivers-uart)',
    'config.ts (net)',
    'format.ts',
    'index.ts',
    'index.ts (drivers-spi)',
    'index.ts (drivers-uart)',
    'main.ts',
  ];
  const onDisk = (name) => fs.existsSync(`${root}/src/${name}`);
  before(async () => {
    ({ root, window } = await windowOnDemo({}, { willMount: true }));
    fs.appendFileSync(`${root}/src/net/config.ts`, 'export const port = 8080;\n');
    ({ page } = window);
  });
  after(() => window.close());

  it('is explained by the empty view', async () => {
    await window.showView(400);
    await window.view.getByText('right-click the folder in the Explorer').waitFor();
    await window.photograph('welcome');
  });

  it('comes from a right-click, lists every file, and opens the real one', async () => {
    await window.menu(window.row('src', window.explorer), 'Flatten Folder');
    await window.shows(['src', ...list]);
    await window.row('src').getByText('9 files · flattened').waitFor();
    await window.row('config.ts (drivers-uart)').click();
    await window.activeTab('config.ts');
    await page.locator('.view-lines', { hasText: '115200' }).waitFor();
    await window.row('config.ts (net)').locator('.typescript-lang-file-icon').waitFor();
    await eventually(async () => assert.equal(await window.badge(window.row('config.ts (net)')), '"M"'));
    await eventually(async () => {
      await page.mouse.move(700, 600);
      await window.row('config.ts (net)').locator('.label-name').hover();
      await page.locator('.monaco-hover', { hasText: `${root}/src/net/config.ts` }).waitFor({ timeout: 2000 });
    });
    await window.row('index.ts (drivers-uart)').click();
    await page.locator('.view-lines', { hasText: 'openUart' }).waitFor();
    await page.mouse.move(700, 600);
  });

  it('shows a change on disk by itself', async () => {
    writeTree(root, ['src/new/deep/added.ts']);
    await window.shows(['src', 'added.ts', ...list]);
    await window.row('src').getByText('10 files').waitFor();
  });

  it('keeps its count while it is closed, also after the whole view has been drawn anew', async () => {
    await window.row('src').click();
    await window.shows(['src']);
    const folders = `${root}/.vscode/refold.json`;
    const before = fs.readFileSync(folders, 'utf8');
    fs.writeFileSync(folders, before.replace('"entries": {', '$& "Zone": {},'));
    await window.shows(['src', 'Zone']);
    writeTree(root, ['src/new/meanwhile.ts']);
    await window.row('src').getByText('11 files').waitFor();
    fs.rmSync(`${root}/src/new/meanwhile.ts`);
    fs.writeFileSync(folders, before);
    await window.shows(['src']);
    await window.row('src').click();
    await window.shows(['src', 'added.ts', ...list]);
  });

  it('deletes with the Delete key, on the focused row, after naming the real path', async () => {
    await window.row('client.ts').click();
    await window.activeTab('client.ts');
    await page.keyboard.press('ArrowUp');
    await page.keyboard.press('Delete');
    await window.dialog.waitFor();
    await window.photograph('delete');
    await window.answer(/Delete 'added.ts' from disk\?.*src\/new\/deep\/added.ts/s, 'Delete');
    await window.shows(['src', ...list]);
    assert.ok(!onDisk('new/deep/added.ts'));
  });

  it('renames with F2 in the real folder, and previews the import that this changes', async () => {
    await window.row('config.ts (drivers-uart)').click();
    await page.keyboard.press('F2');
    await window.enter('Rename', 'index.ts');
    await window.picker.getByText('already exists').waitFor();
    await window.enter('Rename', 'baud.ts (drivers-uart)');
    await (await window.preview()).getByRole('button', { name: 'Apply' }).click();
    await window.row('baud.ts').waitFor();
    assert.ok(onDisk('drivers/uart/baud.ts'));
    await window.row('index.ts (drivers-uart)').click();
    await page.locator('.view-lines', { hasText: "'./baud'" }).waitFor();
  });

  it('copies the paths of a selection, and duplicates a file beside its original', async () => {
    await window.row('format.ts').click();
    await window.row('main.ts').click({ modifiers: ['Control'] });
    await window.menu(window.row('main.ts'), 'Copy Path');
    await eventually(async () =>
      assert.equal(
        await page.evaluate('navigator.clipboard.readText()'),
        `${root}/src/util/format.ts\n${root}/src/app/main.ts`,
      ),
    );
    // With no pause, as a key macro sends them.
    await page.keyboard.down('Control');
    await Promise.all(['x', 'c', 'v'].map((key) => page.keyboard.press(key)));
    await page.keyboard.up('Control');
    await window.row('main copy.ts').waitFor();
    assert.ok(onDisk('util/format copy.ts') && onDisk('app/main copy.ts'));
  });

  it('makes a new file in the target, and takes one that is dropped on it', async () => {
    await window.menu(window.row('src'), 'New', 'New File…');
    await window.enter('New File', 'big.txt');
    await window.activeTab('big.txt');
    assert.ok(onDisk('big.txt'));
    await window.explorer.locator('.monaco-list-row.selected', { hasText: 'big.txt' }).waitFor();
    await window.command('View: Close All Editors');
    await eventually(async () => {
      await window.command('Collapse Folders in Explorer');
      await window.row('app', window.explorer).waitFor({ state: 'detached', timeout: 1000 });
    });
    await window.drag(window.row('README.md', window.explorer), window.row('src'));
    await window.answer(/Move, copy or link into 'src'/, 'Move');
    await window.row('README.md').waitFor();
    assert.ok(onDisk('README.md') && !onDisk('../README.md'));
  });

  it('sorts by type, date and size', async () => {
    fs.writeFileSync(`${root}/src/big.txt`, 'x'.repeat(5000));
    fs.utimesSync(`${root}/src/app/main.ts`, new Date(), new Date(Date.now() + 60_000));
    for (const [order, first] of [
      ['Type', 'README.md'],
      ['Date', 'main.ts'],
      ['Size', 'big.txt'],
      ['Name', 'baud.ts'],
    ]) {
      await window.command('Refold: Sort By');
      await window.pick(order);
      await eventually(async () => assert.equal((await window.rows())[1], first));
    }
  });

  it('finds a file by name, opens one to the side, and reveals one in the Explorer', async () => {
    await window.menu(window.row('src'), 'Go to File in This Folder…');
    await window.picker.getByText('baud.ts').waitFor();
    await page.keyboard.type('cfgspi');
    await window.shows(['config.ts (drivers-spi)'], window.picker);
    await page.keyboard.press('Enter');
    await page.locator('.view-lines', { hasText: '8000000' }).waitFor();
    await window.menu(window.row('format.ts'), 'Open to the Side');
    await page.locator('.editor-group-container').nth(1).locator('.tab', { hasText: 'format.ts' }).waitFor();
    await window.menu(window.row('client.ts'), 'Reveal in Explorer');
    await window.explorer.locator('.monaco-list-row.selected', { hasText: 'client.ts' }).waitFor();
    await window.command('View: Close All Editors');
  });

  it('is mounted after a warning, survives the reload, and opens real files from the Explorer', async () => {
    await window.menu(window.row('src'), 'More', 'Mount in Explorer');
    const reloaded = page.waitForEvent('load');
    await window.answer(/reloads the window.*gets no icon.*refold.conflictNames/s, 'Mount and Reload');
    await reloaded;
    await window.row('demo', window.explorer).waitFor({ timeout: 40_000 });
    const [mount, floating] = ['src (Refold)', 'config.ts (net)'].map((name) => window.row(name, window.explorer));
    await window.command('Collapse Folders in Explorer');
    await eventually(async () => assert.equal(await window.badge(mount), '"≡"'));
    await window.expand(mount, floating);
    await eventually(async () => assert.equal(await window.badge(floating), '"↑"'));
    await floating.click();
    await page.locator('.view-lines', { hasText: '8080' }).waitFor();
    await eventually(async () =>
      assert.deepEqual(await page.locator('.tab').evaluateAll((tabs) => tabs.map((tab) => tab.dataset.resourceName)), [
        'config.ts',
      ]),
    );
    await window.photograph('mounted');
  });

  it('is removed without touching a file', async () => {
    const before = readTree(`${root}/src`);
    await window.showView(500);
    await window.menu(window.row('src'), 'Remove from Refold…');
    await window.answer(/Only the entry 'src' is removed/, 'Remove');
    await window.view.getByText('right-click the folder in the Explorer').waitFor();
    await window.row('src (Refold)', window.explorer).waitFor({ state: 'detached' });
    assert.deepEqual(readTree(`${root}/src`), before);
  });
});
