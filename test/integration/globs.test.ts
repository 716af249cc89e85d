import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as vscode from 'vscode';
import { compileEditorGlob } from '../../src/core/folders/filters/glob';
import { flattened, names, withSetting } from './editor';

describe("The globs of VS Code's settings", () => {
  it('hide in a flattened folder what they name, and no more', () =>
    withSetting('files.exclude', { '**/*(1).*': true }, async () => {
      const { flat } = await flattened(['.env', 'a/photo.png', 'a/photo (1).png']);
      assert.deepEqual(await names(flat), ['.env', 'photo.png']);
    }));

  it('match what they match in the editor', () => {
    const literals = ['a', '1', '2', '.', '(1)', '(a|1)', '+', '@', '!', '$', '#', '1..2'];
    // In the editor, a negated class at the start of a name also matches the slash before it.
    const wild = ['*', '?', '[a1]', '1[!a]', '[1-2]', '{a,1}', '{a}', '{1..2}', '{a,}'];
    const segment = (parts) =>
      fc
        .array(fc.constantFrom(...parts), { minLength: 1, maxLength: 3 })
        .map((all) => all.join(''))
        .filter((text) => !/^\.+$|\*\*|^(\{a,\}|\.)+$/.test(text));
    const glob = segment([...literals, ...wild, ...wild]).map((name) => `**/${name}`);
    let matches = 0;
    fc.assert(
      fc.property(glob, fc.array(segment(literals), { minLength: 40, maxLength: 40 }), (pattern, files) => {
        const own = compileEditorGlob(pattern, false, true);
        const inEditor = (name) =>
          vscode.languages.match({ pattern }, { uri: vscode.Uri.file(`/d/${name}`), languageId: 'plaintext' }) > 0;
        const expected = files.filter(inEditor);
        matches += expected.length;
        assert.deepEqual(
          files.filter((name) => own('d/', name, false)),
          expected,
        );
      }),
      { seed: 1, numRuns: 1000 },
    );
    assert.ok(matches > 500);
  });
});
