import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { Frame, Page } from 'playwright-core';
import { answerFile, driverMark } from './driverProtocol';

const selectors = {
  refold: { row: '.line.added', box: '.line .box', done: `document.querySelector('.line .box.off')` },
  vscode: {
    row: '.bulk-edit-panel .textedit',
    box: '.bulk-edit-panel .textedit .edit-checkbox',
    done: `document.querySelector('.bulk-edit-panel .textedit .edit-checkbox.checked')`,
  },
};

/** Answers the questions of `askDriver`. */
export function drive(page: Page): void {
  page.on('console', (message) => {
    const [, question, side] =
      new RegExp(`${driverMark.replace(/\W/g, '\\$&')} (\\w+) (\\w+)`).exec(message.text()) ?? [];
    if (side !== 'refold' && side !== 'vscode') return;
    void answer(page, question === 'tick', selectors[side]).then((ms) => {
      fs.writeFileSync(`${answerFile()}.part`, String(ms));
      fs.renameSync(`${answerFile()}.part`, answerFile());
    });
  });
}

async function answer(page: Page, tick: boolean, { row, box, done }: typeof selectors.refold): Promise<number> {
  const frame = await frameWith(page, row);
  if (!tick) return 0;
  // From the click until the page shows the new state and has drawn a frame of it.
  return frame.evaluate(`(async () => {
    const start = performance.now();
    document.querySelector(${JSON.stringify(box)}).click();
    do await new Promise((resolve) => requestAnimationFrame(resolve)); while (!${done});
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - start;
  })()`);
}

async function frameWith(page: Page, selector: string): Promise<Frame> {
  for (;;) {
    for (const frame of page.frames()) {
      if (
        await frame
          .evaluate(`document.querySelector(${JSON.stringify(selector)})?.checkVisibility()`)
          .catch(() => false)
      )
        return frame;
    }
    await setTimeout(20);
  }
}
