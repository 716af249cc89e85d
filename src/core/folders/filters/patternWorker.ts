import { Worker } from 'node:worker_threads';
import { limits } from '../../limits';
import { Queue } from '../../util/async';

const program = `
  const { parentPort } = require('node:worker_threads');
  parentPort.on('message', ({ pattern, texts }) => parentPort.postMessage(texts.map((text) => pattern.test(text))));
  parentPort.postMessage([]);
`;

/** Tries regular expressions on another thread, so that a slow one freezes nothing and can be stopped. */
export class PatternWorker {
  private readonly queue = new Queue();
  private readonly tooSlow = new Set<string>();
  private worker: Worker | undefined;

  constructor(private readonly patienceMs: number = limits.filterPatternMs) {}

  /** Whether each text matches; undefined if the pattern ran out of time, now or before. */
  test(pattern: RegExp, texts: readonly string[]): Promise<boolean[] | undefined> {
    return this.queue.run(async () => {
      if (this.tooSlow.has(String(pattern))) return undefined;
      const worker = (this.worker ??= await start());
      worker.postMessage({ pattern, texts });
      const result = await answerOf(worker, this.patienceMs);
      if (!result) {
        this.tooSlow.add(String(pattern));
        this.dispose();
      }
      return result;
    });
  }

  /** Gives the patterns that ran out of time another chance. */
  forgive(): void {
    this.tooSlow.clear();
  }

  dispose(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}

async function start(): Promise<Worker> {
  const worker = new Worker(program, { eval: true, execArgv: [] });
  // A failure shows as an answer that does not come.
  worker.on('error', () => undefined);
  await answerOf(worker, 60_000);
  worker.unref();
  return worker;
}

function answerOf(worker: Worker, patienceMs: number): Promise<boolean[] | undefined> {
  return new Promise((resolve) => {
    // The extra turn lets in an answer that arrived while this thread was busy.
    const timer = setTimeout(() => setImmediate(() => resolve(undefined)), patienceMs);
    worker.once('message', (result: boolean[]) => {
      clearTimeout(timer);
      resolve(result);
    });
  });
}
