// A program that applies the mixed change as a user who is not root, and prints the result.
// Arguments: the tree, the store, and optionally either a folder that turns read-only once the journal is written, or
// the number of the write that fills the disk.
import fs from 'node:fs';

const [root, folder, fault] = process.argv.slice(2);
if (process.getuid() === 0) process.setuid(fs.statSync(root).uid);

// As on a real disk, the write that fills it is cut short, and only the next one fails.
const { write } = fs;
let untilFull = parseInt(fault);
fs.write = (file, bytes, offset, length, position, done) => {
  if (--untilFull === -1) done(Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' }));
  else write(file, bytes, offset, untilFull === 0 ? length >> 1 : length, position, done);
};
for (const symbol of Object.getOwnPropertySymbols(write)) fs.write[symbol] = write[symbol];

void import('./engine').then(async ({ createEngine, mixedChange, RecordStore }) => {
  const store = new RecordStore(folder);
  const writeRecord = store.write.bind(store);
  store.write = (...args) => writeRecord(...args).finally(() => fault.startsWith('/') && fs.chmodSync(fault, 0o555));
  console.log(JSON.stringify(await createEngine({ store }).perform(...mixedChange(root))));
});
