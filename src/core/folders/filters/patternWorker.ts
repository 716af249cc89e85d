import { limits } from '../../limits';
import { Queue } from '../../util/async';
import type { JobName, WorkerPool } from '../../workers/pool';

const job: JobName<RegExp, readonly string[], boolean[]> = { module: 'filterPatterns' };

/** Tries the regular expressions of filters, and gives up on those that take too long. */
export class PatternWorker {
  private readonly queue = new Queue();
  private readonly tooSlow = new Set<string>();

  constructor(
    private readonly pool: WorkerPool,
    private readonly patienceMs: number = limits.filterPatternMs,
  ) {}

  /** Whether each text matches; undefined if the pattern ran out of time, now or before. */
  test(pattern: RegExp, texts: readonly string[]): Promise<boolean[] | undefined> {
    return this.queue.run(async () => {
      if (this.tooSlow.has(String(pattern))) return undefined;
      const team = this.pool.team(job, pattern);
      const result = await team.runWithin(this.patienceMs, texts).finally(() => team.dispose());
      if (!result) this.tooSlow.add(String(pattern));
      return result;
    });
  }

  /** Gives the patterns that ran out of time another chance. */
  forgive(): void {
    this.tooSlow.clear();
  }
}
