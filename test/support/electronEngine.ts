// A program that copies `app.asar`, deletes it and undoes that, with `fs` as Electron has it. Argument: the folder.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import Module from 'node:module';

const [root] = process.argv.slice(2);
const original = { ...fs, promises: fs.promises };
const { _load: load } = Module;
Module._load = (name, ...rest) => (name === 'original-fs' ? original : load(name, ...rest));
process.versions.electron = '37.0.0';
fs.lstat = (location, ...rest) => original.lstat(location.endsWith('.asar') ? root : location, ...rest);

void import('./engine').then(async ({ createEngine, partsIn }) => {
  const { engine, perform } = createEngine();
  const { copy, remove } = partsIn(root);
  const results = [
    await perform(copy('app.asar', 'copy.asar')),
    await perform(remove('app.asar')),
    await engine.reverse('undo'),
  ];
  assert.deepEqual(results, Array(3).fill({ ok: true }));
});
