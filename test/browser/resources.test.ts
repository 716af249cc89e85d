import assert from 'node:assert/strict';
import fs from 'node:fs';
import { eventually } from '../support/eventually';
import { readTree, writeTree } from '../support/files';
import { windowOnDemo } from './sharedWindow';

describe('In the workbench, history and properties:', () => {
  let root, window, page;
  const onDisk = (name) => readTree(`${root}/sdk`)[name];
  before(async () => {
    ({ root, window } = await windowOnDemo({
      '.vscode/refold.json': JSON.stringify({ version: 1, entries: { sdk: { target: 'sdk', flatten: true } } }),
    }));
    ({ page } = window);
    await window.showView();
    await window.row('sdk').click();
    await window.shows(['sdk', 'board.c', 'board.h', 'notes.txt']);
  });

  it('a delete asks again if the file changes meanwhile, and Ctrl+Z in the view undoes it', async () => {
    await window.menu(window.row('notes.txt'), 'Delete…');
    await window.dialog.waitFor();
    fs.writeFileSync(`${root}/sdk/lib/notes.txt`, 'changed meanwhile');
    await window.answer(/Undo Refactoring can bring it back/, 'Delete');
    await window.dialog.getByText('since you were asked').waitFor();
    await window.answer(/notes\.txt/, 'Delete');
    await window.shows(['sdk', 'board.c', 'board.h']);
    await window.row('board.c').click();
    await page.keyboard.press('Control+z');
    await eventually(() => assert.equal(onDisk('lib/notes.txt'), 'changed meanwhile'));
  });

  it('Restore Deleted Files lists what is gone', async () => {
    await window.menu(window.row('notes.txt'), 'Delete…');
    await window.answer(/from disk/, 'Delete');
    await window.shows(['sdk', 'board.c', 'board.h']);
    await window.menu(window.row('sdk'), 'Refactor and History', 'Restore Deleted Files…');
    await window.pick('notes.txt');
    await window.photograph('restore deleted');
    await window.picker.getByRole('button', { name: 'OK' }).click();
    await window.shows(['sdk', 'board.c', 'board.h', 'notes.txt']);
  });

  it('Show History compares and restores a state, and Clear History empties it', async () => {
    fs.writeFileSync(`${root}/sdk/lib/notes.txt`, 'the present');
    await window.menu(window.row('notes.txt'), 'Refactor and History', 'Show History…');
    await window.pick('Before Delete notes.txt');
    await page.locator('.monaco-diff-editor', { hasText: 'changed meanwhile' }).waitFor();
    await window.photograph('history');
    await page.getByRole('button', { name: 'Restore This State' }).click();
    await eventually(() => assert.equal(onDisk('lib/notes.txt'), 'changed meanwhile'));
    await window.command('Refold: Clear History');
    await window.answer(/go for good/, 'Clear History');
    await window.menu(window.row('notes.txt'), 'Refactor and History', 'Show History…');
    await window.notified("'notes.txt' has no history");
    await window.command('View: Close All Editors');
  });

  it('Properties shows values and switches attributes and marks; one property shows beside each file', async () => {
    await window.command('Git: Refresh');
    await window.menu(window.row('notes.txt'), 'Properties…');
    await window.picker.locator('.monaco-list-row', { hasText: /Git state.*modified/ }).waitFor();
    await window.pick('Executable');
    await eventually(() => assert.ok(fs.statSync(`${root}/sdk/lib/notes.txt`).mode & 0o100));
    await window.pick('Derived');
    await window.row('notes.txt').getByText('derived').waitFor();
    await window.photograph('properties');
    await window.pick('Hidden');
    await window.shows(['sdk', 'board.c', 'board.h']);
    await page.keyboard.press('Escape');
    await window.command('Refold: Show Hidden Members');
    // A view that had the focus takes it back at the end of a redraw, which closes a picker that has just opened.
    await window.row('notes.txt').waitFor();
    await window.command('Refold: Show Beside Each File');
    await window.pick('Size');
    await window.row('notes.txt').getByText('derived · hidden · 17 B').waitFor();
    const colour = (name) =>
      window
        .row(name)
        .locator('.label-name')
        .evaluate((label) => label.ownerDocument.defaultView.getComputedStyle(label).color);
    await window.row('sdk').hover();
    await eventually(async () => assert.notEqual(await colour('notes.txt'), await colour('board.h')));
  });

  it('Hide Hidden Members takes such a member out of the list again', async () => {
    await window.command('Refold: Hide Hidden Members');
    await window.shows(['sdk', 'board.c', 'board.h']);
    await window.command('Refold: Show Hidden Members');
  });

  it('Search in This Folder searches the real files that show', async () => {
    const odd = ['sdk/lib/a b,[c].txt', 'sdk/[id]/é(1).txt'];
    writeTree(root, {
      [odd[0]]: 'board_init',
      [odd[1]]: 'board_init',
      'sdk/.gitignore': '*.o\n.*',
      'sdk/lib/x.o': 'board_init',
    });
    await window.row('é(1).txt').waitFor();
    await window.menu(window.row('sdk'), 'Search in This Folder');
    const panel = await window.webview('.query');
    await window.typeQuery(panel, 'board_init', '');
    await panel.getByText('4 matches in 4 files').waitFor();
    await window.command('View: Close Editor');
    for (const name of odd) fs.rmSync(`${root}/${name}`);
    await window.shows(['sdk', 'board.c', 'board.h', 'notes.txt']);
  });

  it('Rename Files takes a list of paths, and Changed Files shows what that left deleted', async () => {
    await window.menu(window.row('board.h'), 'Refactor and History', 'Rename Files with Preview…');
    await page.locator('.codelens-decoration').getByText('Preview Renames').waitFor();
    await page.keyboard.type('old_');
    await window.photograph('rename list');
    await page.keyboard.press('Control+Enter');
    await (await window.preview()).getByRole('button', { name: 'Apply' }).click();
    await window.row('old_board.h').waitFor();
    await window.menu(window.row('sdk', window.explorer), 'Refold', 'Show Changed Files');
    await window.command('Git: Refresh');
    await window.row('board.h').getByText('deleted').click();
    await window.activeTab('board.h (deleted)');
    await page.locator('.view-lines', { hasText: 'pragma' }).waitFor();
    await window.photograph('phantom');
  });
});
