import assert from 'node:assert/strict';
import fs from 'node:fs';
import { eventually } from '../support/eventually';
import { git, readTree, writeTree } from '../support/files';
import { assertAccessible } from './accessibility';
import { windowOnDemo } from './sharedWindow';

const moduleOf = (name) =>
  [
    `// The ${name} of an order.`,
    "import { safeParse, safeParseAsync } from '../parse';",
    '',
    `export const ${name} = safeParse('${name}');`,
    ...Array.from({ length: 12 }, (_, index) => `export const limit${index} = ${index};`),
    `export const later = async () => ['a line that goes on', 'for longer than any column', 'is wide', await safeParseAsync('late')];`,
    '',
  ].join('\n');
const names = ['address', 'basket', 'coupon', 'delivery', 'invoice', 'payment'];
const files = {
  'app/parse.ts':
    'export type ZodSafeParseResult = string;\nexport const safeParse = (text: string) => text;\nexport const safeParseAsync = async (text: string) => text;\n',
  ...Object.fromEntries(
    ['src', 'tests'].flatMap((folder) => names.map((name) => [`app/${folder}/${name}.ts`, moduleOf(name)])),
  ),
};

describe('In the workbench, a large review', () => {
  let root, window, page, panel;
  const says = (text) => panel.getByText(text).first().waitFor();
  const press = (name) => panel.getByRole('button', { name, exact: true }).click();
  const kind = (words) => panel.locator('.kinds .short-row', { hasText: words });
  const inOutline = (name) => panel.locator('.outline .short-row', { hasText: name }).first();
  const useForm = (label) => panel.getByRole('combobox', { name: 'Form of the edits' }).selectOption({ label });
  const keys = async (...all) => {
    for (const key of all) await page.keyboard.press(key);
  };
  const changed = () => git(root, 'diff', '--name-only').split('\n').slice(0, -1);

  before(async () => {
    ({ root, window } = await windowOnDemo({ ...files, 'other/notes.txt': 'one\n' }));
    ({ page } = window);
    await page.setViewportSize({ width: 1700, height: 900 });
    panel = await window.replaceIn('app');
    await window.typeQuery(panel, 'safeParse', 'tryParse');
  });

  it('shows its kinds at first sight, ticks one, and opens one to its edits', async () => {
    await says('51 edits in 13 files');
    assert.deepEqual(
      (await panel.locator('.kinds .short-row').allTextContents()).map((text) =>
        text.replace(/edits?:|→becomes/g, ' '),
      ),
      ['25 safeParse tryParse', '25 safeParseAsync tryParseAsync', '1 ZodSafeParseResult ZodtryParseResult'],
    );
    await kind('ZodSafeParseResult').click();
    await eventually(async () => assert.equal(await panel.locator('.header').count(), 1));
    await says('Apply also writes 50 ticked changes outside this kind.');
    await keys('Space');
    await says('50 of 51 edits');
    await assertAccessible(panel);
    await window.photograph('kind');
    await keys('ArrowLeft');
    await inOutline('tests').waitFor();
  });

  it('has an outline that ticks a folder, and that follows and leads the list', async () => {
    await inOutline('tests').locator('.box').click();
    await says('26 of 51 edits in 7 of 13 files');
    await inOutline('invoice.ts').click();
    await eventually(async () =>
      assert.match(await panel.locator('.header.active').innerText(), /invoice\.ts\s+app\/src/),
    );
    await panel.locator('.list').press('Home');
    await panel.locator('.outline [aria-current=true]', { hasText: 'parse.ts' }).waitFor();
    await inOutline('basket.ts').click();
    await keys('ArrowLeft', 'ArrowLeft');
    await panel.locator('.outline .active[aria-expanded=false]', { hasText: 'src' }).waitFor();
    await keys('ArrowRight');
  });

  it("has the editor's own colours, and stays legible in each kind of theme", async () => {
    const colourOf = (word) =>
      word.evaluate((element) => element.ownerDocument.defaultView.getComputedStyle(element).color);
    await window.openFile('src/basket.ts', 'limit0');
    const inEditor = page.locator('.view-line span span', { hasText: /^import$/ });
    // Until the editor has its grammar, the line is one span.
    const expected = await colourOf(inEditor);
    await window.command('View: Close Editor');
    const word = panel.locator('.line.context .text span', { hasText: /^export$/ }).first();
    await eventually(async () => assert.equal(await colourOf(word), expected));
    // As the files of these themes have it for `keyword.control`.
    const themes = {
      'Light Modern': 'rgb(175, 0, 219)',
      'Dark High Contrast': 'rgb(197, 134, 192)',
      'Dark Modern': expected,
    };
    for (const [theme, colour] of Object.entries(themes)) {
      await window.useTheme(theme);
      await panel.locator(`body[data-vscode-theme-name="${theme}"]`).waitFor();
      await eventually(async () => assert.equal(await colourOf(word), colour));
      await assertAccessible(panel);
      await window.photograph(`review ${theme}`);
    }
  });

  it('opens a gap, has three forms, and keeps every change in view in a narrow column', async () => {
    await inOutline('address.ts').click();
    await panel.locator('.line.gap', { hasText: '8 lines' }).first().click();
    await says('limit5');
    await useForm('Side by side');
    const pair = panel.locator('.line.pair', { hasText: "('address')" }).first();
    await pair.waitFor();
    assert.deepEqual(await pair.locator('mark').allTextContents(), ['safeParse', 'tryParse']);
    await assertAccessible(panel);
    await window.photograph('side by side');

    await page.setViewportSize({ width: 800, height: 900 });
    await panel.locator('.outline').waitFor({ state: 'detached' });
    for (const [form, row] of [
      ['Hunks', '.line.added'],
      ['Compact', '.line.inline'],
    ]) {
      await useForm(form);
      await eventually(async () => {
        const edges = await panel
          .locator(`${row} mark`)
          .evaluateAll((marks) => marks.map((mark) => mark.getBoundingClientRect().right));
        const width = await panel.evaluate('innerWidth');
        assert.deepEqual([edges.length > 3, edges.filter((edge) => edge > width)], [true, []]);
      });
      await window.photograph(`narrow ${form}`);
    }
    await page.setViewportSize({ width: 1280, height: 900 });
    await assertAccessible(panel);
  });

  it('takes another text for an edit from the keyboard, resets it, and keeps it through a new search', async () => {
    await inOutline('parse.ts').click();
    await panel.locator('.list').press('ArrowDown');
    await keys('ArrowDown', 'F2', ...'other', 'Enter');
    await panel.locator('.line.active mark', { hasText: 'other' }).waitFor();
    await keys('Shift+F2');
    await panel.getByText('yours').waitFor({ state: 'detached' });
    await keys('F2', ...'mine');
    await assertAccessible(panel);
    await window.photograph('rewording');
    await keys('Enter');
    await says('yours');
    fs.appendFileSync(`${root}/app/parse.ts`, '// Changed meanwhile.\n');
    await press('Recompute');
    await panel.getByText('stale').first().waitFor({ state: 'detached' });
    await panel.locator('.line', { hasText: 'yours' }).locator('mark', { hasText: 'mine' }).waitFor();
  });

  it('comes back with its ticks and texts after its tab is closed, and after a reload beside a patch', async () => {
    const isAsItWas = async () => {
      panel = await window.webview('.kinds');
      await says('26 of 51 edits in 7 of 13 files');
      await kind('mine').waitFor();
    };
    await press('Discard');
    await page.locator('.notification-list-item').getByRole('button', { name: 'Reopen' }).click();
    await isAsItWas();
    await window.savedPreviews(1, '"mine"');
    const patch =
      '--- a/other/notes.txt\n+++ b/other/notes.txt\n@@ -1 +1 @@\n-one\n+two\n--- /dev/null\n+++ b/other/new\n@@ -0,0 +1 @@\n+new\n';
    await page.evaluate((text) => navigator.clipboard.writeText(text), patch);
    await window.command('Refold: Apply Patch with Preview');
    await window.pick('From the Clipboard');
    await (await window.webview('.header.create')).locator('.header.create .box').click();
    await window.savedPreviews(1, 'other/new');
    await page.locator('.tab', { hasText: 'safeParse' }).click();
    await window.reload();
    await isAsItWas();
  });

  it('after Apply, links to its files, lists the new errors, and follows an Undo from elsewhere', async () => {
    await press('Apply');
    await says('will show here');
    assert.deepEqual(changed(), ['app/parse.ts', ...names.map((name) => `app/src/${name}.ts`)]);
    await panel.getByRole('link', { name: 'app/src/basket.ts' }).click();
    await window.activeTab('basket.ts');
    await page.locator('.statusbar', { hasText: 'Ln 2, Col 1' }).waitFor();
    const error = panel.locator('.errors li', { hasText: "has no exported member 'tryParse'" });
    await error.waitFor({ timeout: 60_000 });
    await says('in files that were not open before, and may be old');
    await assertAccessible(panel);
    await window.photograph('new errors');
    await error.getByRole('link').click();
    await page.locator('.statusbar', { hasText: 'Ln 2, Col 18 (8 selected)' }).waitFor();
    await window.command('Refold: Undo Refactoring');
    await says('Undone:');
    assert.equal(await error.count(), 0);
    await press('Redo');
    await says('Applied:');
    await page.locator('.tab', { hasText: 'safeParse' }).click({ button: 'middle' });
    await window.command('View: Close Editors in Other Groups');
  });

  it('is in Refactoring History, read-only, to be copied and undone out of order; the patch has outlived the reload', async () => {
    await page.locator('.tab', { hasText: 'Patch' }).click();
    panel = await window.webview('.header.create.off');
    await press('Apply');
    await says('Applied:');
    await window.savedPreviews(0, 'other/new');

    await window.command('Refold: Refactoring History');
    await window.picker.getByText('Replace “safeParse”').waitFor();
    await window.photograph('history list');
    await window.pick('Replace “safeParse”');
    panel = await window.webview('.read-only');
    await says(/26 edits in 7 files · Applied \w+/);
    assert.equal(await panel.locator('.box:visible, [aria-checked]:visible, .primary:visible').count(), 0);
    await assertAccessible(panel);
    await window.photograph('past change');
    await press('Copy as Patch');
    await window.notified('Copied a patch of 7 files');
    writeTree(root, { '../past.patch': await page.evaluate('navigator.clipboard.readText()') });
    git(root, 'apply', '--reverse', '--check', '../past.patch');
    await press('Undo');
    await says('Undone; was applied');
    assert.deepEqual(
      [changed(), readTree(`${root}/other`)],
      [['app/parse.ts', 'other/notes.txt'], { 'notes.txt': 'two\n' }],
    );
    // The form is remembered, and the next file gets this window.
    await useForm('Hunks');
  });
});
