import { chromium, type Browser, type Page } from 'playwright-core';
import { installBrowser } from './installBrowser';

/** A headless browser that reaches nothing but this machine. */
export function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    executablePath: installBrowser(),
    args: [
      '--disable-gpu',
      // One process fewer to copy each frame to.
      '--in-process-gpu',
      '--disable-background-networking',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost',
    ],
  });
}

/** Without a GPU, one spinner or progress bar keeps a core busy, and `workbench.reduceMotion` does not stop them. */
export const noSpinners = '*, ::before, ::after { animation: none !important }';

/** Adds a style to the workbench, and not to its webviews. Call before the page loads. */
export async function restyle(page: Page, css: string): Promise<void> {
  await page.addInitScript(`if (window === top) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(${JSON.stringify(css)});
    document.adoptedStyleSheets.push(sheet);
  }`);
}
