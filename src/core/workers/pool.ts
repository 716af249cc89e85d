import os from 'node:os';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Answer, Request } from './protocol';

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

  /** The caller disposes the team. The signal ends its workers wherever they are. */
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
    const [worker = this.spawn()] = this.idle.keys();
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
    if (this.idle.size >= this.width) return this.end(worker);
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

interface Lender {
  readonly width: number;
  take(): Worker;
  keep(worker: Worker): void;
}

/** The workers on one job. */
export class Team<Input, Output> {
  private readonly free: Worker[] = [];
  private readonly busy = new Set<Worker>();
  private readonly waiting: (() => void)[] = [];
  private readonly ended = new AbortController();
  private readonly abort = (): void => this.dispose();

  constructor(
    private readonly lender: Lender,
    private readonly signal?: AbortSignal,
  ) {
    signal?.addEventListener('abort', this.abort);
  }

  /** Calls may overlap; those beyond the pool's width wait their turn. Rejects once the team has ended. */
  async run(input: Input): Promise<Output> {
    while (this.busy.size >= this.lender.width) await new Promise<void>((wake) => this.waiting.push(wake));
    this.signal?.throwIfAborted();
    this.ended.signal.throwIfAborted();
    const worker = this.free.pop() ?? this.lender.take();
    this.busy.add(worker);
    try {
      const answer = await answerOf(worker, input);
      this.signal?.throwIfAborted();
      this.ended.signal.throwIfAborted();
      this.free.push(worker);
      if ('error' in answer) throw answer.error;
      return answer.output as Output;
    } finally {
      this.busy.delete(worker);
      this.waiting.shift()?.();
    }
  }

  dispose(): void {
    this.signal?.removeEventListener('abort', this.abort);
    this.ended.abort();
    for (const worker of this.free.splice(0)) this.lender.keep(worker);
    for (const worker of this.busy) void worker.terminate();
    this.busy.clear();
    for (const wake of this.waiting.splice(0)) wake();
  }
}

function answerOf(worker: Worker, input: unknown): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const leave = (): unknown => worker.off('message', answered).off('error', failed).off('exit', exited);
    const answered = (answer: Answer): void => (leave(), resolve(answer));
    const failed = (error: Error): void => (leave(), reject(error));
    const exited = (): void => failed(new Error('A worker was stopped.'));
    worker.on('message', answered).on('error', failed).on('exit', exited);
    worker.postMessage({ type: 'input', input } satisfies Request);
  });
}
