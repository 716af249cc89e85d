import assert from 'node:assert/strict';
import fs from 'node:fs';
import { eventually } from '../support/eventually';
import { commitAll, git, readTree, writeTree } from '../support/files';
import { assertAccessible } from './accessibility';
import { windowOnDemo } from './sharedWindow';

describe('In the workbench, the preview', () => {
  let root, window, page, panel;
  const source = () => readTree(`${root}/src`);
  const header = (name, folder = '') => panel.locator('.header', { hasText: name + folder }).first();
  const says = (text) => panel.getByText(text).first().waitFor();
  const press = (name) => panel.getByRole('button', { name, exact: true }).click();
  const lines = (kind) => panel.locator(`.line.${kind} .text`).allTextContents();

  async function replaceIn(folder, find, replace) {
    panel = await window.replaceIn(folder);
    await window.typeQuery(panel, find, replace);
  }

  before(async () => {
    ({ root, window } = await windowOnDemo({
      'odd/<img src=x onerror=alert(1)>.html': '<script>document.title = "hacked"</script><b>bold</b> word\n',
      'odd/binary': Buffer.from('word\0\0\0'),
    }));
    ({ page } = window);
  });
  beforeEach(async () => {
    await window.command('View: Close All Editors');
    await window.command('Collapse Folders in Explorer');
    git(root, 'checkout', '.');
  });

  it('renames across files with TypeScript, without one unticked edit, and undoes that', async () => {
    const before = source();
    await window.openFile('format.ts', 'formatBytes');
    // Until TypeScript has loaded the project, it knows only this file.
    await eventually(async () => {
      await page.locator('.view-line').getByText('formatBytes').first().click();
      await window.menu(page.locator('.view-line').getByText('formatBytes').first(), 'Rename Symbol with Preview…');
      await window.enter('with Preview', 'humanSize');
      panel = await window.preview();
      const counts = await panel.getByRole('status').first().textContent();
      if (counts !== '7 edits in 4 files') await press('Discard');
      assert.equal(counts, '7 edits in 4 files');
    }, 60_000);
    await panel.locator('.section', { hasText: 'src/app' }).locator('.line .box').last().click();
    await says('6 of 7 edits in 4 files');
    assert.equal(await header('main.ts').getAttribute('aria-checked'), 'mixed');
    assert.ok((await panel.locator('.line.added mark').allTextContents()).every((word) => word === 'humanSize'));
    // The review's test has the other kinds of theme.
    for (const theme of ['Light High Contrast', 'Dark Modern']) {
      await window.useTheme(theme);
      await panel.locator(`body[data-vscode-theme-name="${theme}"]`).waitFor();
      await assertAccessible(panel);
      await window.photograph(`preview ${theme}`);
    }
    await press('Apply');
    await says('Applied: Rename formatBytes to humanSize');
    const renamed = Object.fromEntries(
      Object.entries(before).map(([name, text]) => [
        name,
        text.replaceAll('formatBytes', 'humanSize').replace('humanSize(2048)', 'formatBytes(2048)'),
      ]),
    );
    assert.deepEqual(source(), renamed);
    await assertAccessible(panel);
    await window.photograph('applied');
    await press('Undo');
    await says('Undone:');
    assert.deepEqual(source(), before);
  });

  it('marks a stale file and a read-only one, keeps the other ticks, and mends both', async () => {
    await replaceIn('src', 'speed', 'rate');
    await header('config.ts', 'src/drivers/spi').locator('.box').click();
    fs.appendFileSync(`${root}/src/drivers/uart/config.ts`, '// speed in baud\n');
    fs.chmodSync(`${root}/src/drivers/spi/index.ts`, 0o444);
    await header('config.ts', 'src/drivers/uart').getByText('stale').waitFor();
    await says('2 ticked files have problems');
    assert.equal(await panel.getByRole('button', { name: 'Apply' }).getAttribute('aria-disabled'), 'true');
    await assertAccessible(panel);
    await window.photograph('stale');
    await press('Make All Writable');
    await says('1 ticked file has a problem');
    await press('Recompute');
    await says('6 of 7 edits in 3 of 4 files');
    await press('Apply');
    await says('Applied:');
    assert.deepEqual(
      [source()['drivers/uart/config.ts'], source()['drivers/spi/config.ts']],
      ['export const rate = 115200;\n// rate in baud\n', 'export const speed = 8000000;\n'],
    );
  });

  it('is used by keyboard alone, and keeps its state while hidden', async () => {
    await window.command('Refold: Replace in Folder');
    panel = await window.webview('.query textarea:focus');
    const keys = async (...all) => {
      for (const key of all) await page.keyboard.press(key);
    };
    await keys(...'host', 'Control+ArrowDown', 'Control+a', ...'server');
    await says('Replace “host” with “server”');
    await says('4 edits in 2 files');
    await keys(...Array(3).fill('Control+ArrowDown'));
    await panel.locator('.list:focus').waitFor();
    await keys('n', 'n', 'Space');
    await says('3 of 4 edits');
    assert.match(await panel.locator('.active').ariaSnapshot(), /Edit: “\w*host” → “\w*server”/);
    await keys('ArrowLeft', 'ArrowLeft');
    await panel.locator('.header.active[aria-expanded=false]').waitFor();
    await window.focusNoticed(panel);
    await window.openFile('main.ts', 'openUart');
    await window.focusNoticed(panel);
    await keys('Control+PageUp');
    await panel.locator('.header.active[aria-expanded=false]').waitFor();
    await panel.locator('.list:focus').waitFor();
    await keys('/', 'c', 'l', 'i');
    await says('Apply also writes 1 ticked change that the filter hides.');
    await keys('Control+Enter');
    await says('Applied:');
    assert.deepEqual(
      [source()['net/config.ts'], source()['net/http/client.ts'].includes('host')],
      ["export const server = 'localhost';\n", false],
    );
  });

  it('shows a file named and filled with HTML as text, and lists what it skipped', async () => {
    await replaceIn('odd', 'word', '<i>new</i>');
    await says('<img src=x onerror=alert(1)>.html');
    await eventually(async () =>
      assert.deepEqual(await lines('added'), ['<script>document.title = "hacked"</script><b>bold</b> <i>new</i>']),
    );
    assert.deepEqual(
      [await panel.locator('main :is(img, b, i, script)').count(), await panel.title()],
      [0, 'Refactoring preview'],
    );
    await panel.getByText('1 skipped').click();
    await says("binary' is a binary file");
    await window.photograph('html');
  });

  it('opens a diff that follows the ticks, the file at a line, and all files together; and copies a patch', async () => {
    await replaceIn('src', 'speed', 'rate');
    await header('index.ts', 'src/drivers/spi').locator('.codicon-diff').click();
    const modified = page.locator('.monaco-diff-editor .editor.modified .lines-content > .view-lines').first();
    await modified.getByText('rate').first().waitFor();
    await window.photograph('narrow');
    await header('index.ts', 'src/drivers/spi').locator('.box').click();
    await eventually(async () => assert.doesNotMatch(await modified.innerText(), /\brate\b/));
    await panel.locator('.line.removed .numbers').last().click();
    await page.locator('.statusbar', { hasText: 'Ln 5,' }).waitFor();
    await press('Copy as Patch');
    await window.notified('Copied a patch of 3 files');
    writeTree(root, { '../copied.patch': await page.evaluate('navigator.clipboard.readText()') });
    assert.equal(git(root, 'apply', '--numstat', '--check', '../copied.patch').trim().split('\n').length, 3);
    await press('Open All in the Multi-File Diff');
    await page.locator('.multiDiffEntry').first().waitFor();
    await window.photograph('multi diff');
  });

  it('stacks a step on the pending result, and says why an edit went off', async () => {
    await replaceIn('src', 'localhost', 'example.test');
    await press('Add Step');
    await window.typeQuery(panel, '\\.test|GET', '[$&]', 'Use Regular Expression', 'Match Case');
    await says('3 edits in 2 files');
    await panel.locator('.line.edit .box').first().click();
    await says('off: it depends on “localhost” → “example.test”');
    await press('Group by Category');
    await says('Step 2:');
    await assertAccessible(panel);
    await window.photograph('steps');
    await press('Apply');
    await says('Applied:');
    assert.deepEqual(
      [source()['net/config.ts'], source()['net/http/client.ts'].includes('`[GET] ')],
      ["export const host = 'localhost';\n", true],
    );
  });

  it('recomputes a later step on what the ticks of an earlier one leave', async () => {
    writeTree(root, { 'src/pets.txt': 'cat one\ncat two\n' });
    await replaceIn('src', 'cat ', 'dog ');
    await panel.locator('.line .box').first().click();
    await press('Add Step');
    await window.typeQuery(panel, 'cat ', 'bird ');
    await says('2 of 3 edits');
    fs.appendFileSync(`${root}/src/pets.txt`, 'more\n');
    await press('Recompute');
    await panel.getByText('stale').first().waitFor({ state: 'detached' });
    await says('2 of 3 edits');
    await window.photograph('recomputed steps');
    await press('Apply');
    await says('Applied:');
    assert.equal(source()['pets.txt'], 'bird one\ndog two\nmore\n');
  });

  it('says that a patch looks applied, reverses it by a switch, and shows a change of line ends', async () => {
    commitAll(root);
    const before = source();
    writeTree(root, { 'src/net/config.ts': before['net/config.ts'].replace('\n', '\r\n'), 'src/new.txt': 'new\n' });
    git(root, 'add', '-A');
    await page.evaluate((text) => navigator.clipboard.writeText(text), git(root, 'diff', '--cached'));
    await window.command('Refold: Apply Patch with Preview');
    await window.pick('From the Clipboard');
    panel = await window.preview();
    await says('This patch looks applied already');
    await window.photograph('applied already');
    await panel.getByRole('checkbox', { name: 'Reverse' }).click();
    await says('(CRLF)');
    await assertAccessible(panel);
    await window.photograph('reversed');
    await press('Apply');
    await says('Applied:');
    assert.deepEqual(source(), before);
  });

  it('lets the editor go on beside a runaway pattern', async () => {
    fs.appendFileSync(`${root}/src/index.ts`, `// ${'a'.repeat(80)}!\n`);
    panel = await window.replaceIn('src');
    await window.typeQuery(panel, 'a{80}', 'x', 'Use Regular Expression');
    await panel.getByRole('textbox', { name: 'Find', exact: true }).fill('(a+)+$');
    await says('Searching');
    await window.command('Refold: New Virtual Folder');
    await window.picker.locator('.quick-input-title', { hasText: 'New Virtual Folder' }).waitFor();
    await page.keyboard.press('Escape');
    await press('Discard');
    await page.locator('.tab').waitFor({ state: 'detached' });
  });

  it('shows a patch from the clipboard, with file operations and a hunk that does not fit', async () => {
    git(root, 'mv', 'src/util/format.ts', 'src/util/size.ts');
    git(root, 'rm', '-q', 'sdk/lib/notes.txt');
    writeTree(root, {
      'src/new.ts': 'export const fresh = true;\n',
      'src/index.ts': "import { start } from './app/main';\n\nconsole.log(start());\n",
      'src/net/config.ts': 'changed\n',
    });
    git(root, 'add', '-A');
    const patch = git(root, 'diff', '--cached').replace(
      "-export const host = 'localhost'",
      "-export const host = 'elsewhere'",
    );
    git(root, 'reset', '-q', '--hard');
    await page.evaluate((text) => navigator.clipboard.writeText(text), patch);
    await window.command('Refold: Apply Patch with Preview');
    await window.pick('From the Clipboard');
    panel = await window.preview();
    await says('hunk does not fit');
    await assertAccessible(panel);
    await window.photograph('patch');
    await header('config.ts').locator('.box').click();
    await press('Apply');
    await says('Moved src/util/format.ts to src/util/size.ts');
    await window.command('Refold: Undo Refactoring');
    await eventually(() => assert.equal(git(root, 'status', '--porcelain'), ''));
  });

  it('is no file to the Command Palette, which offers the commands for one only in its editor', async () => {
    const forFiles = /^Refold: (Rename Symbol|Refactor|Move) with Preview/;
    const offered = async () => {
      await window.typeInPalette('Refold with Preview');
      await window.row('Refold: Apply Patch with Preview…', window.picker).waitFor({ timeout: 2000 });
      const rows = await window.rows(window.picker);
      await page.keyboard.press('Escape');
      return rows.filter((title) => forFiles.test(title)).length;
    };
    await window.openFile('README.md', 'Refold');
    await eventually(async () => assert.equal(await offered(), 3));
    await window.replaceIn('src');
    await eventually(async () => assert.equal(await offered(), 0));
  });

  it('shows the beginning of a long change while it checks the rest, and Apply waits for that', async () => {
    const patch = Array.from(
      { length: 3000 },
      (_, index) => `--- /dev/null\n+++ b/made/f${index}\n@@ -0,0 +1 @@\n+line ${index}\n`,
    );
    await page.evaluate((text) => navigator.clipboard.writeText(text), patch.join(''));
    // In the tab of a change that is done, the page is there from the start to be watched.
    await replaceIn('src', 'localhost', 'example.test');
    await press('Apply');
    await says('Applied:');
    await panel.evaluate(`window.states = new Set(), new MutationObserver(() => {
      const apply = document.querySelector('.review .primary');
      if (apply) states.add([document.querySelector('[role=status]').textContent, apply.ariaDisabled].join());
    }).observe(document.body, { subtree: true, childList: true, characterData: true })`);
    // VS Code gives the page its focus back late, as it does in a busy window.
    await page.evaluate(`{
      const [timer, post] = [setTimeout, MessagePort.prototype.postMessage];
      setTimeout = (task, ms, ...rest) => timer(task, ms === 50 ? 0 : ms, ...rest);
      MessagePort.prototype.postMessage = function (...args) {
        if (args[0]?.channel === 'focus') timer(() => post.apply(this, args), 70);
        else post.apply(this, args);
      };
      window.asBefore = () => void ([setTimeout, MessagePort.prototype.postMessage] = [timer, post]);
    }`);
    await window.command('Refold: Apply Patch with Preview');
    await window.pick('From the Clipboard').finally(() => page.evaluate('asBefore()'));
    await says('3,000 new files');
    assert.deepEqual(await panel.evaluate('[...states]'), ['Checking 3,000 changes…,true', '3,000 new files,false']);
  });

  it('draws only what is on screen of 50,000 edits in 5,000 files, and of a minified file', async () => {
    const many = Object.fromEntries(
      Array.from({ length: 5000 }, (_, index) => [
        `big/d${index % 50}/f${index}.txt`,
        'a token here\n\n\n\n\n\n'.repeat(10),
      ]),
    );
    writeTree(root, { ...many, 'min/app.min.js': `${'var x=1;'.repeat(12)}token();`.repeat(20_000) });
    await window.command('Refresh Explorer');
    await replaceIn('big', 'token', 'word');
    await says('50,000 edits in 5,000 files');
    await panel.locator('.list').press('End');
    await header('f959.txt').locator('.box').click();
    await says('49,990 of 50,000 edits');
    assert.ok((await panel.locator('.line').count()) < 200);
    await press('Open All in the Multi-File Diff');
    await says('The multi-file diff takes up to 1,000 files.');
    await window.command('View: Close All Editors');
    await replaceIn('min', 'token', 'word');
    await says('20,000 edits in 1 file');
    await panel.locator('.line .box').nth(2).click();
    await says('19,999 of 20,000 edits');
    assert.ok((await lines('added')).every((text) => text.includes('word()') && text.length < 200));
    await window.photograph('minified');
  });
});
