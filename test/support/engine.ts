import fs from 'node:fs';
import path from 'node:path';
import { Draft } from '../../src/core/changes/draft/draft';
import { ChangeEngine } from '../../src/core/changes/engine';
import { RecordStore } from '../../src/core/changes/journal/recordStore';
import { Proposal } from '../../src/core/preview/proposal';
import { addAuthored } from '../../src/core/refactorings/authoredChange';
import { localDisk } from '../../src/core/storage/windowsDisk';
import { tempFolder } from './files';

// For the programs that must alter `fs` before any of the engine is loaded.
export { RecordStore };

/** A world in which no editor is open. What editors do is tested in the real VS Code. */
export const noEditors = (encoding = 'utf8') => ({
  catchUp: async () => {},
  documentOf: () => undefined,
  unsaved: () => [],
  showsAnythingAt: async () => false,
  readings: () => ({ allUtf8: encoding === 'utf8', files: [] }),
  isLocked: () => false,
  encodingFor: () => encoding,
  guessEncoding: async () => undefined,
  reload: async () => {},
  aroundMove: (_from, _to, move) => move(),
  trash: async () => false,
});

export function createEngine(overrides = {}) {
  const host = {
    disk: localDisk(),
    editors: noEditors(),
    scope: () => ['test'],
    ...overrides,
    store: overrides.store ?? new RecordStore(tempFolder()),
  };
  const engine = new ChangeEngine(host);
  const recoveries = [];
  engine.onDidRecover((recovery) => recoveries.push(recovery));
  return { ...host, engine, recoveries, perform: (...parts) => engine.perform(authorOf(parts)) };
}

/** An edit without a `base` is taken as the API takes it. */
export const authorOf = (parts) => async (draft) => {
  await (parts.some(({ base }) => base) ? draft.addAll(parts) : addAuthored(draft, parts));
  return { name: 'Test' };
};

/** @param fill Adds to a draft; or is a list of parts. */
export async function propose(world, fill) {
  const draft = await Draft.open(world);
  await (Array.isArray(fill) ? authorOf(fill) : fill)(draft);
  return Proposal.create({ name: 'Test', draft });
}

export async function applyTicked(world, proposal) {
  return world.engine.perform({ name: 'Test', parts: (await proposal.ticked()).parts });
}

/** Builders of parts, with paths relative to a root. */
export const partsIn = (root) => ({
  text: (name, offset, length, text) => ({
    kind: 'text',
    location: path.join(root, name),
    steps: [{ edit: { kind: 'replace', offset, length, text } }],
  }),
  create: (name, contents) => ({ kind: 'create', location: path.join(root, name), contents }),
  remove: (name) => ({ kind: 'delete', location: path.join(root, name) }),
  move: (from, to) => ({ kind: 'move', from: path.join(root, from), to: path.join(root, to) }),
  copy: (from, to) => ({ kind: 'copy', from: path.join(root, from), to: path.join(root, to) }),
});

/** A change of `mixedTree` with every kind of part. */
export function mixedChange(root) {
  const { text, create, remove, move, copy } = partsIn(root);
  return [
    text('a', 0, 1, 'longer'),
    ...[move('a', 't'), move('b', 'a'), move('t', 'b')],
    copy('dir', 'new/place/dir'),
    remove('gone'),
    create('gone', 'now a file'),
    move('dir', 'renamed'),
    text(fs.existsSync(path.join(root, 'dir/link')) ? 'renamed/link' : 'renamed/x', 10, 10, 'edited'),
    text('shrinks', 1, 90, 's'),
    text('a', 4, 0, '!'),
  ];
}
