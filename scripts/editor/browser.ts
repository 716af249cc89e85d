import fs from 'node:fs';
import path from 'node:path';
import { chromium, type Browser } from 'playwright-core';
import which from 'which';
import { projectRoot } from '../project';
import { run } from '../run';

const programs = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge'];

/** A headless browser that reaches nothing but this machine. */
export function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    executablePath: findBrowser() ?? installBrowser(),
    args: [
      '--disable-gpu',
      '--disable-background-networking',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost',
    ],
  });
}

function findBrowser(): string | undefined {
  const places = ['/Applications/Google Chrome.app/Contents/MacOS/Google Chrome', chromium.executablePath()];
  const onPath = programs.flatMap((program) => which.sync(program, { nothrow: true }) ?? []);
  return process.env.REFOLD_BROWSER ?? onPath[0] ?? places.find((place) => fs.existsSync(place));
}

function installBrowser(): string {
  console.log('No browser found. Installing Chromium. This happens once.');
  if (process.getuid?.() === 0 && which.sync('apt-get', { nothrow: true })) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    run('apt-get', ['update'], { env });
    run('apt-get', ['install', '--yes', 'chromium'], { env });
  } else {
    run(process.execPath, [path.join(projectRoot, 'node_modules/playwright-core/cli.js'), 'install', 'chromium']);
  }
  const found = findBrowser();
  if (found) return found;
  throw new Error('Chromium could not be installed. Install it or Chrome, or set REFOLD_BROWSER to its path.');
}
