import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';

// The extension host cannot see the page, so it asks the process that drives the browser: a line on the console out,
// a file back.

export const driverMark = '[refold driver]';

/** What the user does to a list that is on screen. */
export type Gesture = 'tick' | 'hunk' | 'rivalTick' | 'kindTick' | 'scroll' | 'jump';

/** The first rows of a preview, their colours, and the first files in the Refold view. */
export type Drawing = 'rows' | 'colours' | 'files';

/**
 * A drawing is waited for. A `key` adds a letter to a query, and an `otherKey` replaces one.
 * `firstMatches` is about the last of those, and `frames` about the last gesture.
 */
export type Question = Gesture | Drawing | 'key' | 'otherKey' | 'firstMatches' | 'frames';

export function answerFile(): string {
  return path.join(process.env.REFOLD_BENCH_DATA ?? '', 'answer');
}

/** Resolves with what the driver has measured: milliseconds, or for `frames` their number. */
export async function askDriver(question: Question): Promise<number> {
  fs.rmSync(answerFile(), { force: true });
  console.log(driverMark, question, Date.now());
  while (!fs.existsSync(answerFile())) await setTimeout(20);
  return Number(fs.readFileSync(answerFile(), 'utf8'));
}
