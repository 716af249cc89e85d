// What each worker of the pool runs.
import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import { present } from '../util/collections';
import type { Answer, Job, Request } from './protocol';

const port = present(parentPort ?? undefined);
const load = createRequire(__filename) as (module: string) => { start: Job<unknown, unknown, unknown> };
let work: ((input: unknown) => unknown) | undefined;

async function answer(input: unknown): Promise<Answer> {
  port.postMessage('begun' satisfies Answer);
  try {
    return { output: await present(work)(input) };
  } catch (error) {
    return { error: error instanceof Error ? error : new Error(String(error)) };
  }
}

port.on('message', (request: Request) => {
  if (request.type === 'input') void answer(request.input).then((result) => port.postMessage(result));
  else work = request.type === 'start' ? load(request.module).start(request.setup) : undefined;
});
