import assert from 'node:assert/strict';
import fs from 'node:fs';
import { decodeFile } from '../../src/core/changes/text/encodings';
import { acrossLineEnds, sameLines, withLineEnds } from '../../src/core/edits/lines';
import { applyReplacements } from '../../src/core/edits/replacements';
import { RealFiles } from '../../src/core/storage/identity';
import { noEditors } from './engine';

/** Editors that hold their texts as VS Code's do: with one kind of line end, under the name that they were opened by. */
export function fakeEditors(disk, encoding = 'utf8') {
  const documents = [];
  const onDisk = (location) => {
    const file = decodeFile(fs.readFileSync(location), encoding);
    const lineEnd = file.text.split('\r\n').length > file.text.split(/(?<!\r)\n/).length ? '\r\n' : '\n';
    return { text: withLineEnds(file.text, lineEnd), lineEnd, encoding: file.encoding, dirty: false };
  };
  const documentOf = ({ key }) => {
    const all = documents.filter(({ file }) => file.key === key);
    return all.find(({ dirty }) => dirty) ?? all[0];
  };
  const documentAt = async (location) => (await editors.catchUp(), documentOf(await new RealFiles(disk).of(location)));
  const through = (location) => documents.filter(({ way }) => way.has(location));

  const editors = {
    ...noEditors(encoding),
    documents,
    /** With `opaque`, it is a notebook or a custom editor. */
    async open(name, typed = '', opaque = false) {
      const document = { name, ...onDisk((await new RealFiles(disk).of(name)).location), opaque };
      Object.assign(document, { text: withLineEnds(typed, document.lineEnd) + document.text, dirty: typed !== '' });
      documents.push(document);
      await editors.catchUp();
      return document;
    },
    async catchUp() {
      for (const document of documents) {
        const file = await new RealFiles(disk).of(document.name).catch(() => ({ way: [] }));
        Object.assign(document, { file, way: new Set(file.way.map(({ place }) => place)), gone: !file.stat });
      }
    },
    documentOf(file) {
      const document = documentOf(file);
      return document && !document.opaque ? { ...document } : undefined;
    },
    unsaved: () =>
      documents
        .filter(({ dirty }) => dirty)
        .map((document) => ({ ...document, text: document.opaque ? undefined : () => document.text })),
    readings: () => ({
      allUtf8: encoding === 'utf8',
      files: documents.filter(({ dirty }) => dirty).map(({ file }) => file),
    }),
    showsAnythingAt: async (location) => through(location).length > 0,
    async edit(location, expected, replacements) {
      const document = (await documentAt(location)) ?? (await editors.open(location));
      assert.ok(sameLines(document.text, expected));
      const edited = applyReplacements(document.text, acrossLineEnds(replacements, expected, document.text));
      Object.assign(document, { text: withLineEnds(edited, document.lineEnd), dirty: true });
    },
    async markSaved(location) {
      (await documentAt(location)).dirty = false;
    },
    async reload() {
      await editors.catchUp();
      for (const document of documents.filter(({ dirty, file }) => !dirty && file.stat?.type === 'file'))
        Object.assign(document, onDisk(document.file.location));
    },
    async move(from, to) {
      await editors.catchUp();
      const following = through(from);
      await disk.move(from, to);
      for (const document of following)
        document.name = disk.paths.resolve(
          ...((names) => (names ? [to, ...names] : [document.file.location]))(
            disk.paths.below(from, document.file.location),
          ),
        );
      await editors.catchUp();
    },
  };
  return editors;
}
