import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { readTree } from '../support/files';
import { assertAccessible } from './accessibility';
import { windowOnDemo } from './sharedWindow';

describe('In the workbench, find and replace', () => {
  let root, window, page, panel;
  const says = (text) => panel.getByText(text).first().waitFor();
  const button = (name) => panel.getByRole('button', { name });
  const box = (name) => panel.getByRole('textbox', { name, exact: true });

  before(async () => {
    ({ root, window } = await windowOnDemo({
      'src/node_modules/x.js': 'speed',
      'src/notes.txt': 'speedy Speed\n',
      'sdk/lib/copy.c': 'void f() {\n  copy(a,\n       b); // copy(a, b)\n  log("copy(a, b)");\n}\n',
      'slow/a.txt': `${'a'.repeat(60)}!`,
    }));
    ({ page } = window);
  });
  beforeEach(() => window.command('View: Close All Editors'));

  it('starts from the selection, follows the typing and the keys, keeps a tick, and applies', async () => {
    await window.openFile('spi/config.ts', 'speed');
    // Until the editor has its grammar, the line is one span, whose middle is not this word.
    await page.locator('.view-line').getByText('speed', { exact: true }).first().dblclick();
    panel = await window.replaceIn('src');
    await says('8 matches in 5 files');
    await says('1 skipped · Left out by search.exclude: node_modules');
    await assertAccessible(panel);
    await window.photograph('search');
    await panel.locator('.line.match', { hasText: 'speedy' }).last().dblclick();
    await page.locator('.statusbar', { hasText: 'Ln 1, Col 13 (5 selected)' }).waitFor();
    await window.command('View: Close Editors in Other Groups');
    await window.command('View: Close All Editors');

    panel = await window.replaceIn('src');
    await box('Find').press('Control+ArrowDown');
    await page.keyboard.type('rat');
    await says('8 edits in 5 files');
    await panel.locator('.section', { hasText: 'notes.txt' }).locator('.line .box').last().click();
    await says('7 of 8 edits');
    await box('Replace').press('e');
    await box('Find').press('Alt+w');
    await panel.locator('[aria-pressed=true][aria-label^="Match Whole Word"]').waitFor();
    await says('6 of 7 edits in 4 of 5 files');
    await box('Files to exclude').fill('uart');
    await says('3 of 4 edits in 2 of 3 files');
    await button('Use Exclude Settings').click();
    await says('4 of 5 edits in 3 of 4 files');
    await assertAccessible(panel);
    await window.photograph('replace');
    await box('Find').press('Control+Alt+Enter');
    await says('Applied: Replace “speed” with “rate”');
    const after = readTree(`${root}/src`);
    assert.deepEqual(
      [
        after['notes.txt'],
        after['node_modules/x.js'],
        /speed/.test(after['drivers/uart/config.ts']),
        /speed/.test(after['drivers/spi/config.ts']),
      ],
      ['speedy Speed\n', 'rate', true, false],
    );
  });

  it('remembers queries, names a bad pattern, and applies nothing while it searches', async () => {
    panel = await window.replaceIn('slow');
    await box('Files to exclude').fill('');
    await window.typeQuery(panel, '(', 'x', 'Use Regular Expression');
    await panel.locator('.fault', { hasText: 'Unterminated group' }).waitFor();
    await box('Find').press('ArrowUp');
    assert.equal(await box('Find').inputValue(), 'speed');
    await box('Find').fill('a{60}');
    await says('1 edit in 1 file');
    await box('Find').fill('(a+)+$');
    await box('Find').press('Control+Alt+Enter');
    assert.equal(await button('Apply').getAttribute('aria-disabled'), 'true');
    await box('Find').fill('a!$');
    await says('Replace “a!$” with “x”');
    await box('Replace').fill('');
    await button('Replace with Nothing').click();
    await says('1 edit in 1 file');
    await button('Apply').click();
    await eventually(() => assert.deepEqual(readTree(`${root}/slow`), { 'a.txt': 'a'.repeat(59) }));
  });

  it('matches code by its structure, in another scope, with steps that can be removed', async () => {
    panel = await window.replaceIn('slow');
    await button('In slow').click();
    await window.pick('demo');
    await window.typeQuery(panel, 'copy($A, $B', 'copy_to($B, $A)', 'Match Code by Its Structure');
    await panel.locator('.fault', { hasText: 'not one piece of code' }).waitFor();
    await box('Find').press(')');
    await says('1 edit in 1 file');
    await button('Add Step').click();
    await window.typeQuery(panel, 'copy_to', 'move_to');
    await panel.locator('.line.added', { hasText: 'move_to(b, a)' }).waitFor();
    await assertAccessible(panel);
    await window.photograph('structural');
    await page.setViewportSize({ width: 760, height: 900 });
    await window.photograph('structural narrow');
    await button('Remove Step 2').click();
    await panel.locator('.line.added', { hasText: 'copy_to(b, a)' }).waitFor();
    await button('Apply').click();
    await eventually(() =>
      assert.equal(
        readTree(`${root}/sdk`)['lib/copy.c'],
        'void f() {\n  copy_to(b, a); // copy(a, b)\n  log("copy(a, b)");\n}\n',
      ),
    );
  });
});
