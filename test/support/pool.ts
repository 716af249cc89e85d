import path from 'node:path';
import { WorkerPool } from '../../src/core/workers/pool';

/** On the bundles that the runner has built. */
export const pool = new WorkerPool(path.resolve('dist/workers'));
