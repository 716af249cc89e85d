import assert from 'node:assert/strict';
import fs from 'node:fs';
import { needs } from '../support/abilities';
import { eventually } from '../support/eventually';
import { api, below, bytesOf, flattened, folderWith, ok, openTabs, real, textChange, typedInto } from './editor';

describe('A buffer', () => {
  afterEach(() => assert.deepEqual(api.buffers.all, []));
  const hearing = (buffer) => {
    const heard = new Set();
    buffer.onDidChange((aspects) => aspects.forEach((aspect) => heard.add(aspect)));
    return (...aspects) =>
      eventually(() => aspects.forEach((aspect) => assert.ok(heard.has(aspect), aspect))).then(() => heard.clear());
  };

  it('is one for all names of a file, until the last disconnect, and opens no editor', async function () {
    needs(this, 'symbolic links');
    const { flat, root } = await flattened({ 'a/x.ts': '\ufeffa\r\nb\n', link: { link: 'a/x.ts' } });
    const all = await Promise.all(
      [real(root, 'a/x.ts'), real(root, 'link'), below(flat, 'x.ts')].map((uri) => api.buffers.connect(uri)),
    );
    const [{ text, encoding, lineEnds, languageId, open }] = all;
    assert.deepEqual(
      [new Set(all).size, text, encoding, lineEnds, languageId, open, openTabs()],
      [1, 'a\r\nb\n', 'utf8bom', ['\n', '\r\n'], 'typescript', false, []],
    );
    assert.deepEqual(
      all.map((buffer) => (buffer.disconnect(), api.buffers.all.length)),
      [1, 1, 0],
    );
  });

  it('is released when connecting or using it fails', async () => {
    const root = folderWith({ binary: Buffer.from([1, 0, 0, 1]), text: '' });
    await assert.rejects(api.buffers.connect(real(root, 'binary')), /binary' is a binary file/);
    await assert.rejects(api.buffers.connect(real(root, 'nope')), /does not exist/);
    await assert.rejects(
      api.buffers.use(real(root, 'text'), () => assert.fail('Thrown.')),
      /Thrown/,
    );
  });

  it('tells when the disk has moved on, and makes a change for its old text stale', () =>
    api.buffers.use(real(folderWith({ f: 'old' }), 'f'), async (buffer) => {
      const [heard, { uri, stamp }] = [hearing(buffer), buffer];
      fs.writeFileSync(uri.fsPath, 'new');
      await heard('outOfSync');
      assert.deepEqual(
        [buffer.text, (await api.changes.perform(textChange(uri, 0, 1, 'X', { stamp }))).problems[0].kind],
        ['old', 'stale'],
      );
      await buffer.resynchronize();
      assert.deepEqual(
        [await api.changes.perform(textChange(uri, 0, 1, 'f', { stamp: buffer.stamp })), buffer.text, buffer.outOfSync],
        [ok, 'few', false],
      );
      fs.chmodSync(uri.fsPath, 0o444);
      await heard('readOnly', 'text');
      fs.rmSync(uri.fsPath);
      await heard('deleted');
      assert.deepEqual([buffer.deleted, buffer.text], [true, 'few']);
    }));

  it("becomes the editor's document, and saves and reverts it", () =>
    api.buffers.use(real(folderWith({ f: 'text' }), 'f'), async (buffer) => {
      const heard = hearing(buffer);
      await typedInto(buffer.uri, '1');
      await heard('open', 'dirty', 'text');
      await buffer.save();
      await typedInto(buffer.uri, '2');
      await assert.rejects(buffer.resynchronize(), /unsaved edits/);
      await buffer.revert();
      assert.deepEqual(
        [buffer.text, buffer.dirty, buffer.outOfSync, bytesOf(buffer.uri)],
        ['1text', false, false, '1text'],
      );
    }));

  for (const standing of ['closed', 'open']) {
    it(`changes the encoding of a file that is ${standing}, by reading or by converting`, () =>
      api.buffers.use(real(folderWith({ f: Buffer.from('\xe9', 'latin1') }), 'f'), async (buffer) => {
        const heard = hearing(buffer);
        if (standing === 'open') await typedInto(buffer.uri);
        await assert.rejects(buffer.setEncoding('utf16le', { convert: true }), /converting would lose/);
        await assert.rejects(buffer.setEncoding('klingon'), /no encoding/);
        await buffer.setEncoding('windows1252');
        await heard('encoding');
        await api.changes.perform(textChange(buffer.uri, 1, 0, '€'));
        assert.deepEqual([buffer.text, bytesOf(buffer.uri)], ['é€', '\xe9\x80']);
        await buffer.setEncoding('utf8', { convert: true });
        await eventually(() =>
          assert.deepEqual([buffer.text, buffer.encoding, bytesOf(buffer.uri)], ['é€', 'utf8', '\xc3\xa9\xe2\x82\xac']),
        );
      }));
  }
});
