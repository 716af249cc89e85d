import assert from 'node:assert/strict';
import fs from 'node:fs';
import { readTree, tempFolder, writeTree } from '../support/files';
import { windowOnDemo } from './sharedWindow';
import { openWindow } from './workbench';

describe('In the workbench,', () => {
  const withEntries = (entries, files = {}) => ({
    ...files,
    '.vscode/refold.json': JSON.stringify({ version: 1, entries }),
  });

  it('a window without a folder says what to do', async () => {
    const window = await openWindow(undefined);
    await window.showView(400);
    await window.view.getByText('Open a folder to begin').waitFor();
    await window.command('Refold: Flatten Folder');
    await window.page.getByText('Open a folder first').first().waitFor();
    await window.photograph('no folder');
    await window.close();
  });

  it('two windows on one folder share its entries and its undo, and each sees what the other applies', async () => {
    const { root, window: first } = await windowOnDemo({ 'pets/a/one.txt': 'cat\n', 'pets/b/two.txt': 'cat\n' });
    const second = await openWindow(root);
    await Promise.all([first.showView(), second.showView()]);
    await first.menu(first.row('pets', first.explorer), 'Flatten Folder');
    await second.row('pets').waitFor();
    const [applied, overtaken] = await Promise.all(
      [first, second].map(async (window) => {
        await window.menu(window.row('pets'), 'Replace in Folder…');
        const panel = await window.webview('.query');
        await window.typeQuery(panel, 'cat', window === first ? 'dog' : 'cow');
        assert.equal(await panel.getByRole('button', { name: /^In / }).innerText(), 'In pets');
        await panel.getByText('2 edits in 2 files').waitFor();
        return panel;
      }),
    );
    await applied.getByRole('button', { name: 'Apply' }).click();
    await overtaken.getByText('2 ticked files have problems').waitFor();
    assert.deepEqual(readTree(`${root}/pets`), { 'a/one.txt': 'dog\n', 'b/two.txt': 'dog\n' });
    await second.command('Refold: Undo Refactoring');
    await overtaken.getByText('2 ticked files have problems').waitFor({ state: 'detached' });
    await overtaken.getByRole('button', { name: 'Apply' }).click();
    await overtaken.getByText('Applied:').waitFor();
    await applied.getByText('Undone:').waitFor();
    await applied.getByRole('button', { name: 'Redo' }).click();
    await applied.getByText(/The later change 'Replace “cat” with “cow”' has touched/).waitFor();
    await first.photograph('two windows');
    assert.deepEqual(readTree(`${root}/pets`), { 'a/one.txt': 'cow\n', 'b/two.txt': 'cow\n' });
    await second.close();
  });

  it('a long list comes in pages, and a long scan can be cancelled', async () => {
    const [many, maze] = [tempFolder(), tempFolder()];
    writeTree(
      many,
      Array.from({ length: 1500 }, (_, index) => `d${index % 10}/file${index}`),
    );
    // Two links a level make a million folders out of twenty.
    for (let level = 0; level < 20; level++) {
      fs.mkdirSync(`${maze}/${level}`);
      for (const name of ['left', 'right']) fs.symlinkSync(`../${level + 1}`, `${maze}/${level}/${name}`);
    }
    const { window } = await windowOnDemo(
      withEntries({ endless: { target: `${maze}/0`, flatten: true }, many: { target: many, flatten: true } }),
    );
    await window.showView();
    await window.row('endless').click();
    await window.notified("Scanning 'endless'");
    await window.photograph('scanning');
    await window.page.locator('.notification-list-item').getByRole('button', { name: 'Cancel' }).click();
    await window.view.getByText('was cancelled. Use Refresh').waitFor();

    await window.row('many').click();
    await window.row('many').getByText('1,500 files').waitFor();
    await window.page.keyboard.press('End');
    await window.row('file999').waitFor();
    await window.photograph('pages');
    await window.row('Show 500 more').click();
    await window.row('file1000').waitFor();
    await window.close();
  });

  it('Restricted Mode follows no link out of the workspace until it is trusted', async () => {
    const entries = {
      inside: { target: 'src', flatten: true },
      outside: { target: tempFolder(['secret']) },
      home: { target: '${env:HOME}' },
    };
    const window = await openWindow(tempFolder(withEntries(entries, { 'src/a/own': '' })), { askForTrust: true });
    await window.showView();
    await window.row('outside').getByText('Restricted Mode').waitFor();
    await window.row('home').click();
    await window.view.getByText('not read in Restricted Mode').waitFor();
    await window.row('outside').click();
    await window.row('inside').click();
    await window.row('own').waitFor();
    await window.photograph('restricted');
    await window.page.locator('.part.banner').getByText('Manage').click();
    await window.page
      .getByRole('button', { name: /^Trust/ })
      .first()
      .click();
    await window.row('secret').waitFor();
    await window.close();
  });
});
