// Usage: npm test [-- unit|integration|browser ...] [--grep <text>] [--once]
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
import { addToTally, readTally, startTally } from './tally';
import { writeVsix } from './vsix';

const { values, positionals } = parseArgs({
  options: { grep: { type: 'string' }, oldest: { type: 'boolean' }, once: { type: 'boolean' } },
  allowPositionals: true,
});

const release = values.oldest ? 'oldest' : 'current';

async function mocha(files: readonly string[], timeoutMs: number): Promise<boolean> {
  const args = ['--import', 'tsx', 'node_modules/mocha/bin/mocha.js', ...files];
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
  const chromium = await launchBrowser();
  const server = await startServer({ profile: path.join(scratch, 'profile'), automated: true, release });
  try {
    return await runInEditor(chromium, server, workspace, projectRoot, suite);
  } finally {
    await Promise.all([server.stop(), chromium.close()]);
  }
}

/**
 * The workbench redraws and moves the focus on timers of its own, so a click can miss. Each file with a failure gets one
 * more run in a new editor, and the summary names the tests that needed it.
 */
async function browser(): Promise<boolean> {
  if (await mocha(['test/browser/*.test.ts'], 120_000)) return true;
  const failures = readTally().filter(
    ({ kind, file }) => kind === 'fail' && file?.startsWith(path.join(projectRoot, 'test/browser')),
  );
  const files = [...new Set(failures.flatMap(({ file }) => file ?? []))];
  // After a failure in a hook of the whole run, which has no suite's name before its own, later files have not run.
  const cutShort = readTally().some(({ kind, title }) => kind === 'fail' && /^"(before|after) /.test(title));
  if (files.length === 0 || cutShort || values.once) return false;
  console.log(`\n== once more: ${files.map((file) => path.basename(file)).join(', ')}`);
  addToTally({ dropped: files });
  const passed = await mocha([...new Set(['test/browser/hooks.test.ts', ...files])], 120_000);
  if (passed) for (const failure of failures) addToTally({ ...failure, kind: 'unsteady' });
  return passed;
}

const suites: Record<string, (scratch: string) => Promise<boolean>> = {
  unit: () => mocha(['test/unit/**/*.test.ts'], 60_000),
  integration,
  browser,
};

runScript(async () => {
  const chosen = positionals.length > 0 ? positionals : Object.keys(suites);
  const scratch = scratchFolder('test');
  // Some tests give up root, and must still reach their files.
  fs.chmodSync(scratch, 0o711);
  Object.assign(process.env, { REFOLD_TEST_TEMP: scratch, REFOLD_TEST_GREP: values.grep ?? '' });
  startTally(path.join(scratch, 'tally'));
  if (chosen.some((name) => name !== 'unit')) {
    // Here, so that no test's time limit has to allow for a first install.
    installEditor(release);
    await (await launchBrowser()).close();
  }
  if (chosen.includes('browser')) {
    // Before the suites start, since the integration suite builds into the same folder.
    process.env.REFOLD_TEST_VSIX = path.join(scratch, 'refold.vsix');
    await writeVsix(process.env.REFOLD_TEST_VSIX);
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
  // The browser suite is the longest and often waits, which leaves a core for the others.
  await Promise.all([
    runInTurn(chosen.filter((name) => name === 'browser')),
    runInTurn(chosen.filter((name) => name !== 'browser')),
  ]);
  const results = readTally();
  const [passed, failed, skipped] = ['pass', 'fail', 'pending'].map(
    (kind) => results.filter((each) => each.kind === kind).length,
  );
  fs.rmSync(scratch, { recursive: true, force: true });
  for (const { kind, title } of results)
    if (kind === 'unsteady') console.log(`Passed only at the second try: ${title}`);
  console.log(`\n${passed} passed, ${failed} failed, ${skipped} skipped`);
  if (broken.length > 0 || passed === 0) throw new Error(`Failed: ${broken.join(', ') || 'no test ran'}.`);
});
