import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { LocalHistory } from '../../src/core/changes/journal/history';
import { RecordStore } from '../../src/core/changes/journal/recordStore';
import { needs } from '../support/abilities';
import { createEngine } from '../support/engine';
import { readEverything, readTree, tempFolder } from '../support/files';

/** The fixture's records as a store of today, about files in `root`. It follows docs/storage.md, not the code. */
function storeOf(fixture, root) {
  const start = Date.now() - 1000;
  const recent = (id) => (id === '0' ? id : String(start + Number(id)));
  const inRoot = (_, names) => JSON.stringify(path.join(root, names));
  const records = fs.readdirSync(fixture).map((name) => {
    const whole = fs.readFileSync(`${fixture}/${name}`);
    const [line, version, length] = /^refold-record (\d+) (\d+) .*\n/.exec(whole.toString('latin1'));
    const end = line.length + Number(length);
    const header = Buffer.from(
      whole
        .subarray(line.length, end)
        .toString()
        .replace(/"\/workspace([^"]*)"/g, inRoot),
    );
    const first = `refold-record ${version} ${header.length} ${createHash('sha256').update(header).digest('hex')}\n`;
    return [
      `records/${name
        .split('.')
        .map((field, index) => (index === 0 || index === 3 ? recent(field) : field))
        .join('.')}`,
      Buffer.concat([Buffer.from(first), header, whole.subarray(end)]),
    ];
  });
  return new RecordStore(tempFolder(Object.fromEntries(records)));
}

describe('A record of version 1', () => {
  const setUp = () => {
    const root = tempFolder({ edited: 'new\r\n', made: 'made', to: 'moved', tool: '#!' });
    fs.chmodSync(`${root}/tool`, 0o755);
    return { root, ...createEngine({ store: storeOf('test/fixtures/record-v1', root) }) };
  };

  it('is undone and redone', async function () {
    needs(this, 'symbolic links', 'POSIX modes');
    const { root, engine } = setUp();
    const after = readEverything(root);
    assert.deepEqual(await engine.reverse('undo'), { ok: true });
    assert.deepEqual(
      [readTree(root), fs.statSync(`${root}/tool`).mode & 0o777],
      [
        { edited: 'old\r\n', 'gone/file': 'only copy', 'gone/link': { link: 'file' }, from: 'moved', tool: '#!' },
        0o644,
      ],
    );
    assert.deepEqual([await engine.reverse('redo'), readEverything(root)], [{ ok: true }, after]);
  });

  it('gives its files to the local history', async () => {
    const { root, store, disk } = setUp();
    const history = new LocalHistory(store, disk.paths);
    const [{ time, content }] = await history.statesOf(path.join(root, 'gone', 'file'));
    assert.equal(Buffer.from((await history.read([{ time, content }]))[0]).toString(), 'only copy');
  });

  it("holds an editor's unsaved text exactly", async () => {
    const { store } = setUp();
    const { operations } = await (await store.open((await store.list())[0])).whole();
    assert.deepEqual(operations[0].before, { text: 'é\ud800', dirty: true, bytes: Buffer.from('disk') });
  });
});

describe('A record of version 2', () => {
  const setUp = () => {
    const root = tempFolder({ a: 'A', b: 'B', settled: 'old', edited: 'old' });
    return { root, ...createEngine({ store: storeOf('test/fixtures/record-v2', root) }) };
  };

  it('is redone, with what its undo had found settled, and undone again', async () => {
    const { root, engine } = setUp();
    const before = readTree(root);
    assert.deepEqual(
      [await engine.reverse('redo'), readTree(root)],
      [{ ok: true }, { a: 'B', b: 'A', settled: 'new', edited: 'new' }],
    );
    assert.deepEqual([await engine.reverse('undo'), readTree(root)], [{ ok: true }, before]);
  });

  it('holds its barriers, and the unsaved text that followed a move', async () => {
    const { root, store } = setUp();
    const { barriers, carried } = await (await store.open((await store.list())[1])).whole();
    assert.deepEqual([barriers, carried], [[2, 3], [{ location: path.join(root, 'b'), text: 'typed A' }]]);
  });
});
