import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { WorkerPool } from '../../src/core/workers/pool';
import { eventually } from '../support/eventually';
import { tempFolder } from '../support/files';

describe('The pool of workers', () => {
  const job = { module: 'echo' };
  const echo = `exports.start = () => ({ text, gate, exits }) => {
    if (gate) Atomics.store(gate, 0, 1), Atomics.wait(gate, 1, 0);
    if (exits) setTimeout(() => (require('node:fs').writeFileSync(exits, ''), process.exit()));
    return text;
  };`;
  let folder, pool;
  beforeEach(() => {
    folder = tempFolder({ 'echo.js': echo, 'thread.js': fs.readFileSync('dist/workers/thread.js') });
    pool = new WorkerPool(folder);
  });
  afterEach(() => pool.dispose());

  async function assertAnswers(team = pool.team(job)) {
    // Lets the news of a worker's end arrive.
    await setTimeout(300);
    assert.equal(await team.run({ text: 'next' }), 'next');
    team.dispose();
  }

  it('lends no worker that answered a cancelled job just as it was being stopped', async () => {
    const gate = new Int32Array(new SharedArrayBuffer(12));
    const team = pool.team(job);
    const cancelled = assert.rejects(team.run({ text: 'late', gate }));
    await eventually(() => assert.equal(Atomics.load(gate, 0), 1));
    await setImmediate();
    team.dispose();
    Atomics.store(gate, 1, 1);
    Atomics.notify(gate, 1);
    // The host is busy until the answer is there and its time is over. Timers come first.
    Atomics.wait(gate, 2, 0, 400);
    await cancelled;
    await assertAnswers();
  });

  for (const place of ['the pool', 'its team'])
    it(`replaces a worker that has ended while it waited in ${place}`, async () => {
      const team = pool.team(job);
      await team.run({ exits: `${folder}/ended` });
      if (place === 'the pool') team.dispose();
      await eventually(() => fs.statSync(`${folder}/ended`));
      await assertAnswers(place === 'the pool' ? undefined : team);
    });
});
