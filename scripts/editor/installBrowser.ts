import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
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
