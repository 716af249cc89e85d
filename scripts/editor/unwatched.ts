import type { Page } from 'playwright-core';

/**
 * Layout, focus and what a click hits stay as they are. Without a GPU, one spinner keeps a core busy, and
 * `workbench.reduceMotion` does not stop them.
 */
const unpainted = '*, ::before, ::after { animation: none !important } html:not(.painted) body { opacity: 0 }';

/**
 * The workbench takes each message of its server as a `Blob`, which costs several round trips through the browser's own
 * process. With this it gets the same bytes in the same order as a buffer. It is not for a window that will mount its
 * first folder: with it, the reload for that has often come back without the new workspace.
 */
export const messagesAsBuffers = `if (window === top) {
  WebSocket = class extends WebSocket {
    binaryType = (super.binaryType = 'arraybuffer');
  };
  const read = FileReader.prototype.readAsArrayBuffer;
  FileReader.prototype.readAsArrayBuffer = function (data) {
    if (data instanceof ArrayBuffer) queueMicrotask(() => this.onload({ target: { result: data } }));
    else read.call(this, data);
  };
}`;

/** Spares a window under test the work that only a person would notice. Webviews stay as they are. Call before it loads. */
export async function runUnwatched(page: Page, moreStyle = ''): Promise<void> {
  await page.addInitScript(`if (window === top) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(${JSON.stringify(`${unpainted} ${moreStyle}`)});
    document.adoptedStyleSheets.push(sheet);
  }`);
}

export async function whilePainted(page: Page, work: () => Promise<unknown>): Promise<void> {
  const paint = (on: boolean): Promise<unknown> =>
    page.evaluate(`document.documentElement.classList.toggle('painted', ${on})`);
  await paint(true);
  await work();
  await paint(false);
}
