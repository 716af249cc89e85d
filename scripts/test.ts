// Usage: npm test [-- unit|integration|browser ...] [--grep <text>] [--once] [--photographs] [--oldest] [--desktop]
import { parseArgs } from 'node:util';
import { runScript } from './project';
import { browserSuite } from './suites/browser';
import { integrationSuite, integrationSuiteOnDesktop } from './suites/integration';
import { runSuites, type Suite } from './suites/runSuites';
import { unitSuite } from './suites/unit';

runScript(async () => {
  const flag = { type: 'boolean' } as const;
  const { values, positionals } = parseArgs({
    options: { grep: { type: 'string' }, oldest: flag, once: flag, photographs: flag, desktop: flag },
    allowPositionals: true,
  });
  const { grep = '', oldest = false, once = false, photographs = false } = values;
  const onLinux = process.platform === 'linux';
  const onDesktop = values.desktop ?? (!onLinux && !oldest);
  const suites: Record<string, Suite> = {
    // The longest first.
    ...(onLinux && { browser: browserSuite(grep, once, photographs) }),
    unit: unitSuite(grep),
    integration: onDesktop ? integrationSuiteOnDesktop(grep) : integrationSuite(grep, oldest ? 'oldest' : 'current'),
  };
  if (!onLinux && (positionals.length === 0 || positionals.includes('browser')))
    console.log("The browser suite is left out: it needs VS Code's server for Linux, and presses the keys of Linux.");
  await runSuites(suites, positionals);
});
