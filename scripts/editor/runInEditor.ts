import type { Browser } from 'playwright-core';
import type { Server } from './server';

const longestRunMs = 20 * 60_000;

/**
 * Opens a window whose extension host calls `run()` of a module, and prints what that logs. Resolves to whether the
 * call succeeded.
 */
export async function runInEditor(
  browser: Browser,
  server: Server,
  opened: string,
  extensions: readonly string[],
  module: string,
): Promise<boolean> {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  let timer: NodeJS.Timeout | undefined;
  try {
    let finish: (code: number) => void = () => undefined;
    const finished = new Promise<number>((resolve) => (finish = resolve));
    timer = setTimeout(finish, longestRunMs, 1);
    await page.exposeFunction('codeAutomationLog', (_type: string, args: unknown[]) => console.log(...args));
    await page.exposeFunction('codeAutomationExit', finish);
    page.on('crash', () => finish(1));
    const payload = [
      ...extensions.map((folder) => ['extensionDevelopmentPath', folder] as const),
      ['extensionTestsPath', module] as const,
    ];
    await page.goto(server.urlFor(opened, payload));
    return (await finished) === 0;
  } finally {
    clearTimeout(timer);
    await page.close();
  }
}
