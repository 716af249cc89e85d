import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';

// The extension host cannot see the page, so it asks the process that drives the browser: a line on the console out,
// a file back.

export const driverMark = '[refold driver]';

export type Question = 'rows' | 'tick';
export type Side = 'refold' | 'vscode';

export function answerFile(): string {
  return path.join(process.env.REFOLD_BENCH_DATA ?? '', 'answer');
}

/** Resolves, with the milliseconds that the driver measured, when rows show or a tick has taken effect. */
export async function askDriver(question: Question, side: Side): Promise<number> {
  fs.rmSync(answerFile(), { force: true });
  console.log(driverMark, question, side);
  while (!fs.existsSync(answerFile())) await setTimeout(5);
  return Number(fs.readFileSync(answerFile(), 'utf8'));
}
