import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { answerFile, driverMark, type Question } from './driverProtocol';

const rowSelector = '.line.added, .bulk-edit-panel .textedit';

/** Which checkbox each question clicks, and what then shows that the click has taken effect. */
const clicks = {
  tick: { box: '.line .box', done: `document.querySelector('.line .box.off')` },
  // The tick before has switched the first edit off, and this one brings it back.
  hunk: { box: '.line .box', done: `document.querySelector('.line.added').textContent.includes('changed 0')` },
  rivalTick: {
    box: '.bulk-edit-panel .textedit .edit-checkbox',
    done: `document.querySelector('.bulk-edit-panel .textedit .edit-checkbox.checked')`,
  },
};

/** Each frame reports by itself when rows have been drawn: asking it over and over would slow it down. */
const rowReporter = `{
  let showing = false;
  setInterval(() => {
    const before = showing;
    showing = document.querySelector(${JSON.stringify(rowSelector)})?.checkVisibility() === true;
    if (showing && !before) requestAnimationFrame(() => console.debug('rows at ' + Date.now()));
  }, 5);
}`;

/** Answers the questions of `askDriver`. Call before the page loads. */
export async function drive(page: Page): Promise<void> {
  let [rowsAt, firstMatches] = [0, 0];
  const answer = async (question: Question, askedAt: number): Promise<number> => {
    if (question === 'firstMatches') return firstMatches;
    if (question === 'key') return timeKey(page).then(({ first, all }) => ((firstMatches = first), all));
    if (question !== 'rows') return timeClick(page, clicks[question]);
    while (rowsAt < askedAt) await setTimeout(20);
    return rowsAt - askedAt;
  };
  await page.addInitScript(rowReporter);
  page.on('console', (message) => {
    rowsAt = Number(/^rows at (\d+)$/.exec(message.text())?.[1] ?? rowsAt);
    const [, question, askedAt] = /^ (\w+) (\d+)/.exec(message.text().split(driverMark)[1] ?? '') ?? [];
    if (!question) return;
    void answer(question as Question, Number(askedAt)).then((ms) => {
      fs.writeFileSync(`${answerFile()}.part`, String(ms));
      fs.renameSync(`${answerFile()}.part`, answerFile());
    });
  });
}

/** From the click until the page shows the new state and has drawn a frame of it. */
async function timeClick(page: Page, { box, done }: typeof clicks.tick): Promise<number> {
  for (const frame of page.frames()) {
    if (!(await frame.locator(box).first().isVisible())) continue;
    return frame.evaluate(`(async () => {
      const start = performance.now();
      document.querySelector(${JSON.stringify(box)}).click();
      do await new Promise((resolve) => requestAnimationFrame(resolve)); while (!(${done}));
      await new Promise((resolve) => setTimeout(resolve));
      return performance.now() - start;
    })()`);
  }
  throw new Error(`No frame shows ${box}.`);
}

/** Takes a letter out of the query, and times the key that puts it back. */
async function timeKey(page: Page): Promise<{ first: number; all: number }> {
  for (const frame of page.frames()) {
    if (!(await frame.locator('.query').isVisible())) continue;
    return frame.evaluate(`(async () => {
      const box = document.querySelector('.query textarea');
      const whole = box.value;
      const textOf = (selector) => document.querySelector(selector)?.textContent ?? '';
      const until = async (holds) => {
        do await new Promise((resolve) => requestAnimationFrame(resolve)); while (!holds());
        return performance.now();
      };
      const type = (text) => ((box.value = text), box.dispatchEvent(new Event('input', { bubbles: true })));
      const isDone = () => !textOf('[role=status]').startsWith('Searching');
      type(whole.replace('Sync', 'Syn'));
      await until(isDone);
      await new Promise((resolve) => setTimeout(resolve, 200));
      const start = performance.now();
      type(whole);
      const first = await until(() => textOf('h1').includes('Sync') && textOf('.line.added') !== '');
      return { first: first - start, all: (isDone() ? first : await until(isDone)) - start };
    })()`);
  }
  throw new Error('No frame shows a query.');
}
