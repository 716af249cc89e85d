import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { readTree } from '../support/files';
import { windowOnDemo } from './sharedWindow';

describe('A new user', () => {
  let root, window, page;
  before(async () => {
    ({ root, window } = await windowOnDemo());
    ({ page } = window);
  });

  it("sees the kinds in the demo's replace", async () => {
    const panel = await window.replaceIn('shop');
    await window.typeQuery(panel, 'price', 'cost');
    await panel.locator('.kinds').getByText('less').first().waitFor();
    await window.photograph('demo kinds');
    await panel.getByRole('button', { name: 'Discard' }).click();
  });

  it('cleans up a folder, and is told apart what was clean and what was not answered for', async () => {
    await window.row('shop', window.explorer).click();
    await window.row('tsconfig.json', window.explorer).click({ modifiers: ['Control'] });
    await window.menu(window.row('shop', window.explorer), 'Refold', 'Clean Up Folder…');
    await window.picker.getByText('Remove Unused Imports').waitFor({ timeout: 60_000 });
    await window.photograph('clean-up actions');
    await window.pick('Organize Imports');
    const panel = await window.preview();
    await panel.getByText('2 files were clean already. Nothing answered for 1 file (1 jsonc)').waitFor();
    await window.photograph('clean-up');
    await panel.getByRole('button', { name: 'Apply' }).click();
    await eventually(() =>
      assert.match(
        readTree(root)['shop/cart.ts'],
        /^import \{ catalogue \}.*\nimport \{ priceOf, withDiscount, type Item \}/,
      ),
    );
    assert.equal(await page.locator('.tab').count(), 1);
  });

  it('finds the commands for entries in the palette only once there is one', async () => {
    const offered = async () => {
      await page.keyboard.press('Escape');
      await page.keyboard.press('F1');
      await window.picker.locator('input[type=text]').fill('>Refold: Group', { timeout: 2000 });
      await page.waitForTimeout(300);
      return window.picker.getByText('Refold: Group By…').count();
    };
    await window.command('View: Close All Editors');
    await eventually(async () => assert.equal(await offered(), 0));
    await page.keyboard.press('Escape');
    await window.row('src', window.explorer).click({ button: 'right' });
    await window.photograph('explorer menu');
    await window.menu(window.row('src', window.explorer), 'Flatten Folder');
    await window.row('client.ts').waitFor();
    await window.row('src').click({ button: 'right' });
    await window.photograph('view menu');
    await eventually(async () => assert.equal(await offered(), 1));
  });

  it('has a tour, an extension page with nothing dead on it, and a manual with its pictures', async () => {
    await window.command('Refold: Get Started');
    await page.getByText('Move a file with its imports').first().waitFor();
    await window.photograph('walkthrough');

    await window.command('Extensions: Show Installed Extensions');
    await page.locator('.extension-list-item', { hasText: 'Refold' }).first().click();
    const details = await window.webview('h2:text("Manual")');
    assert.equal(await details.locator('img, a:not([href^="#"])').count(), 0);
    await window.photograph('extension page');

    await window.command('Refold: Open Manual');
    const manual = await window.webview('img[alt^="A flattened folder"]');
    await eventually(async () =>
      assert.ok(await manual.locator('img').evaluateAll((all) => all.every(({ naturalWidth }) => naturalWidth > 0))),
    );
    await window.photograph('manual');
    await manual.getByRole('link', { name: 'Patches', exact: true }).click();
    await window.webview('h1:text("Patches")');
  });
});
