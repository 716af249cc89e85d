import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { answerFile, driverMark, type Drawing, type Gesture, type Question } from './driverProtocol';

const rowSelector = '.line.added, .bulk-edit-panel .textedit';

const click = 'target.click()';
const isScreenFull = `[...document.querySelectorAll('.line')].filter((line) => {
  const { top } = line.getBoundingClientRect();
  return top > target.getBoundingClientRect().top && top < innerHeight && line.querySelector('.text').textContent;
}).length > 10`;

/** The element of each gesture, what is done to it, and what then shows that this has taken effect. */
const gestures: Record<Gesture, { target: string; deed: string; done: string }> = {
  tick: { target: '.line .box', deed: click, done: `document.querySelector('.line .box.off')` },
  // The tick before has switched the first edit off, and this one brings it back.
  hunk: {
    target: '.line .box',
    deed: click,
    done: `document.querySelector('.line.added').textContent.includes('changed 0')`,
  },
  rivalTick: {
    target: '.bulk-edit-panel .textedit .edit-checkbox',
    deed: click,
    done: `document.querySelector('.bulk-edit-panel .textedit .edit-checkbox.checked')`,
  },
  kindTick: { target: '.kinds .box', deed: click, done: `document.querySelector('.kinds .box.off')` },
  scroll: { target: '.list', deed: 'target.scrollTop += target.clientHeight', done: isScreenFull },
  jump: { target: '.list', deed: 'target.scrollTop = target.scrollHeight / 2', done: isScreenFull },
};

/** Each frame reports by itself when something has been drawn: asking it over and over would slow it down. */
const reporter = `for (const [name, selector] of Object.entries(${JSON.stringify({ rows: rowSelector, colours: '.line .text span[style]', files: '.customview-tree [aria-level="2"]' })})) {
  let showing = false;
  setInterval(() => {
    const before = showing;
    showing = document.querySelector(selector)?.checkVisibility() === true;
    if (showing && !before) requestAnimationFrame(() => console.debug(name + ' at ' + Date.now()));
  }, 5);
}`;

/** Answers the questions of `askDriver`. Call before the page loads. */
export async function drive(page: Page, reportsRows: boolean): Promise<void> {
  const last = { rows: 0, colours: 0, files: 0, firstMatches: 0, frames: 0 };
  const answer = async (question: Question, askedAt: number): Promise<number> => {
    switch (question) {
      case 'firstMatches':
      case 'frames':
        return last[question];
      case 'key':
      case 'otherKey':
        return timeKey(page, question === 'key' ? 'Syn' : 'Synk').then(
          ({ first, all }) => ((last.firstMatches = first), all),
        );
      case 'rows':
      case 'colours':
      case 'files':
        while (last[question] < askedAt) await setTimeout(20);
        return last[question] - askedAt;
      default:
        return timeGesture(page, gestures[question]).then(({ ms, frames }) => ((last.frames = frames), ms));
    }
  };
  if (reportsRows) await page.addInitScript(reporter);
  page.on('console', (message) => {
    const [, drawn, at] = /^(rows|colours|files) at (\d+)$/.exec(message.text()) ?? [];
    if (drawn) last[drawn as Drawing] = Number(at);
    const [, question, askedAt] = /^ (\w+) (\d+)/.exec(message.text().split(driverMark)[1] ?? '') ?? [];
    if (!question) return;
    void answer(question as Question, Number(askedAt)).then((ms) => {
      fs.writeFileSync(`${answerFile()}.part`, String(ms));
      fs.renameSync(`${answerFile()}.part`, answerFile());
    });
  });
}

/** From the gesture until the page shows the new state and has drawn a frame of it. */
async function timeGesture(
  page: Page,
  { target, deed, done }: typeof gestures.tick,
): Promise<{ ms: number; frames: number }> {
  for (const frame of page.frames()) {
    if (!(await frame.locator(target).first().isVisible())) continue;
    return frame.evaluate(`(async () => {
      const target = document.querySelector(${JSON.stringify(target)});
      let [start, frames] = [performance.now(), 0];
      ${deed};
      do await new Promise((resolve) => requestAnimationFrame(resolve)); while ((frames++, !(${done})));
      await new Promise((resolve) => setTimeout(resolve));
      return { ms: performance.now() - start, frames };
    })()`);
  }
  throw new Error(`No frame shows ${target}.`);
}

/** Puts another text in place of the `Sync` in the query, and times the key that brings that back. */
async function timeKey(page: Page, before: string): Promise<{ first: number; all: number }> {
  for (const frame of page.frames()) {
    if (!(await frame.locator('.query').isVisible())) continue;
    return frame.evaluate(`(async () => {
      const box = document.querySelector('.query textarea');
      const whole = box.value;
      const textOf = (selector) => document.querySelector(selector)?.textContent ?? '';
      // Asking at every frame would make the browser draw them all, on the cores that the search needs.
      const until = (holds) => new Promise((resolve) => {
        const observer = new MutationObserver(() => {
          if (!holds()) return;
          observer.disconnect();
          requestAnimationFrame(() => resolve(performance.now()));
        });
        observer.observe(document.body, { subtree: true, childList: true, characterData: true });
      });
      const type = (text) => ((box.value = text), box.dispatchEvent(new Event('input', { bubbles: true })));
      const isDone = () => !textOf('[role=status]').startsWith('Searching');
      type(whole.replace('Sync', '${before}'));
      // Enter forgets what the searches so far have learnt.
      box.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter' }));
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
