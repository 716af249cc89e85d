import path from 'node:path';
import { WorkerPool } from '../../src/core/workers/pool';

/** On the bundles that the runner has built. */
export const pool = new WorkerPool(path.resolve('dist/workers'));

/** A scan leaves its folders to these workers from the first, and does not read on while they start. */
export const asIfWarm = (own = pool) => ({ width: own.width, team: own.team.bind(own), isWarm: true });
