import Mocha from 'mocha';
import { workspaceLoaded } from '../../scripts/editor/workspaceLoaded';
import { patienceMs } from '../support/eventually';
import Reporter from '../support/reporter';

/** What VS Code calls, in its extension host. */
export async function run() {
  await workspaceLoaded();
  const mocha = new Mocha({
    timeout: 6 * Math.max(patienceMs, 20_000),
    reporter: Reporter,
    grep: process.env.REFOLD_TEST_GREP,
  });
  mocha.suite.emit('pre-require', globalThis, '', mocha);
  await import('./suites');
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} integration tests failed.`);
}
