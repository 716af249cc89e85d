// A program that applies and undoes the mixed change on a small volume, with one more free block each round, until
// that works. It prints the messages of the failures, and throws if one of them leaves a trace.
// Arguments: the volume, and the folder for the store.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { RecordStore } from '../../src/core/changes/journal/recordStore';
import { createEngine, mixedChange } from './engine';
import { readEverything, writeTree } from './files';
import { mixedTree } from './mixedTree';

const [volume, folder] = process.argv.slice(2);
const root = `${volume}/tree`;

async function withGrowingRoom(work) {
  const messages = [];
  const before = readEverything(root);
  for (let room = 0; ; room++) {
    const { bavail, bsize } = fs.statfsSync(volume);
    fs.writeFileSync(`${volume}/ballast`, Buffer.alloc((bavail - room) * bsize));
    const { ok, problems } = await work();
    fs.rmSync(`${volume}/ballast`);
    if (ok) return messages;
    assert.deepEqual(readEverything(root), before, `${room} free blocks: ${JSON.stringify(problems)}`);
    messages.push(...problems.map(({ message }) => message));
  }
}

async function main() {
  writeTree(root, mixedTree);
  const before = readEverything(root);
  const { engine, perform } = createEngine({ store: new RecordStore(folder) });
  const apply = await withGrowingRoom(() => perform(...mixedChange(root)));
  assert.notDeepEqual(readEverything(root), before);
  const undo = await withGrowingRoom(() => engine.reverse('undo'));
  assert.deepEqual(readEverything(root), before);
  console.log(JSON.stringify({ apply, undo }));
}

void main();
