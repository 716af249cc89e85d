// What each worker of the pool runs.
import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import { present } from '../util/collections';
import type { Answer, JobModule, Request } from './protocol';

const port = present(parentPort ?? undefined);
const load = createRequire(__filename) as (module: string) => JobModule;
let job: JobModule | undefined;
let work: ((input: unknown) => unknown) | undefined;

async function answer(input: unknown): Promise<void> {
  port.postMessage('begun' satisfies Answer);
  try {
    const output = await present(work)(input);
    port.postMessage({ output } satisfies Answer, job?.handedOver?.(output));
  } catch (error) {
    port.postMessage({ error: error instanceof Error ? error : new Error(String(error)) } satisfies Answer);
  }
}

port.on('message', (request: Request) => {
  if (request.type === 'input') void answer(request.input);
  else work = request.type === 'start' ? (job = load(request.module)).start(request.setup) : undefined;
});
