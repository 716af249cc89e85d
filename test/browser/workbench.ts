import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { launchBrowser } from '../../scripts/editor/browser';
import { print } from '../../scripts/editor/ownOutput';
import { quickStart, startServer } from '../../scripts/editor/server';
import { messagesAsBuffers, runUnwatched, whilePainted } from '../../scripts/editor/unwatched';
import { outFolder } from '../../scripts/project';
import { eventually, patienceMs } from '../support/eventually';
import { tempFolder } from '../support/files';

// Every browser test uses the extension that scripts/test.ts has packaged, installed into a clean profile.

const viewport = { width: 1280, height: 900 };

let shared;
const servers = new Map();
const windows = new Set();

export async function closeEverything() {
  for (const server of servers.values()) await (await server).stop();
  await (await shared)?.close();
}

/** For `afterEach`: photographs the windows of a test that failed, and prints their text for whoever has only the log. */
export async function recordFailure() {
  if (this.currentTest.state !== 'failed') return;
  for (const window of windows) {
    window.hasFailed = true;
    await window.screenshot(`failed ${this.currentTest.title.replace(/\W+/g, ' ').slice(0, 60)}`).catch(print);
    for (const frame of window.page.frames()) {
      const text = await frame
        .evaluate("document.querySelector('.monaco-workbench, main')?.innerText ?? ''")
        .catch(() => '');
      if (text.trim()) print(`     on screen: ${text.replace(/\s*\n\s*/g, ' | ').slice(0, 900)}`);
    }
    // A dialog that stays open would fail every later test too.
    await window.page.keyboard.press('Escape').catch(print);
  }
}

/** @param willMount Set it for a window that gets its first mounted folder, and so is reloaded as a workspace. */
export async function openWindow(opened, { askForTrust = false, willMount = false } = {}) {
  const browser = await (shared ??= launchBrowser());
  const settings = {
    'files.autoSave': 'off',
    'workbench.colorTheme': 'Dark Modern',
    'editor.minimap.enabled': false,
    'workbench.reduceMotion': 'on',
    'editor.cursorBlinking': 'solid',
    'typescript.tsserver.useSyntaxServer': 'never',
    'typescript.updateImportsOnFileMove.enabled': 'always',
  };
  if (!servers.has(askForTrust)) {
    const profile = tempFolder();
    servers.set(
      askForTrust,
      startServer({
        profile,
        install: [process.env.REFOLD_TEST_VSIX],
        askForTrust,
        uncompressed: true,
        settings,
        env: quickStart,
      }).then((server) => Object.assign(server, { profile })),
    );
  }
  const context = await browser.newContext({
    viewport,
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const page = await context.newPage();
  await runUnwatched(page);
  if (!willMount) await page.addInitScript(messagesAsBuffers);
  page.setDefaultTimeout(patienceMs);
  await page.goto((await servers.get(askForTrust)).urlFor(opened), { timeout: 60_000 });
  const window = new Window(page, (await servers.get(askForTrust)).profile);
  windows.add(window);
  await page.locator('.part.activitybar').waitFor({ timeout: 60_000 });
  if (opened === undefined) await window.command('View: Show Explorer');
  await window.icon.waitFor({ timeout: 60_000 });
  return window;
}

const exactly = (text) => new RegExp(`^${text.replace(/[^\w\s]/g, '\\$&')}$`);

/**
 * For a step that is tried again if it fails. The short limit is only for the element to come: a click that ran out of
 * time may still have landed, and would then be made twice.
 */
async function clickIfItComes(element) {
  await element.waitFor({ timeout: 2000 });
  await element.click({ timeout: patienceMs / 3 });
}

/**
 * Fails if the click was lost. A menu takes none until a timer of 100 ms has run, which a busy page puts off for longer
 * than it does a click. So the wait is a timer of the page's own, which comes after that one.
 */
async function clickInMenu(label) {
  const item = await label.elementHandle({ timeout: 2000 });
  await item.evaluate((element) => {
    element.addEventListener('mouseup', () => (element.wasClicked = true));
    return new Promise((resolve) => setTimeout(resolve, 100));
  });
  await item.click({ timeout: patienceMs / 3 });
  assert.ok(await item.evaluate((element) => element.wasClicked), 'The menu closed in mid-click.');
}

/** What a person does in a window. */
class Window {
  constructor(page, profile) {
    this.store = path.join(profile, 'data/User/globalStorage/refold.refold/store');
    this.previews = path.join(this.store, '../previews');
    this.userSettings = path.join(profile, 'data/User/settings.json');
    this.page = page;
    this.view = page.locator('.pane', { has: page.locator('.pane-header[aria-label^="Refold"]') });
    this.icon = page.locator('.part.activitybar').getByRole('tab', { name: 'Refold' });
    this.explorer = page.locator('.explorer-folders-view');
    this.dialog = page.locator('.monaco-dialog-box');
    this.picker = page.locator('.quick-input-widget');
  }

  /** The Refold view has the label of `file.c (dir)` at the start of its description. */
  row(name, within = this.view) {
    const having = (rows, part, hasText) => rows.filter({ has: this.page.locator(part, { hasText }) });
    const rows = within.locator('.monaco-list-row');
    const [, realName, label] = /^(.*) (\(.*\))$/.exec(name) ?? [];
    const whole = having(rows, '.label-name', exactly(name));
    return (
      label ? whole.or(having(having(rows, '.label-name', exactly(realName)), '.label-description', label)) : whole
    ).first();
  }

  /** The names in the Refold view, or in another list, from top to bottom. */
  rows(within = this.view) {
    return within.locator('.monaco-list-row').evaluateAll((rows) =>
      rows
        .sort((a, b) => a.dataset.index - b.dataset.index)
        .map((row) => {
          const label = /^\(.*?\)(?= · |$)/.exec(row.querySelector('.label-description')?.textContent ?? '');
          return [row.querySelector('.label-name').textContent, ...(label ?? [])].join(' ');
        }),
    );
  }

  shows(expected, within = this.view) {
    return eventually(async () => assert.deepEqual(await this.rows(within), expected));
  }

  /** The view's header gets this button from the extension, and its coming closes any menu there. */
  async started() {
    const header = this.view.locator('.pane-header');
    await header.waitFor({ timeout: 60_000 });
    if ((await header.getAttribute('aria-expanded')) === 'false') await header.click({ position: { x: 10, y: 10 } });
    await header.locator('.codicon-collapse-all').waitFor({ state: 'attached', timeout: 60_000 });
  }

  /** Moves the view below the Explorer, so that both show, and drags its top edge up to give it room. */
  async showView(top = 330) {
    const header = this.view.locator('.pane-header');
    await this.icon.or(header).first().waitFor({ timeout: 60_000 });
    await eventually(async () => {
      if (!(await this.icon.isVisible())) return header.waitFor({ timeout: 2000 });
      await this.command('View: Move View');
      for (const [placeholder, name] of [
        ['View to Move', 'Refold'],
        ['Destination', 'Explorer'],
      ]) {
        await this.picker.locator(`input[placeholder*="${placeholder}" i]`).fill(name, { timeout: 2000 });
        await clickIfItComes(this.row(name, this.picker));
      }
      await header.waitFor({ timeout: 2000 });
    });
    await this.started();
    await eventually(async () => {
      const { y } = await header.boundingBox();
      if (Math.abs(y - top) < 10) return;
      await this.page.mouse.move(150, y);
      // While the view is still sliding open, this would grab its header.
      assert.ok(await this.page.locator('.monaco-sash:hover').count());
      await this.page.mouse.down();
      await this.page.mouse.move(150, top, { steps: 3 });
      await this.page.mouse.up();
      assert.fail('The view is not in place yet.');
    });
  }

  /** Opens a folder until this member shows: the Explorer draws itself anew, closed, while a window starts. */
  expand(folder, member) {
    return eventually(async () => {
      if ((await folder.getAttribute('aria-expanded')) !== 'true') await folder.click();
      await member.waitFor({ timeout: 1000 });
    });
  }

  menu(row, ...items) {
    return this.choose(() => row.click({ button: 'right' }), ...items);
  }

  /** Opens a menu, again if a redraw closes it, and picks from it. */
  choose(open, ...items) {
    return eventually(async () => {
      for (let menus = await this.page.locator('.monaco-menu').count(); menus > 0; menus--)
        await this.page.keyboard.press('Escape');
      await open();
      for (const item of items)
        await clickInMenu(this.page.locator('.monaco-menu .action-label', { hasText: exactly(item) }).last());
    });
  }

  command(title) {
    return eventually(() => this.typeInPalette(title).then(() => this.pickIfItComes(title)));
  }

  /** For a step that is tried again: a webview that has only just got the focus may take it back. */
  async typeInPalette(text) {
    // An open palette keeps its list, though a command may have come since.
    if (await this.picker.isVisible()) await this.page.keyboard.press('Escape');
    await this.page.keyboard.press('F1');
    await this.picker.locator('input[type=text]').fill(`>${text}`, { timeout: 2000 });
  }

  pick(label) {
    return this.picker.locator('.monaco-list-row', { hasText: label }).first().click();
  }

  pickIfItComes(label) {
    return clickIfItComes(this.picker.locator('.monaco-list-row', { hasText: label }).first());
  }

  /** Waits for the input box with this title, and answers it. */
  async enter(title, text) {
    await this.picker.locator('.quick-input-title', { hasText: title }).waitFor();
    await this.picker.locator('.quick-input-list').waitFor({ state: 'hidden' });
    await this.picker.locator('input[type=text]').fill(text);
    await this.picker.locator('input[type=text]').press('Enter');
  }

  /** Checks what the dialog says, and presses one of its buttons. */
  async answer(text, button) {
    await this.dialog.waitFor();
    assert.match(await this.dialog.innerText(), text);
    await this.dialog.getByRole('button', { name: button, exact: true }).click();
  }

  notified(text) {
    return this.page.locator('.notification-list-item-message', { hasText: text }).first().waitFor();
  }

  async drag(from, to) {
    await from.hover();
    await this.page.mouse.down();
    const { x, y, height } = await to.boundingBox();
    await this.page.mouse.move(x + 120, y + height / 2, { steps: 5 });
    await this.page.waitForTimeout(200);
    await this.page.mouse.move(x + 125, y + height / 2);
    await this.page.mouse.up();
  }

  /** The letter or sign that a decoration puts at the end of a row. */
  badge(row) {
    return row
      .locator('.monaco-icon-label')
      .first()
      .evaluate((label) => label.ownerDocument.defaultView.getComputedStyle(label, '::after').content);
  }

  /** The page of the preview tab that is in front. */
  preview() {
    return this.webview('main');
  }

  /** Gives the panel. A right-click in the instant that the Explorer redraws lands on its root. */
  replaceIn(folder) {
    return eventually(async () => {
      await this.menu(this.row(folder, this.explorer), 'Replace in Folder…');
      const panel = await this.webview('.query');
      const scope = await panel.getByRole('button', { name: /^In / }).innerText();
      if (scope !== `In ${folder}`) await this.command('View: Close Editor');
      assert.equal(scope, `In ${folder}`);
      return panel;
    });
  }

  /** Fills the last step, with just these options on, and waits for its result. */
  async typeQuery(panel, find, replace, ...options) {
    const step = panel.locator('.step').last();
    for (let on = step.locator('[aria-pressed=true]'); (await on.count()) > 0;) await on.first().click();
    for (const name of options) await step.getByRole('button', { name }).click();
    await step.locator('textarea').last().fill(replace);
    await step.locator('textarea').first().fill(find);
    await panel
      .getByRole('status')
      .getByText(/^Searching/)
      .waitFor({ state: 'detached' });
  }

  webview(selector) {
    return eventually(async () => {
      for (const frame of this.page.frames().filter((each) => each.parentFrame()?.parentFrame())) {
        const outer = await frame.parentFrame().frameElement();
        if ((await outer.isVisible()) && (await frame.locator(selector).count())) return frame;
      }
      assert.fail(`No webview shows ${selector}.`);
    });
  }

  /** Opens a file by its name, and waits for this text of it. */
  async openFile(name, text) {
    // A webview that has only just got the focus may take it back, which closes the picker.
    await eventually(async () => {
      // Quick Open answers from its last list of files until it has a new one, and then keeps that answer.
      if (await this.picker.isVisible()) await this.page.keyboard.press('Escape');
      await this.page.keyboard.press('Control+p');
      await this.picker.locator('input[type=text]').fill(name, { timeout: 2000 });
      await this.pickIfItComes(name.split('/').at(-1));
    });
    await this.page.locator('.view-lines', { hasText: text }).waitFor();
  }

  /** VS Code looks every 250 ms whether a webview has the focus, and mislays a focus that comes back sooner. */
  focusNoticed(frame) {
    return frame.parentFrame().evaluate('new Promise((resolve) => setTimeout(resolve, 300))');
  }

  async useTheme(name) {
    await this.command('Preferences: Color Theme');
    await this.picker.locator('input[placeholder*="Color Theme"]').fill(name);
    await this.pick(name);
  }

  /** Waits until as many stored previews hold this text. */
  savedPreviews(count, text) {
    return eventually(() => {
      const files = fs.readdirSync(this.previews, { recursive: true }).filter((name) => name.endsWith('preview.json'));
      const own = files.filter((name) => fs.readFileSync(path.join(this.previews, name), 'utf8').includes(text));
      assert.equal(own.length, count);
    });
  }

  /** As the user does it. The browser's own reload gives VS Code no time to note its tabs. */
  async reload() {
    const reloaded = this.page.waitForEvent('load');
    await this.command('Developer: Reload Window');
    await reloaded;
    await this.page.locator('.tab').first().waitFor({ timeout: 60_000 });
  }

  activeTab(name) {
    return this.page.locator('.editor-group-container.active .tab.active', { hasText: name }).waitFor();
  }

  /** For a person to look at, and so only if one has asked. */
  async photograph(name, options) {
    if (process.env.REFOLD_TEST_PHOTOGRAPHS) await this.screenshot(name, options);
  }

  async screenshot(name, options = {}) {
    fs.mkdirSync(path.join(outFolder, 'screenshots'), { recursive: true });
    const file = path.join(outFolder, 'screenshots', `${name}.png`);
    await whilePainted(this.page, () => this.page.screenshot({ path: file, animations: 'disabled', ...options }));
  }

  async tidy() {
    await this.page.setViewportSize(viewport);
    for (const title of ['View: Close All Editors', 'Notifications: Clear All Notifications', 'View: Show Explorer'])
      await this.command(title);
    await this.command('Collapse Folders in Explorer');
    // The Explorer needs the room: a row that is scrolled out of sight is not in the page.
    const header = this.view.locator('.pane-header[aria-expanded=true]');
    if (await header.isVisible()) await header.click({ position: { x: 10, y: 10 } });
  }

  /** A window that is cut off in mid-change keeps the lock, in case it comes back. */
  async close() {
    windows.delete(this);
    const locks = path.join(this.store, 'locks');
    if (!this.hasFailed)
      await eventually(() => assert.deepEqual(fs.existsSync(locks) ? fs.readdirSync(locks) : [], []));
    await this.page.context().close();
  }
}
