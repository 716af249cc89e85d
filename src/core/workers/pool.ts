import os from 'node:os';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Request } from './protocol';
import { isAlive, Team } from './team';

/** A worker holds what it has loaded, which for TypeScript is much, so it does not wait long for more work. */
const idleMs = 120_000;
const mostWorkers = 4;

/** The name of a module in `jobs/`, with the types of its `start`. */
export interface JobName<Setup, Input, Output> {
  readonly module: string;
  readonly types?: (setup: Setup, input: Input) => Output;
}

/** The threads for work that would stall the extension host. None runs before it is needed. */
export class WorkerPool {
  /** How many workers one job may keep busy. */
  readonly width = Math.min(os.availableParallelism(), mostWorkers);
  private readonly idle = new Map<Worker, NodeJS.Timeout>();

  /** @param folder Has the bundles of `thread.ts` and of the jobs. */
  constructor(private readonly folder: string) {}

  /** Whether a team could begin without waiting for a worker to start. */
  get isWarm(): boolean {
    return this.idle.size > 0;
  }

  /** The caller disposes the team. The signal ends its work wherever that is. */
  team<Setup, Input, Output>(
    job: JobName<Setup, Input, Output>,
    setup: Setup,
    signal?: AbortSignal,
  ): Team<Input, Output> {
    const start: Request = { type: 'start', module: path.join(this.folder, `${job.module}.js`), setup };
    return new Team({ width: this.width, take: () => this.take(start), keep: (worker) => this.keep(worker) }, signal);
  }

  dispose(): void {
    for (const worker of this.idle.keys()) this.end(worker);
  }

  private take(start: Request): Worker {
    // The one that was used last has the most loaded and compiled.
    const worker = [...this.idle.keys()].findLast(isAlive) ?? this.spawn();
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
    worker.ref();
    worker.postMessage(start);
    return worker;
  }

  private spawn(): Worker {
    const worker = new Worker(path.join(this.folder, 'thread.js'), { execArgv: [] });
    return worker.on('error', () => this.end(worker));
  }

  private keep(worker: Worker): void {
    // Those of a job that was cancelled may come back after the next has started others.
    if (this.idle.size >= 2 * this.width) return this.end(worker);
    worker.postMessage({ type: 'end' } satisfies Request);
    worker.unref();
    this.idle.set(worker, setTimeout(() => this.end(worker), idleMs).unref());
  }

  private end(worker: Worker): void {
    clearTimeout(this.idle.get(worker));
    this.idle.delete(worker);
    void worker.terminate();
  }
}
