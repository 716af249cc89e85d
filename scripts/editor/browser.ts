import { spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { chromium, type Browser } from 'playwright-core';
import { scratchFolder } from '../scratch';
import { devToolsPipe } from './devToolsPipe';
import { installBrowser } from './installBrowser';

const flags = [
  ...['--headless', '--hide-scrollbars', '--mute-audio', '--force-color-profile=srgb', '--disable-gpu'],
  // One process fewer to copy each frame to.
  '--in-process-gpu',
  // A mouse, so that styles for hovering apply.
  '--blink-settings=primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4',
  // Every window runs as if it were in front.
  ...['--disable-background-timer-throttling', '--disable-backgrounding-occluded-windows'],
  ...['--disable-renderer-backgrounding', '--disable-ipc-flooding-protection', '--disable-hang-monitor'],
  ...['--allow-pre-commit-input', '--disable-back-forward-cache', '--disable-features=PaintHolding'],
  // Nothing of its maker's or of the user's.
  ...['--no-first-run', '--disable-extensions', '--disable-field-trial-config', '--disable-breakpad'],
  ...['--password-store=basic', '--use-mock-keychain', '--disable-component-update'],
  ...['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost'],
  // Containers and CI machines mostly allow no sandbox, and have little shared memory.
  ...['--no-sandbox', '--disable-dev-shm-usage'],
];

/** A headless browser that reaches nothing but this machine. */
export function launchBrowser(): Promise<Browser> {
  const own = [`--user-data-dir=${scratchFolder('browser')}`, '--remote-debugging-pipe', '--no-startup-window'];
  const child = spawn(installBrowser(), [...flags, ...own], { stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] });
  const [commands, answers] = [child.stdio[3] as Writable, child.stdio[4] as Readable];
  // It ends with its pipe, and so also if this process is killed.
  return chromium.connectOverCDP(
    devToolsPipe(commands, answers, () => commands.end()),
    { isLocal: true },
  );
}
