import { limits } from '../../limits';
import { Queue } from '../../util/async';
import { WorkerThread } from '../../util/workerThread';

/** Tries the regular expressions of filters, and gives up on those that take too long. */
export class PatternWorker {
  private readonly queue = new Queue();
  private readonly tooSlow = new Set<string>();
  private readonly thread = new WorkerThread<[RegExp, readonly string[]], boolean[]>(
    '([pattern, texts]) => texts.map((text) => pattern.test(text))',
  );

  constructor(private readonly patienceMs: number = limits.filterPatternMs) {}

  /** Whether each text matches; undefined if the pattern ran out of time, now or before. */
  test(pattern: RegExp, texts: readonly string[]): Promise<boolean[] | undefined> {
    return this.queue.run(async () => {
      const result = this.tooSlow.has(String(pattern))
        ? undefined
        : await this.thread.call([pattern, texts], this.patienceMs);
      if (!result) this.tooSlow.add(String(pattern));
      return result;
    });
  }

  /** Gives the patterns that ran out of time another chance. */
  forgive(): void {
    this.tooSlow.clear();
  }

  dispose(): void {
    this.thread.dispose();
  }
}
