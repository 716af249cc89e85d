// Usage: npm test [-- unit|integration|browser ...] [-- --grep <text>]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { launchBrowser } from './editor/browser';
import { installEditor } from './editor/installEditor';
import { runInEditor } from './editor/runInEditor';
import { startServer } from './editor/server';
import { prepareIntegration } from './integrationWorkspace';
import { projectRoot, runScript } from './project';
import { scratchFolder } from './scratch';

const { values, positionals } = parseArgs({
  options: { grep: { type: 'string' }, oldest: { type: 'boolean' } },
  allowPositionals: true,
});

const release = values.oldest ? 'oldest' : 'current';

async function mocha(folder: string, timeoutMs: number): Promise<boolean> {
  const args = ['--import', 'tsx', 'node_modules/mocha/bin/mocha.js', `test/${folder}/**/*.test.ts`];
  const options = [
    '--timeout',
    String(timeoutMs),
    '--slow',
    String(timeoutMs / 4),
    '--reporter',
    'test/support/reporter.ts',
    '--exit',
  ];
  const child = spawn(process.execPath, [...args, ...options, '--grep', values.grep ?? ''], {
    cwd: projectRoot,
    stdio: 'inherit',
  });
  const [status] = (await once(child, 'exit')) as [number | null];
  return status === 0;
}

async function integration(scratch: string): Promise<boolean> {
  const { workspace, example, suite } = await prepareIntegration(scratch);
  // A window in the browser takes one extension under development, so the example is installed.
  fs.cpSync(example, path.join(scratch, 'profile/extensions/refold.example-0.1.0'), { recursive: true });
  const browser = await launchBrowser();
  const server = await startServer({ profile: path.join(scratch, 'profile'), automated: true, release });
  try {
    return await runInEditor(browser, server, workspace, projectRoot, suite);
  } finally {
    await Promise.all([server.stop(), browser.close()]);
  }
}

const suites: Record<string, (scratch: string) => Promise<boolean>> = {
  unit: () => mocha('unit', 60_000),
  integration,
  browser: () => mocha('browser', 120_000),
};

runScript(async () => {
  const chosen = positionals.length > 0 ? positionals : Object.keys(suites);
  const scratch = scratchFolder('test');
  const tally = path.join(scratch, 'tally');
  Object.assign(process.env, {
    REFOLD_TEST_TALLY: tally,
    REFOLD_TEST_TEMP: scratch,
    REFOLD_TEST_GREP: values.grep ?? '',
  });
  fs.writeFileSync(tally, '');
  if (chosen.some((name) => name !== 'unit')) {
    // Here, so that no test's time limit has to allow for a first install.
    installEditor(release);
    await (await launchBrowser()).close();
  }

  const broken: string[] = [];
  const runInTurn = async (names: readonly string[]): Promise<void> => {
    for (const name of names) {
      const suite = suites[name];
      if (!suite) throw new Error(`There is no suite '${name}'. Choose from: ${Object.keys(suites).join(', ')}.`);
      const started = Date.now();
      console.log(`\n== ${name} tests`);
      if (!(await suite(scratch))) broken.push(name);
      console.log(`== ${name} tests took ${Math.round((Date.now() - started) / 1000)} s`);
    }
  };
  // The integration suite mostly waits, which leaves a core for the unit tests.
  await Promise.all([
    runInTurn(chosen.filter((name) => name === 'unit')),
    runInTurn(chosen.filter((name) => name !== 'unit')),
  ]);
  const results = fs.readFileSync(tally, 'utf8').split('\n');
  const [passed, failed, skipped] = ['pass', 'fail', 'pending'].map(
    (kind) => results.filter((each) => each === kind).length,
  );
  fs.rmSync(scratch, { recursive: true, force: true });
  console.log(`\n${passed} passed, ${failed} failed, ${skipped} skipped`);
  if (broken.length > 0 || passed === 0) throw new Error(`Failed: ${broken.join(', ') || 'no test ran'}.`);
});
