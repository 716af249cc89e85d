import assert from 'node:assert/strict';
import fs from 'node:fs';
import { eventually } from '../support/eventually';
import { readTree, writeTree } from '../support/files';
import { windowOnDemo } from './sharedWindow';

describe('In the workbench, without typing JSON,', () => {
  let root, window, page;
  const stored = () => JSON.parse(fs.readFileSync(`${root}/.vscode/refold.json`, 'utf8'));
  // While extensions start, VS Code redraws the header now and then, which closes its menu in mid-click.
  const add = (item) =>
    eventually(async () => {
      await window.choose(async () => {
        await window.view.hover();
        await window.view.getByRole('button', { name: 'Add', exact: true }).click();
      }, item);
      await window.picker.waitFor({ timeout: 2000 });
    });
  before(async () => {
    // The next file takes this window over, and mounts a folder in it.
    ({ root, window } = await windowOnDemo({}, { willMount: true }));
    ({ page } = window);
    await window.showView();
    await window.view.getByText('right-click the folder').waitFor();
  });

  it('a virtual folder gets a link and a filter', async () => {
    await add('New Virtual Folder…');
    await window.enter('New Virtual Folder', 'Board');
    await window.menu(window.row('Board'), 'New', 'New Link…');
    await window.pick('Folder…');
    await window.picker.getByText('eclipse', { exact: true }).waitFor();
    await window.picker.locator('input[type=text]').fill(`${root}/sdk/lib/`);
    await window.picker.getByText('..', { exact: true }).waitFor();
    await window.picker.getByText('eclipse', { exact: true }).waitFor({ state: 'hidden' });
    await page.keyboard.press('Enter');
    await window.enter('Name of the Link', 'Library');
    await window.shows(['Board', 'Library', 'board.c', 'notes.txt']);
    await window.menu(window.row('Library'), 'Filters…');
    await window.pick('Include Only…');
    await window.pick('Glob…');
    await window.enter('Include Only', '*.c');
    await window.pick('at any depth');
    await window.shows(['Board', 'Library', 'board.c']);
    assert.deepEqual(stored().entries, { Board: { entries: { Library: { target: 'sdk/lib', include: ['*.c'] } } } });
  });

  it('a file dragged into a virtual folder becomes a link, which can be renamed and dragged on', async () => {
    const disk = () => ({ ...readTree(root), '.vscode/refold.json': '' });
    const before = disk();
    // A redraw of the view while the mouse is on its way loses the drop.
    await eventually(async () => {
      if (!stored().entries.Board.entries['README.md'])
        await window.drag(window.row('README.md', window.explorer), window.row('Board'));
      await window.row('README.md').waitFor({ timeout: 3000 });
    });
    await window.menu(window.row('README.md'), 'Rename…');
    await window.enter('nothing on disk changes', 'Read me first');
    await window.shows(['Board', 'Library', 'board.c', 'Read me first']);
    await window.drag(window.row('Read me first'), window.row('Library'));
    await eventually(() =>
      assert.deepEqual(stored().entries.Board.entries.Library.entries, {
        'Read me first': { target: 'README.md', type: 'file' },
      }),
    );
    await window.row('Read me first').and(page.locator('.selected[aria-level="3"]')).waitFor();
    assert.deepEqual(disk(), before);
  });

  it('a link to an undefined variable asks first, is marked, and comes alive with the variable', async () => {
    // The Add menu adds at the top, whichever row has the focus.
    await window.row('Read me first').click();
    await window.activeTab('README.md');
    await add('New Link…');
    await window.pick('Type a Path…');
    await window.enter('New Link', '${VENDOR}/include');
    await window.answer(/not there.*VENDOR/s, 'Link Anyway');
    await window.enter('Name of the Link', 'Board');
    await window.answer(/Replace the entry 'Board'/, 'Cancel');
    await add('New Link…');
    await window.pick('Type a Path…');
    await window.enter('New Link', '${VENDOR}/include');
    await window.answer(/not there/, 'Link Anyway');
    await window.enter('Name of the Link', 'Vendor');
    await window.row('Vendor').getByText('is not defined').waitFor();
    await window.photograph('entries');
    await window.menu(window.row('Vendor'), 'Set Path Variable…');
    await window.pick('VENDOR');
    await window.pick('For Everyone');
    await window.enter('For Everyone', 'sdk');
    await window.row('board.h').waitFor();
  });

  it('the Add menu asks for a folder to flatten, though a file has the focus', async () => {
    await window.row('board.h').click();
    await window.activeTab('board.h');
    await add('Flatten Folder…');
    await window.picker.getByText('eclipse', { exact: true }).waitFor();
    await page.keyboard.press('Escape');
    await window.picker.waitFor({ state: 'hidden' });
  });

  it('a link gets another target, is flattened, and has a combined filter added and removed', async () => {
    await window.menu(window.row('Vendor'), 'Change Target…');
    await window.pick('Type a Path…');
    await window.enter('Target of', `${root}/src/drivers`);
    const vendor = (...rows) => eventually(async () => assert.deepEqual((await window.rows()).slice(5), rows));
    await vendor('spi', 'uart');
    await window.menu(window.row('Vendor'), 'Flatten');
    await vendor('config.ts (spi)', 'config.ts (uart)', 'index.ts (spi)', 'index.ts (uart)');
    await window.menu(window.row('Vendor'), 'Filters…');
    for (const step of ['Exclude…', 'All Of…', 'Larger Than…']) await window.pick(step);
    await window.enter('All Of (1)', '100 B');
    for (const step of ['Not…', 'Regular Expression on the Path…']) await window.pick(step);
    await window.enter('Not', '^spi/');
    for (const step of ['Done', 'at any depth']) await window.pick(step);
    await vendor('config.ts (spi)', 'config.ts (uart)', 'index.ts (spi)');
    await window.menu(window.row('Vendor'), 'Filters…');
    await window.picker.getByText('Remove: Exclude').waitFor();
    await window.photograph('filters');
    await window.pick('Remove: Exclude');
    await vendor('config.ts (spi)', 'config.ts (uart)', 'index.ts (spi)', 'index.ts (uart)');
    await window.menu(window.row('Vendor'), 'Stop Flattening');
    await vendor('spi', 'uart');
    assert.deepEqual(stored().entries.Vendor, { target: 'src/drivers' });
  });

  it('deleting a real folder names the files that a filter hides in it', async () => {
    writeTree(root, ['sdk/lib/old/a.c', 'sdk/lib/old/a.txt']);
    await window.menu(window.row('old'), 'Delete…');
    await window.answer(/from disk.*1 item that filters hide here.*old\/a\.txt/s, 'Cancel');
    assert.ok(fs.existsSync(`${root}/sdk/lib/old/a.txt`));
    fs.rmSync(`${root}/sdk/lib/old`, { recursive: true });
  });

  it('an Eclipse project is imported from its context menu', async () => {
    await window.row('eclipse', window.explorer).click();
    await window.menu(window.row('.project', window.explorer), 'Import Eclipse Project');
    await window.notified("Imported 'Blinky' with 3 links and 1 filter.");
    await window.row('SDK').click();
    await eventually(async () => assert.equal((await window.rows())[2], 'Library'));
    await window.row('Library').click();
    await eventually(async () =>
      assert.deepEqual((await window.rows()).slice(0, 7), [
        'Blinky',
        'SDK',
        'Library',
        'board.c',
        'board.h',
        '.project',
        'main.c',
      ]),
    );
    await window.photograph('eclipse');
  });

  it('a broken folders file is announced above the last good tree', async () => {
    fs.appendFileSync(`${root}/.vscode/refold.json`, '}');
    await window.view.getByText('refold.json has errors').waitFor();
    await window.row('Blinky').waitFor();
    await window.command('Refold: Open Folders File');
    await page.locator('.view-lines', { hasText: 'entries' }).click();
    await page.keyboard.press('Control+End');
    await page.locator('.squiggly-error').first().waitFor();
    await window.photograph('broken file');
  });
});
