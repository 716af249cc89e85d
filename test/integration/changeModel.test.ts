import assert from 'node:assert/strict';
import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import * as vscode from 'vscode';
import { assertLawsHold, scenarios } from '../support/changeModel';
import { runsOf } from '../support/runs';
import { api, composite, folderWith, openTabs, real, run, typedInto, withSetting } from './editor';

function toChange({ kind, location, steps, contents, from, to }) {
  return from ? { kind, from: real(from), to: real(to) } : { kind, uri: real(location), contents, ...steps?.[0] };
}

const unsavedDocuments = () => vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty);

const driverFor = (encoding) => ({
  encoding,
  folder: () => folderWith({}),
  open: async (location, typed) => (await typedInto(real(location), typed)).getText(),
  unsaved: () =>
    Object.fromEntries(unsavedDocuments().map((each) => [fs.realpathSync(each.uri.fsPath), each.getText()])),
  undo: () => api.changes.undo(),
  redo: () => api.changes.redo(),
  async preview(parts) {
    const preview = await api.changes.preview(composite(...parts.map(toChange)));
    const { files } = preview;
    return {
      tick: (index, on) => files.length > 0 && preview.setEnabled(files[index % files.length], on),
      // A problem may name a file inside a folder, or a folder above a file, that the preview lists.
      untick: ({ uri }) =>
        files
          .filter(({ path }) => uri.path.startsWith(path) || path.startsWith(uri.path))
          .forEach((file) => preview.setEnabled(file, false)),
      async texts() {
        const texts = await Promise.all(
          preview.files.map((file) =>
            preview.textAfter(file).then(
              (text) => [[file.fsPath, text]],
              () => [],
            ),
          ),
        );
        return Object.fromEntries(texts.flat());
      },
      apply: () => preview.apply(),
      hasRecord: (before, after) => !isDeepStrictEqual(before, after),
    };
  },
});

async function closeEverything() {
  api.changes.pending?.discard();
  for (const document of unsavedDocuments()) {
    await vscode.window.showTextDocument(document);
    await run('workbench.action.revertAndCloseActiveEditor');
  }
  // The tab of the last preview stays, since the next one is quicker in it.
  await vscode.window.tabGroups.close(openTabs().filter(({ input }) => input?.uri));
}

describe('Any change of a tree with links, encodings and unsaved editors, however it is ticked,', function () {
  this.timeout(0);
  for (const [seed, encoding] of ['utf8', 'windows1252'].entries()) {
    it(`writes what it shows, loses nothing, and is undone and redone whole, in ${encoding}`, () =>
      withSetting('files.encoding', encoding, async () => {
        let applied = 0;
        await fc.assert(
          fc.asyncProperty(scenarios, async (scenario) => {
            if (await assertLawsHold(driverFor(encoding), scenario).finally(closeEverything)) applied++;
          }),
          { seed, numRuns: runsOf(10), endOnFailure: true },
        );
        assert.ok(applied > 2, `Only ${applied} changes did anything.`);
      }));
  }
});
