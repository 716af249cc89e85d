import fs from 'node:fs';
import path from 'node:path';
import type { NodeRuntime } from './nodeRuntime';

// The results of one test run, which several processes add to at once, so the file is never rewritten. The environment
// tells them where it is.

export interface TestResult {
  /** `unsteady` stands beside a `pass`, for a test that failed at its first try. */
  readonly kind: 'pass' | 'fail' | 'pending' | 'unsteady';
  readonly title: string;
  readonly file?: string;
}

export function startTally(file: string): void {
  process.env.REFOLD_TEST_TALLY = file;
  fs.writeFileSync(file, '');
}

/** `dropped` takes back the results so far of those files, which are about to run again. */
type Entry = TestResult | { readonly dropped: readonly string[] };

export function addToTally(entry: Entry): void {
  if (process.env.REFOLD_TEST_TALLY) fs.appendFileSync(process.env.REFOLD_TEST_TALLY, `${JSON.stringify(entry)}\n`);
}

/** The variables by which tests on a Node find the tally and a folder for their files. */
export function testEnvironment(node: NodeRuntime, temp: string): NodeJS.ProcessEnv {
  return {
    REFOLD_TEST_TALLY: node.spell(process.env.REFOLD_TEST_TALLY ?? ''),
    REFOLD_TEST_TEMP: node.spell(temp),
    // No test needs them, and reading them doubles the time of each start of Node.
    NODE_EXTRA_CA_CERTS: undefined,
    NODE_COMPILE_CACHE: node.spell(path.join(temp, 'compiled')),
  };
}

export function readTally(): TestResult[] {
  let results: TestResult[] = [];
  const lines = fs.readFileSync(process.env.REFOLD_TEST_TALLY ?? '', 'utf8').split('\n');
  for (const entry of lines.filter(Boolean).map((line) => JSON.parse(line) as Entry)) {
    if ('dropped' in entry) results = results.filter(({ file = '' }) => !entry.dropped.includes(file));
    else results.push(entry);
  }
  return results;
}
