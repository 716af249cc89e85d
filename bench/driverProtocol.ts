import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';

// The extension host cannot see the page, so it asks the process that drives the browser: a line on the console out,
// a file back.

export const driverMark = '[refold driver]';

export type Question = 'rows' | 'tick' | 'hunk' | 'rivalTick' | 'key' | 'firstMatches';

export function answerFile(): string {
  return path.join(process.env.REFOLD_BENCH_DATA ?? '', 'answer');
}

/**
 * Resolves, with the milliseconds that the driver measured, when rows show, a checkbox has flipped, its hunk has
 * followed, or a search has followed a key. `firstMatches` is about the last `key`.
 */
export async function askDriver(question: Question): Promise<number> {
  fs.rmSync(answerFile(), { force: true });
  console.log(driverMark, question, Date.now());
  while (!fs.existsSync(answerFile())) await setTimeout(20);
  return Number(fs.readFileSync(answerFile(), 'utf8'));
}
