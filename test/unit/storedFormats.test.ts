import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { LocalHistory } from '../../src/core/changes/journal/history';
import { RecordStore } from '../../src/core/changes/journal/recordStore';
import { createEngine } from '../support/engine';
import { readTree, tempFolder } from '../support/files';

/** The fixture's records as a store of today, about files in `root`. It follows docs/storage.md, not the code. */
function storeOf(fixture, root) {
  const records = fs.readdirSync(fixture).map((name) => {
    const whole = fs.readFileSync(`${fixture}/${name}`);
    const [line, version, length] = /^refold-record (\d+) (\d+) .*\n/.exec(whole.toString('latin1'));
    const end = line.length + Number(length);
    const header = Buffer.from(whole.subarray(line.length, end).toString().replaceAll('/workspace', root));
    const first = `refold-record ${version} ${header.length} ${createHash('sha256').update(header).digest('hex')}\n`;
    return [
      `records/${name.replace(/^\d+/, (id) => String(Date.now() - 1000 + Number(id)))}`,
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

  it('is undone', async () => {
    const { root, engine } = setUp();
    assert.deepEqual(await engine.reverse('undo'), { ok: true });
    assert.deepEqual(
      [readTree(root), fs.statSync(`${root}/tool`).mode & 0o777],
      [
        { edited: 'old\r\n', 'gone/file': 'only copy', 'gone/link': { link: 'file' }, from: 'moved', tool: '#!' },
        0o644,
      ],
    );
  });

  it('gives its files to the local history', async () => {
    const { root, store, disk } = setUp();
    const history = new LocalHistory(store, disk.paths);
    const [{ time, content }] = await history.statesOf(`${root}/gone/file`);
    assert.equal(Buffer.from((await history.read([{ time, content }]))[0]).toString(), 'only copy');
  });

  it("holds an editor's unsaved text exactly", async () => {
    const { store } = setUp();
    const { operations } = await (await store.open((await store.list())[0])).whole();
    assert.deepEqual(operations[0].before, { text: 'é\ud800', dirty: true, bytes: Buffer.from('disk') });
  });
});
