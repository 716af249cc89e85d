import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { link, projectXml } from '../support/eclipse';
import { eventually } from '../support/eventually';
import { readTree, tempFolder, writeTree } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { buildProgram } from '../support/program';
import { openWindow } from './workbench';

describe('In a window that starts a second time,', () => {
  let root, window, page, offers, program, crashed;
  const xml = (...names) => projectXml({ links: names.map((name) => link(name, 2, 'virtual:/virtual')) });
  const crashIn = (tree) => spawnSync(process.execPath, [program, tree, window.store, 'apply', '30']);
  before('an Eclipse project is offered, a file is deleted, and a change is killed', async () => {
    root = tempFolder({
      '.project': xml('Group'),
      '.vscode/refold.json': JSON.stringify({ version: 1, entries: { sdk: { target: 'sdk', flatten: true } } }),
      'sdk/board.c': '',
      'sdk/notes.txt': 'the only copy',
    });
    window = await openWindow(root);
    ({ page } = window);
    offers = page.locator('.notification-list-item', { hasText: 'Eclipse project' });
    await offers.getByText("'Demo' has 1 link").waitFor({ timeout: 60_000 });
    await window.photograph('eclipse offer');

    await window.icon.click();
    await window.expand(window.row('sdk'), window.row('notes.txt'));
    await window.menu(window.row('notes.txt'), 'Delete…');
    await window.answer(/Undo Refactoring can bring it back/, 'Delete');
    await window.shows(['sdk', 'board.c']);
    await window.openFile('.project', 'Group');

    [program, crashed] = [buildProgram('dyingEngine'), tempFolder(mixedTree)];
    assert.equal(crashIn(crashed).signal, 'SIGKILL');
    assert.notDeepEqual(readTree(crashed), mixedTree);
    await window.reload();
    // Refold starts after all else, which on a busy machine takes longer than a test waits for a message.
    await window.row('sdk').waitFor({ timeout: 60_000 });
  });
  after(() => window.close());

  it('the change whose process was killed is taken back, and that is said', async () => {
    await window.notified('Refold has put every file back');
    await window.photograph('recovered');
    assert.deepEqual(readTree(crashed), mixedTree);
  });

  it('the Eclipse project is not offered again', async () => {
    await page.waitForTimeout(2000);
    assert.equal(await offers.count(), 0);
  });

  it('Ctrl+Z in the view undoes the delete', async () => {
    await window.expand(window.row('sdk'), window.row('board.c'));
    await window.row('board.c').click();
    await page.keyboard.press('Control+z');
    await eventually(() => assert.equal(readTree(root)['sdk/notes.txt'], 'the only copy'));
    await window.row('notes.txt').waitFor();
  });

  it('an imported project is offered again only when its links have changed', async () => {
    const shows = (...groups) =>
      window.shows(['Demo', '.vscode', ...groups, 'sdk', '.project', 'sdk', 'board.c', 'notes.txt']);
    await window.command('View: Show Explorer');
    await window.menu(window.row('.project', window.explorer), 'Import Eclipse Project');
    await shows('Group');
    await window.row('Demo').and(page.locator('.selected')).waitFor();
    writeTree(root, { '.project': xml('Group').replace('<name>', '<comment>Same links.</comment><name>') });
    await page.waitForTimeout(2000);
    assert.equal(await offers.count(), 0);
    writeTree(root, { '.project': xml('Group', 'More') });
    await offers.getByRole('button', { name: 'Import Again' }).click();
    await shows('Group', 'More');
  });

  it('a file that cannot be put back, and a journal that is cut short, are each named', async () => {
    const records = `${window.store}/records`;
    const crashedLongAgoIn = (tree) => {
      crashIn(tree);
      for (const ticket of fs.readdirSync(`${window.store}/locks`))
        fs.utimesSync(`${window.store}/locks/${ticket}`, 1, 1);
    };
    const tree = tempFolder(mixedTree);
    crashedLongAgoIn(tree);
    writeTree(tree, { 'new/place/dir/x': 'typed after the crash' });
    await window.command('Refold: Clear History');
    await window.answer(/./, 'Clear History');
    await window.notified('was not put back');
    await window.photograph('not put back');

    crashedLongAgoIn(tempFolder(mixedTree));
    fs.truncateSync(`${records}/${fs.readdirSync(records).find((name) => !name.endsWith('.done'))}`, 200);
    await window.command('Refold: Clear History');
    await window.answer(/./, 'Clear History');
    await window.notified('damaged or cut short');
    await window.photograph('damaged journal');
  });
});
