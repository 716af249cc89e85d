import assert from 'node:assert/strict';
import fs from 'node:fs';
import { eventually } from '../support/eventually';
import { commitAll, git, tempFolder, writeTree } from '../support/files';
import { openWindow } from './workbench';

describe('In a fresh profile, a large flattened folder', () => {
  let root, window, page;
  const boards = [
    'CORTEX_M4F_MSP432_Keil',
    'CORTEX_M4F_CEC1302_Keil',
    'CORTEX_M7_SAME70_Xplained',
    'RISC-V_HiFive1_GCC',
  ];
  const config = (ticks) =>
    `#pragma once\n\n#define TICK_RATE_HZ ${ticks}\n#define MAX_PRIORITIES 5\n#define USE_MUTEXES 1\n`;
  const tree = {
    ...Object.fromEntries(
      Array.from({ length: 2500 }, (_, index) => [`firmware/lib/d${index % 9}/unit${index}.c`, 'int old;\n']),
    ),
    ...Object.fromEntries(
      boards.flatMap((board, index) => [
        [`firmware/Demo/${board}/config.h`, config(index === 1 ? 100 : 1000)],
        [`firmware/Demo/${board}/main.c`, `int old${index};\n`],
      ]),
    ),
    'firmware/lib/zebra.h': 'int old;\n',
    'firmware/Makefile': 'all:\n',
  };
  const configs = ['config.h (…M4F_CEC1302_Keil)', 'config.h (…M4F_MSP432_Keil)'];
  const selected = (name) => window.row(name).and(page.locator('.selected'));
  const notification = (text) => page.locator('.notification-list-item', { hasText: text });
  const inline = async (action) => {
    await window.row('firmware').hover();
    await window.row('firmware').getByRole('button', { name: action }).click();
  };
  const groupBy = async (choice) => {
    await inline('Group By…');
    await window.pick(choice);
  };
  before(async () => {
    root = `${tempFolder()}/rtos`;
    writeTree(root, tree);
    commitAll(root);
    window = await openWindow(root, { willMount: true });
    ({ page } = window);
  });
  // The server keeps the user's settings, for the windows of other files too.
  after(() => window.close().then(() => fs.rmSync(window.userSettings, { force: true })));

  it('opens with the whole side bar, and labels that differ where they show', async () => {
    await window.menu(window.row('firmware', window.explorer), 'Flatten Folder');
    await window.row('unit1.c').waitFor();
    const [list, bar] = await Promise.all(
      [window.view, page.locator('.part.sidebar')].map((each) => each.boundingBox()),
    );
    assert.ok(list.height > bar.height * 0.8);
    await window.photograph('large');
    assert.deepEqual((await window.rows()).slice(1, 3), configs);
    const opacity = (part) =>
      window
        .row(configs[0])
        .locator(part)
        .evaluate((each) => each.ownerDocument.defaultView.getComputedStyle(each).opacity);
    assert.ok((await opacity('.label-description')) < (await opacity('.label-name')));
  });

  it('says once that it has written a file, and takes that back', async () => {
    await window.notified('.vscode/refold.json');
    await window.photograph('told of the folders file');
    await notification('refold.json').getByRole('button', { name: 'Keep for Me Only' }).click();
    await window.row('firmware').getByText('only mine').waitFor();
    assert.ok(!fs.existsSync(`${root}/.vscode`));
    await window.menu(window.row('firmware'), 'More', 'Share in Folders File');
    await eventually(() => assert.equal(git(root, 'status', '--short'), '?? .vscode/\n'));
    await window.row('firmware').getByText('only mine').waitFor({ state: 'detached' });
    await window.menu(window.row('firmware'), 'More', 'Keep for Me Only');
    await window.row('firmware').getByText('only mine').waitFor();
    assert.equal(await notification('refold.json').count(), 0);
  });

  it('is narrowed while the user types, beyond the first page', async () => {
    await window.row('Makefile').click();
    await page.keyboard.press('Control+f');
    await window.picker.locator('.quick-input-title', { hasText: "Narrow 'firmware'" }).waitFor();
    await page.keyboard.type('unit249');
    await window.row('firmware').getByText('11 of 2,510 files').waitFor();
    await window.picker.getByText('11 of 2,510 files').waitFor();
    await window.photograph('narrowed');
    await page.keyboard.type('9, z*.h');
    await window.shows(['firmware', 'unit2499.c', 'zebra.h']);
    await page.keyboard.press('Enter');
    writeTree(root, { 'firmware/new/zoo.h': 'int old;\n' });
    await window.shows(['firmware', 'unit2499.c', 'zebra.h', 'zoo.h']);
    assert.ok(!fs.existsSync(`${root}/.vscode`));
  });

  it('gives the narrowed list to a replace', async () => {
    await window.menu(window.row('firmware'), 'Replace in Folder…');
    const panel = await window.webview('.query');
    await panel.getByRole('button', { name: 'In firmware › “unit2499, z*.h”' }).waitFor();
    await window.typeQuery(panel, 'old', 'fresh');
    await panel.getByRole('button', { name: 'Apply' }).click();
    await eventually(() =>
      assert.equal(git(root, 'diff', '--name-only'), 'firmware/lib/d6/unit2499.c\nfirmware/lib/zebra.h\n'),
    );
    await window.command('View: Close All Editors');
    await inline('Stop Narrowing');
    await window.row('unit1.c').waitFor();
  });

  it('shows the first kinds of a new query, after a scroll far down those of the last', async () => {
    writeTree(root, { 'firmware/words.txt': Array.from({ length: 400 }, (_, index) => `word${index}\n`).join('') });
    await window.row('firmware').getByText('2,512 files').waitFor();
    await window.menu(window.row('firmware'), 'Replace in Folder…');
    const panel = await window.webview('.query');
    await window.typeQuery(panel, 'word', 'term');
    await panel.getByRole('button', { name: '400 kinds' }).click();
    await panel.locator('.kinds').evaluate((list) => (list.scrollTop = list.scrollHeight));
    await panel.locator('#kinds-399 .words').waitFor();
    await window.typeQuery(panel, 'word39', 'term');
    await panel.locator('#kinds-0 .words').waitFor();
    await window.typeQuery(panel, 'word', 'term');
    await panel.getByRole('button', { name: '400 kinds' }).waitFor();
    await eventually(async () => assert.equal(await panel.locator('.kinds').getByText('Loading').count(), 0));
    await window.command('View: Close All Editors');
    fs.rmSync(`${root}/firmware/words.txt`);
  });

  it('is grouped by type and by git state, and a group moves as one', async () => {
    await groupBy('Type');
    await window.shows(['firmware', '.c', '.h', 'No extension']);
    await window.row('.c').getByText('2,504 files').waitFor();
    await groupBy('Git State');
    await window.shows(['firmware', 'Modified', 'New', 'Unchanged']);
    await window.row('Modified').click();
    await window.shows(['firmware', 'Modified', 'unit2499.c', 'zebra.h', 'New', 'Unchanged']);
    await window.photograph('by git state');
    await window.menu(window.row('Modified'), 'Move with Preview…');
    await window.enter('Move 2 items', 'firmware/edited/');
    const panel = await window.preview();
    await panel.getByText('zebra.h').first().waitFor();
    await panel.getByRole('button', { name: 'Discard' }).click();
    git(root, 'checkout', '-q', '.');
    await window.command('Git: Refresh');
    await window.shows(['firmware', 'New', 'Unchanged']);
  });

  it('shows which namesakes are identical, and compares any two', async () => {
    await groupBy('Same Name');
    await window.shows(['firmware', 'config.h', 'main.c', 'No namesake']);
    await window.row('config.h').click();
    await window.row('Identical').getByText('3 files').waitFor();
    await page.keyboard.press('Delete');
    await window.notified('A group is no folder');
    await window.command('Notifications: Clear All Notifications');
    await window.row('main.c').click();
    await window.row(configs[1]).click();
    await window.row(configs[0]).click({ modifiers: ['Control'] });
    await window.menu(window.row(configs[0]), 'Compare Selected');
    await page.locator('.monaco-diff-editor .line-insert').first().waitFor();
    await page.mouse.move(700, 600);
    await window.photograph('flatten', { clip: { x: 0, y: 0, width: 1280, height: 420 } });
    await window.row(configs[1]).click();
    await window.menu(window.row(configs[1]), 'Compare with Namesake…');
    await window.picker.locator('.monaco-list-row', { hasText: /RISC-V.*identical/ }).click();
    await window.activeTab('RISC-V');
    writeTree(root, { [`firmware/Demo/${boards[1]}/config.h`]: config(1000) });
    await window.row('All identical').getByText('4 files').waitFor();
  });

  it('follows the editor into a group and beyond the page, and leaves it the focus', async () => {
    await window.openFile('unit2400.c', 'old');
    await selected('unit2400.c').waitFor();
    await window.photograph('revealed');
    await page.locator('.monaco-editor.focused').waitFor();
    await window.command('Refold: Group By');
    await window.pick('Nothing');
    await window.row(configs[0]).waitFor();
    for (const name of ['unit2300.c', 'unit2400.c', 'unit2300.c']) {
      await window.openFile(name, 'old');
      await selected(name).waitFor();
    }
  });

  it('does not open for an editor, catches up when opened, and heeds explorer.autoReveal', async () => {
    await window.command('View: Show Explorer');
    await window.openFile('zebra.h', 'old');
    await window.explorer.locator('.monaco-list-row.selected', { hasText: 'zebra.h' }).waitFor();
    await page.waitForTimeout(1000);
    assert.ok(!(await window.view.isVisible()));
    await window.icon.click();
    await selected('zebra.h').waitFor();
    writeTree(root, {
      '.vscode/settings.json': '{ "explorer.autoReveal": false, "workbench.statusBar.visible": false }',
    });
    await page.locator('.part.statusbar').waitFor({ state: 'hidden' });
    await window.openFile('Makefile', 'all:');
    await page.waitForTimeout(1500);
    assert.ok(await selected('zebra.h').isVisible());
  });

  it('shows the files of a second one, which comes at the end of the list', async () => {
    await window.command('View: Show Explorer');
    await window.command('Collapse Folders in Explorer');
    const lib = window.row('lib', window.explorer);
    await window.expand(window.row('firmware', window.explorer), lib);
    await window.menu(lib, 'Flatten Folder');
    await eventually(async () => {
      const rows = await window.rows();
      assert.ok(rows.includes('lib') && rows.length - rows.indexOf('lib') > 10, rows.join());
    });
    await selected('lib').waitFor();
    await window.photograph('second flattened folder');
  });

  it("keeps the user's own entry through the reload of a first mount, with icons if asked", async () => {
    await window.command('Refold: Mount in Explorer');
    await window.row('firmware', window.picker).click();
    await window.dialog.waitFor();
    await window.photograph('mount');
    const reloaded = page.waitForEvent('load');
    await window.answer(/gets no icon/, 'Change the Setting Too');
    await reloaded;
    await window.icon.waitFor({ timeout: 60_000 });
    await window.command('Refold: Focus on Refold View');
    await window.row('firmware').getByText('only mine').waitFor({ timeout: 40_000 });
    await window.command('View: Show Explorer');
    await window.command('Collapse Folders in Explorer');
    const file = window.row('config (Demo-RISC-V_HiFive1_GCC).h', window.explorer);
    await window.expand(window.row('firmware (Refold)', window.explorer), file);
    await file.locator('.h-ext-file-icon').waitFor();
  });
});
