import fs from 'node:fs';
import path from 'node:path';
import { bundleForNode, bundleWorkers } from '../bundle';
import { localNode, type NodeRuntime } from '../nodeRuntime';
import { projectRoot } from '../project';
import { patienceUnderWine, withWine, type WineOptions } from '../windows/wine';
import { runMocha, type MochaRun } from './mocha';
import type { Suite } from './runSuites';

/** Only ends a test that hangs. A slow machine that runs two suites takes a minute for the longest. */
const timeoutMs = 240_000;

/** One folder down, as `scripts` is, since bundled code finds the project's root from there. */
const tests = 'out/unit.js';
const support = 'out/support';

export function unitSuite(grep: string): Suite {
  return { prepare, run: (scratch) => runOn(localNode(), { scratch, grep, timeoutMs }) };
}

export function unitSuiteUnderWine(grep: string, wine: WineOptions): Suite {
  const env = { REFOLD_TEST_SHARE: process.env.REFOLD_TEST_SHARE ?? '0.2', REFOLD_TEST_PATIENCE_MS: patienceUnderWine };
  // Every call of the file system goes through Wine's server.
  return {
    prepare,
    run: (scratch) => withWine(wine, (node) => runOn(node, { scratch, grep, timeoutMs: timeoutMs * 2, env })),
  };
}

/**
 * Bundles the tests, and the programs that they start. tsx names each closure as it is made, which slows the code under
 * test, and its esbuild does not start under Wine 8.
 */
async function prepare(): Promise<void> {
  const resolveDir = path.join(projectRoot, 'test/unit');
  const files = fs.readdirSync(resolveDir, { recursive: true, encoding: 'utf8' }).sort();
  const imports = files
    .filter((file) => file.endsWith('.test.ts'))
    .map((file) => `import ${JSON.stringify(`./${file}`)};`);
  await bundleWorkers();
  await bundleForNode({ stdin: { contents: imports.join('\n'), resolveDir }, outfile: tests });
  await bundleForNode({ entryPoints: ['test/support/**/*.ts'], outdir: support });
}

function runOn(node: NodeRuntime, run: Omit<MochaRun, 'files' | 'bundled'>): Promise<boolean> {
  return runMocha({
    ...run,
    files: [tests],
    env: { ...run.env, REFOLD_TEST_PROGRAMS: node.spell(path.join(projectRoot, support)) },
    bundled: { node, reporter: `./${support}/reporter.js` },
  });
}
