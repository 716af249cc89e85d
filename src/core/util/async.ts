import { setImmediate } from 'node:timers/promises';

/** Runs tasks one at a time, in the order given. A task that waits for a later one never ends. */
export class Queue {
  private tail: Promise<unknown> = Promise.resolve();

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.tail.then(task);
    this.tail = result.catch(() => undefined);
    return result;
  }
}

/** A turn of the event loop can hold two slices: one of callbacks, and one of those that rested. */
const sliceMs = 10;

let sliceStart: number | undefined;

/**
 * Lets a long loop give way to other work: `if (pacer.due) await pacer.rest()`. All loops share one slice, since
 * several in a row would otherwise add up to a stall.
 */
export const pacer = {
  get due(): boolean {
    if (sliceStart === undefined) void setImmediate().then(() => (sliceStart = undefined));
    return performance.now() - (sliceStart ??= performance.now()) > sliceMs;
  },
  /** Those that rest together wake in the same turn, so each looks again whether its slice is used up. */
  async rest(): Promise<void> {
    do await setImmediate();
    while (pacer.due);
  },
};

/** For `forEachPaced`, where a visit costs less than a look at the clock. */
export const tinySteps = 4096;

/** Calls `visit` on each item, giving way to other work now and then. It looks at the clock once in `steps` items. */
export async function forEachPaced<T>(items: Iterable<T>, visit: (item: T) => void, steps = 16): Promise<void> {
  let count = 0;
  if (Array.isArray(items)) {
    // Around an `await`, an iterator makes an object for each item.
    for (; count < items.length; count++) {
      if (count % steps === 0 && pacer.due) await pacer.rest();
      visit(items[count] as T);
    }
    return;
  }
  for (const item of items) {
    if (count++ % steps === 0 && pacer.due) await pacer.rest();
    visit(item);
  }
}

/** A long computation that can be run with or without pauses. It yields wherever a pause would do no harm. */
export type Work<T> = Generator<void, T>;

export function atOnce<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

export async function paced<T>(work: Work<T>): Promise<T> {
  for (;;) {
    if (pacer.due) await pacer.rest();
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** The `forEachPaced` of a `Work`. */
export function* eachOf<T>(items: readonly T[], visit: (item: T, index: number) => void): Work<void> {
  for (let index = 0; index < items.length; index++) {
    if (index % 256 === 255) yield;
    visit(items[index] as T, index);
  }
}

/**
 * Works through `pending`, last item first, with at most `width` visits under way. A visit may push more items.
 * After a failure no visit starts, and the error is thrown once those under way have ended.
 */
export function drain<T>(pending: T[], width: number, visit: (item: T) => Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    let running = 0;
    let failure: Error | undefined;
    const ended = (): void => {
      running--;
      fill();
    };
    const failed = (error: Error): void => {
      failure ??= error;
      ended();
    };
    const fill = (): void => {
      while (!failure && running < width && pending.length > 0) {
        running++;
        visit(pending.pop() as T).then(ended, failed);
      }
      if (running > 0) return;
      if (failure) reject(failure);
      else resolve();
    };
    fill();
  });
}

/** Enough file operations at once to keep Node's thread pool busy, and far below any limit on open files. */
export const diskWidth = 32;

/** Like `Promise.all(items.map(...))`, with a bounded number of calls under way. */
export async function mapBounded<T, R>(items: readonly T[], map: (item: T) => Promise<R>): Promise<R[]> {
  const results = new Array<R>(items.length);
  await drain([...items.keys()].reverse(), diskWidth, async (index) => {
    if (pacer.due) await pacer.rest();
    results[index] = await map(items[index] as T);
  });
  return results;
}

/** Rejects as soon as the signal is, for work that cannot be stopped. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Runs an action once requests have paused for `quietMs`, or after `longestMs` if they never do. */
export class Coalescer {
  private quiet: NodeJS.Timeout | undefined;
  private longest: NodeJS.Timeout | undefined;

  constructor(
    private readonly action: () => void,
    private readonly quietMs = 40,
    private readonly longestMs = 1000,
  ) {}

  request(): void {
    this.longest ??= setTimeout(this.run, this.longestMs);
    this.quiet = this.quiet?.refresh() ?? setTimeout(this.run, this.quietMs);
  }

  dispose(): void {
    clearTimeout(this.quiet);
    clearTimeout(this.longest);
    this.quiet = this.longest = undefined;
  }

  private readonly run = (): void => {
    this.dispose();
    this.action();
  };
}
