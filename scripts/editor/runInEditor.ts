import type { Browser, Page } from 'playwright-core';
import { ownOutput } from './ownOutput';
import type { Server } from './server';

const longestRunMs = 40 * 60_000;

/**
 * Opens a window whose extension host calls `run()` of a module, and prints what that logs. Resolves to whether the
 * call succeeded.
 */
export async function runInEditor(
  browser: Browser,
  server: Server,
  opened: string,
  extension: string,
  module: string,
  prepare?: (page: Page) => Promise<void>,
): Promise<boolean> {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  const errors: string[] = [];
  let timer: NodeJS.Timeout | undefined;
  try {
    let finish: (code: number) => void = () => undefined;
    const finished = new Promise<number>((resolve) => (finish = resolve));
    timer = setTimeout(finish, longestRunMs, 1);
    await page.exposeFunction('codeAutomationLog', (type: string, [first, ...rest]: unknown[]) => {
      if (first === ownOutput) console.log(...rest);
      else if (type === 'error') errors.push([first, ...rest].join(' '));
    });
    await page.exposeFunction('codeAutomationExit', finish);
    await prepare?.(page);
    page.on('crash', () => finish(1));
    const payload = [['extensionDevelopmentPath', extension] as const, ['extensionTestsPath', module] as const];
    await page.goto(server.urlFor(opened, payload));
    const succeeded = (await finished) === 0;
    if (!succeeded) console.log(`The last errors in the editor's log:\n${errors.slice(-3).join('\n')}`);
    return succeeded;
  } finally {
    clearTimeout(timer);
    await page.close();
  }
}
