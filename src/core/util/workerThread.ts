import { Worker } from 'node:worker_threads';

/** Runs one function on another thread, so that a slow regular expression freezes nothing and can be stopped. */
export class WorkerThread<Input, Output> {
  private worker: Worker | undefined;

  /** @param source JavaScript for a function from `Input` to `Output`. */
  constructor(private readonly source: string) {}

  /** Undefined if it ran out of time, was cancelled or failed. One call at a time. */
  async call(input: Input, patienceMs: number, signal?: AbortSignal): Promise<Output | undefined> {
    const worker = (this.worker ??= await this.start());
    worker.postMessage(input);
    const output = signal?.aborted ? undefined : await answerOf<Output>(worker, patienceMs, signal);
    if (output === undefined) this.dispose();
    return output;
  }

  dispose(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private async start(): Promise<Worker> {
    const program = `
      const { parentPort } = require('node:worker_threads');
      const work = ${this.source};
      parentPort.on('message', (input) => parentPort.postMessage(work(input)));
      parentPort.postMessage('ready');`;
    const worker = new Worker(program, { eval: true, execArgv: [] }).on('error', () => undefined);
    await answerOf(worker, 60_000);
    worker.unref();
    return worker;
  }
}

function answerOf<T>(worker: Worker, patienceMs: number, signal?: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve) => {
    const settle = (answer?: T): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
      worker.off('message', settle).off('exit', giveUp);
      resolve(answer);
    };
    const giveUp = (): void => settle();
    // The extra turn lets in an answer that arrived while this thread was busy.
    const timer = setTimeout(() => setImmediate(giveUp), patienceMs);
    signal?.addEventListener('abort', giveUp);
    worker.on('message', settle).on('exit', giveUp);
  });
}
