import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { drain } from '../../src/core/util/async';
import { scratchFolder } from '../scratch';
import { readTally, startTally } from '../tally';

export interface Suite {
  /** Installs and builds, before any suite starts, so that no test's time limit has to allow for that. */
  prepare?(): Promise<void>;
  /** Gets an empty folder, adds its results to the tally, and resolves to whether all went well. */
  run(scratch: string): Promise<boolean>;
}

/**
 * Runs the suites with these names, or all, in their order and one to a core, and prints the summary. Throws if one
 * fails, or if no test ran.
 */
export async function runSuites(suites: Readonly<Record<string, Suite>>, names: readonly string[]): Promise<void> {
  const unknown = names.find((name) => !Object.hasOwn(suites, name));
  if (unknown !== undefined)
    throw new Error(`There is no suite '${unknown}' here. Choose from: ${Object.keys(suites).join(', ')}.`);
  const chosen = Object.entries(suites).filter(([name]) => names.length === 0 || names.includes(name));
  startTally(path.join(scratchFolder('tally'), 'tally'));
  for (const [, suite] of chosen) await suite.prepare?.();

  const broken: string[] = [];
  await drain(chosen.toReversed(), os.availableParallelism(), async ([name, suite]) => {
    if (!(await runSuite(name, suite))) broken.push(name);
  });

  const results = readTally();
  const count = (kind: string): number => results.filter((each) => each.kind === kind).length;
  for (const { kind, title } of results)
    if (kind === 'unsteady') console.log(`Passed only at the second try: ${title}`);
  console.log(`\n${count('pass')} passed, ${count('fail')} failed, ${count('pending')} skipped`);
  if (broken.length > 0 || count('pass') === 0) throw new Error(`Failed: ${broken.join(', ') || 'no test ran'}.`);
}

async function runSuite(name: string, suite: Suite): Promise<boolean> {
  const scratch = scratchFolder('test');
  // Some tests give up root, and must still reach their files.
  fs.chmodSync(scratch, 0o711);
  const started = Date.now();
  console.log(`\n== ${name} tests`);
  const succeeded = await suite.run(scratch).catch((error: unknown) => {
    console.error(error instanceof Error ? error.message : error);
    return false;
  });
  console.log(`== ${name} tests took ${Math.round((Date.now() - started) / 1000)} s`);
  // Beside the next suite. What stays is tried again at the end.
  fs.promises.rm(scratch, { recursive: true, force: true }).catch(() => undefined);
  return succeeded;
}
