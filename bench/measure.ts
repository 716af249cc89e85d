import os from 'node:os';
import { setTimeout } from 'node:timers/promises';
import v8 from 'node:v8';
import vm from 'node:vm';
import { print } from '../scripts/editor/ownOutput';

export interface Sample {
  readonly ms: number;
  /** The longest that the extension host's event loop was held up meanwhile. */
  readonly stallMs: number;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** Times `work`. Stalls count for `afterwardsMs` longer, since some work goes on in the background. */
export async function sample(work: () => PromiseLike<unknown>, afterwardsMs = 300): Promise<Sample> {
  let [last, stallMs] = [performance.now(), 0];
  const ticker = setInterval(() => {
    stallMs = Math.max(stallMs, performance.now() - last);
    last = performance.now();
  }, 2);
  const start = performance.now();
  await work();
  const ms = performance.now() - start;
  await setTimeout(afterwardsMs);
  clearInterval(ticker);
  return { ms, stallMs };
}

/** After a garbage collection. */
export function memoryUsed(): NodeJS.MemoryUsage {
  v8.setFlagsFromString('--expose-gc');
  (vm.runInNewContext('gc') as () => void)();
  return process.memoryUsage();
}

/** Waits until the machine has finished what the last contender left it to do, for half a minute at most. */
async function untilQuiet(): Promise<void> {
  const busyMs = (): number => os.cpus().reduce((sum, { times }) => sum + times.user + times.sys, 0);
  for (let tries = 0, before = -Infinity; tries < 120 && busyMs() - before > 60; tries++) {
    before = busyMs();
    await setTimeout(250);
  }
}

/** Runs the contenders in turn, round after round, so that the machine's moods hit all alike. */
export async function inTurn<K extends string>(
  rounds: number,
  contenders: Record<K, () => Promise<Sample>>,
): Promise<Record<K, Sample>> {
  const entries = Object.entries<() => Promise<Sample>>(contenders).map(([name, run]) => ({
    name,
    run,
    samples: [] as Sample[],
  }));
  for (let round = 0; round < rounds; round++)
    for (const { run, samples } of entries) samples.push(await untilQuiet().then(run));
  const summaries = entries.map(({ name, samples }) => [
    name,
    { ms: median(samples.map(({ ms }) => ms)), stallMs: median(samples.map(({ stallMs }) => stallMs)) },
  ]);
  return Object.fromEntries(summaries) as Record<K, Sample>;
}

export function row(work: string, measured: string, goal = '', met?: boolean): void {
  print(`| ${work} | ${measured} | ${goal} | ${met === undefined ? '' : met ? 'yes' : 'NO'} |`);
}

export function within(work: string, own: Sample, rivalName: string, rival: Sample, most: number): void {
  const ratio = own.ms / rival.ms;
  row(work, `${ms(own)}; ${rivalName} ${ms(rival)}: ${ratio.toFixed(1)}x the time`, `at most ${most}x`, ratio <= most);
}

export function faster(work: string, own: Sample, rivalName: string, rival: Sample, least: number): void {
  const ratio = rival.ms / own.ms;
  row(work, `${ms(own)}; ${rivalName} ${ms(rival)}: ${ratio.toFixed(1)}x faster`, `at least ${least}x`, ratio >= least);
}

export function stall(work: string, ...samples: Sample[]): void {
  const longest = Math.max(...samples.map(({ stallMs }) => stallMs));
  row(`Longest stall: ${work}`, `${Math.round(longest)} ms`, 'under 100 ms', longest < 100);
}

function ms(each: Sample): string {
  return `${each.ms < 10 ? each.ms.toFixed(1) : Math.round(each.ms).toLocaleString('en')} ms`;
}
