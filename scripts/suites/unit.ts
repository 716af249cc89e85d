import fs from 'node:fs';
import path from 'node:path';
import { bundleForNode, bundleWorkers } from '../bundle';
import { projectRoot } from '../project';
import { patienceUnderWine, withWine, type WineOptions } from '../windows/wine';
import { runMocha } from './mocha';
import type { Suite } from './runSuites';

/** Only ends a test that hangs. A slow machine that runs two suites takes a minute for the longest. */
const timeoutMs = 240_000;

export function unitSuite(grep: string): Suite {
  return {
    prepare: async () => void (await bundleWorkers()),
    run: (scratch) => runMocha({ files: ['test/unit/**/*.test.ts'], scratch, grep, timeoutMs }),
  };
}

/** esbuild does not start under Wine 8, so the tests, and the programs that they start, are bundled beforehand. */
export function unitSuiteUnderWine(grep: string, wine: WineOptions): Suite {
  // One folder down, as `scripts` is, since bundled code finds the project's root from there.
  const tests = 'out/unit.js';
  const support = 'out/support';
  return {
    async prepare() {
      const resolveDir = path.join(projectRoot, 'test/unit');
      const files = fs.readdirSync(resolveDir, { recursive: true, encoding: 'utf8' }).sort();
      const imports = files.filter((file) => file.endsWith('.test.ts')).map((file) => `import './${file}';`);
      await bundleWorkers();
      await bundleForNode({ stdin: { contents: imports.join('\n'), resolveDir }, outfile: tests });
      await bundleForNode({ entryPoints: ['test/support/**/*.ts'], outdir: support });
    },
    run: (scratch) =>
      withWine(wine, (node) =>
        runMocha({
          files: [tests],
          scratch,
          grep,
          // Every call of the file system goes through Wine's server.
          timeoutMs: timeoutMs * 2,
          env: {
            REFOLD_TEST_PROGRAMS: node.spell(path.join(projectRoot, support)),
            REFOLD_TEST_SHARE: process.env.REFOLD_TEST_SHARE ?? '0.2',
            REFOLD_TEST_PATIENCE_MS: patienceUnderWine,
          },
          bundled: { node, reporter: `./${support}/reporter.js` },
        }),
      ),
  };
}
