import type { Worker } from 'node:worker_threads';
import type { Answer, Request } from './protocol';

/** A worker whose job has ended may take this long to finish its input, which costs less than starting another. */
const graceMs = 250;

export interface Lender {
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
  /** Set once the busy workers are told to stop. An answer that was on its way still comes. */
  private overdue = false;
  private readonly abort = (): void => this.dispose();

  constructor(
    private readonly lender: Lender,
    private readonly signal?: AbortSignal,
  ) {
    signal?.addEventListener('abort', this.abort);
  }

  /** Calls may overlap; those beyond the pool's width wait their turn. Rejects if the team ends first. */
  async run(input: Input): Promise<Output> {
    return (await this.runWithin(undefined, input)) as Output;
  }

  /** Undefined if the work takes longer. The start of a worker does not count. */
  async runWithin(patienceMs: number | undefined, input: Input): Promise<Output | undefined> {
    while (this.busy.size >= this.lender.width && !this.ended.signal.aborted)
      await new Promise<void>((wake) => this.waiting.push(wake));
    this.assertRunning();
    const worker = this.takeFree() ?? this.lender.take();
    this.busy.add(worker);
    try {
      const answer = await answerOf(worker, input, patienceMs).finally(() => this.busy.delete(worker));
      if (!answer || this.overdue) void worker.terminate();
      else if (this.ended.signal.aborted) this.lender.keep(worker);
      else this.free.push(worker);
      if (answer && 'error' in answer) throw answer.error;
      return answer?.output as Output | undefined;
    } finally {
      this.waiting.shift()?.();
      this.assertRunning();
    }
  }

  dispose(): void {
    this.signal?.removeEventListener('abort', this.abort);
    this.ended.abort();
    for (const worker of this.free.splice(0)) this.lender.keep(worker);
    for (const wake of this.waiting.splice(0)) wake();
    if (this.busy.size > 0) setTimeout(() => this.stopBusy(), graceMs);
  }

  private stopBusy(): void {
    this.overdue = true;
    for (const worker of this.busy) void worker.terminate();
  }

  private takeFree(): Worker | undefined {
    const worker = this.free.pop();
    return worker && !isAlive(worker) ? this.takeFree() : worker;
  }

  private assertRunning(): void {
    this.signal?.throwIfAborted();
    this.ended.signal.throwIfAborted();
  }
}

/** One that has ended takes messages without a word, and never answers. */
export function isAlive(worker: Worker): boolean {
  return worker.threadId !== -1;
}

function answerOf(
  worker: Worker,
  input: unknown,
  patienceMs: number | undefined,
): Promise<Exclude<Answer, 'begun'> | undefined> {
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout | undefined;
    const leave = (): void => {
      clearTimeout(timer);
      worker.off('message', answered).off('error', failed).off('exit', exited);
    };
    const answered = (answer: Answer): void => {
      if (answer !== 'begun') return (leave(), resolve(answer));
      // The extra turn lets in an answer that arrived while this thread was busy.
      if (patienceMs !== undefined)
        timer = setTimeout(() => setImmediate(() => (leave(), resolve(undefined))), patienceMs);
    };
    const failed = (error: Error): void => (leave(), reject(error));
    const exited = (): void => failed(new Error('A worker was stopped. Try again.'));
    worker.on('message', answered).on('error', failed).on('exit', exited);
    worker.postMessage({ type: 'input', input } satisfies Request);
  });
}
