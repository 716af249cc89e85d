import fs from 'node:fs';
import path from 'node:path';
import { chromium, type Browser, type Page } from 'playwright-core';
import which from 'which';
import { installWithApt } from '../apt';
import { projectRoot } from '../project';
import { run } from '../run';

/** The shell is Chromium without a browser's own windows, which nobody sees but which cost time to keep up. */
const programs = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'microsoft-edge',
];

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

function findBrowser(): string | undefined {
  const places = ['/Applications/Google Chrome.app/Contents/MacOS/Google Chrome', chromium.executablePath()];
  const onPath = programs.flatMap((program) => which.sync(program, { nothrow: true }) ?? []);
  return process.env.REFOLD_BROWSER ?? onPath[0] ?? places.find((place) => fs.existsSync(place));
}

/** The path of a Chromium, which is installed first if there is none. */
export function installBrowser(): string {
  const present = findBrowser();
  if (present) return present;
  console.log('No browser found. Installing Chromium. This happens once.');
  if (!installWithApt('chromium-headless-shell', 'fonts-liberation')) {
    run(process.execPath, [path.join(projectRoot, 'node_modules/playwright-core/cli.js'), 'install', 'chromium']);
  }
  const found = findBrowser();
  if (found) return found;
  throw new Error('Chromium could not be installed. Install it or Chrome, or set REFOLD_BROWSER to its path.');
}
