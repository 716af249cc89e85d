import fs from 'node:fs';

// The results of one test run, which several processes add to. The environment tells them the file.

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

export function addToTally(result: TestResult): void {
  if (process.env.REFOLD_TEST_TALLY) fs.appendFileSync(process.env.REFOLD_TEST_TALLY, `${JSON.stringify(result)}\n`);
}

export function readTally(): TestResult[] {
  const lines = fs.readFileSync(process.env.REFOLD_TEST_TALLY ?? '', 'utf8').split('\n');
  return lines.filter(Boolean).map((line) => JSON.parse(line) as TestResult);
}

export function dropFromTally(files: readonly string[]): void {
  const kept = readTally().filter(({ file = '' }) => !files.includes(file));
  startTally(process.env.REFOLD_TEST_TALLY ?? '');
  kept.forEach(addToTally);
}
