// A program that applies or undoes the mixed change, and kills itself at the n-th call that writes.
// Arguments: the tree, the store, `apply`, `undo` or `recover`, and n. With n = `hang` it stops midway and waits,
// and with `done` it dies just before it marks the change as done.
// The action `alternate` applies and undoes until the program is killed.
import fs from 'node:fs';
import { limits } from '../../src/core/limits';

// The process before it is known to be dead.
Object.assign(limits, { lockExpiryMs: 0 });
const [root, store, action, fatal] = process.argv.slice(2);
let calls = 0;
function count(owner, name, tear = undefined) {
  const real = owner[name];
  owner[name] = (...args) => {
    if (++calls === 12 && fatal === 'hang') {
      console.log('hanging');
      return new Promise(() => setInterval(() => {}, 1000));
    }
    const marksDone = name === 'rename' && args[1].endsWith('.done');
    if (fatal === 'done' ? !marksDone : calls !== Number(fatal)) return real(...args);
    tear?.(...args);
    if (process.platform !== 'win32') process.kill(process.pid, 'SIGKILL');
    // Under Wine, a process that kills itself can hang for good. This one asks for it, and stands still.
    fs.writeSync(1, 'kill me');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  };
}
for (const name of ['rename', 'unlink', 'rmdir', 'mkdir', 'symlink', 'chmod', 'rm', 'open']) count(fs.promises, name);
count(fs, 'ftruncate');
count(fs, 'fchmod');
const { write } = fs;
count(fs, 'write', (file, bytes, offset, length, position) => fs.writeSync(file, bytes, offset, length >> 1, position));
Object.getOwnPropertySymbols(write).forEach((symbol) => (fs.write[symbol] = write[symbol]));

void import('./engine').then(async ({ createEngine, mixedChange, RecordStore }) => {
  // Only once it writes, however slow the machine, so that the kills fall into changes.
  const around = (_, write) => (action === 'alternate' && console.log('writing'), write());
  const { engine, perform } = createEngine({ store: new RecordStore(store), around });
  while (action === 'alternate') {
    const { ok } = await ((await engine.next('undo')) ? engine.reverse('undo') : perform(...mixedChange(root)));
    if (!ok) process.exit(1);
  }
  const result = await (action === 'apply'
    ? perform(...mixedChange(root))
    : action === 'undo'
      ? engine.reverse('undo')
      : engine.recover());
  await engine.flushed;
  console.log(JSON.stringify({ ...result, calls }));
});
