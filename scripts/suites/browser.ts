import path from 'node:path';
import { installBrowser } from '../editor/installBrowser';
import { installEditor } from '../editor/installEditor';
import { projectRoot } from '../project';
import { scratchFolder } from '../scratch';
import { addToTally, readTally } from '../tally';
import { writeVsix } from '../vsix';
import { runMocha } from './mocha';
import type { Suite } from './runSuites';

/**
 * The workbench redraws and moves the focus on timers of its own, so a click can miss. Unless `once` is set, each file
 * with a failure gets one more run in a new editor, and the summary names the tests that needed it.
 */
export function browserSuite(grep: string, once: boolean, photographs: boolean): Suite {
  const vsix = path.join(scratchFolder('package'), 'refold.vsix');
  const env = { REFOLD_TEST_VSIX: vsix, REFOLD_TEST_PHOTOGRAPHS: photographs ? 'yes' : '' };
  return {
    async prepare() {
      installEditor();
      installBrowser();
      await writeVsix(vsix);
    },
    async run(scratch) {
      const mocha = (...files: string[]): Promise<boolean> =>
        runMocha({ files, scratch, grep, timeoutMs: 120_000, env });
      return (await mocha('test/browser/*.test.ts')) || (!once && tryFailedFilesAgain(mocha));
    },
  };
}

async function tryFailedFilesAgain(mocha: (...files: string[]) => Promise<boolean>): Promise<boolean> {
  const failures = readTally().filter(
    ({ kind, file }) => kind === 'fail' && file?.startsWith(path.join(projectRoot, 'test/browser')),
  );
  const files = [...new Set(failures.flatMap(({ file }) => file ?? []))];
  // After a failure in a hook of the whole run, which has no suite's name before its own, later files have not run.
  const cutShort = readTally().some(({ kind, title }) => kind === 'fail' && /^"(before|after) /.test(title));
  if (files.length === 0 || cutShort) return false;
  console.log(`\n== once more: ${files.map((file) => path.basename(file)).join(', ')}`);
  addToTally({ dropped: files });
  const passed = await mocha('test/browser/hooks.test.ts', ...files);
  if (passed) for (const failure of failures) addToTally({ ...failure, kind: 'unsteady' });
  return passed;
}
