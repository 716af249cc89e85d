import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { needs, withLinksIfAble } from '../support/abilities';
import { readTree } from '../support/files';
import { below, define, files, folderWith, moveByEdit, real } from './editor';

describe('Moving or copying onto itself loses nothing:', () => {
  const tree = {
    'a/only.txt': 'the only copy \xff',
    'a/hidden.o': 'hidden',
    'a/sub/deep': 'deep',
    pointer: { link: 'a/only.txt' },
  };
  const ways = {
    'a move by the editor': moveByEdit,
    'a move by workspace.fs': (from, to) => files.rename(from, to, { overwrite: true }),
    'a copy by workspace.fs': (from, to) => files.copy(from, to, { overwrite: true }),
  };
  async function setUp() {
    const root = folderWith(withLinksIfAble(tree));
    const exclude = ['*.o'];
    const { flat, twin, link, group } = await define({
      flat: { target: root, flatten: true, exclude },
      twin: { target: `${root}/a`, flatten: true },
      link: { target: root, exclude },
      group: { entries: { one: { target: `${root}/a/only.txt` } } },
    });
    const uris = {
      'the real file': real(root, 'a/only.txt'),
      'a floating file': below(flat, 'only.txt'),
      'another floating file': below(twin, 'only.txt'),
      'an ordinary file': below(link, 'a/only.txt'),
      'a symbolic link': below(flat, 'pointer'),
      'a file entry': below(group, 'one'),
      'the real folder': real(root, 'a'),
      'a real subfolder': real(root, 'a/sub/a'),
      'an ordinary folder': below(link, 'a'),
      'an ordinary subfolder': below(link, 'a/sub/a'),
      'a flattened folder': twin,
    };
    return { root, uris, before: readTree(root) };
  }

  const pairs = [
    ['the real file', 'a floating file'],
    ['the real file', 'an ordinary file'],
    ['the real file', 'a file entry'],
    ['a floating file', 'another floating file'],
    ['a floating file', 'an ordinary file'],
    ['a symbolic link', 'a floating file'],
    ['the real folder', 'an ordinary folder'],
    ['the real folder', 'a flattened folder'],
  ].flatMap((pair) => Object.keys(ways).map((way) => [...pair, way]));
  // With a real destination, only the editor's own operations give Refold a say before VS Code deletes it.
  const announced = [
    ['a floating file', 'the real file'],
    ['an ordinary file', 'the real file'],
    ['a symbolic link', 'the real file'],
    ['a file entry', 'the real file'],
    ['an ordinary folder', 'the real folder'],
    ['a flattened folder', 'the real folder'],
    ['an ordinary folder', 'a real subfolder'],
    ['the real folder', 'an ordinary subfolder'],
  ].map((pair) => [...pair, 'a move by the editor']);

  for (const [from, to, way] of [...announced, ...pairs]) {
    it(`${from} onto ${to}, in ${way}`, async function () {
      if (from === 'a symbolic link') needs(this, 'symbolic links');
      const { root, uris, before } = await setUp();
      // It may succeed or be refused; what counts is the disk.
      await Promise.allSettled([ways[way](uris[from], uris[to])]);
      assert.deepEqual(readTree(root), before);
    });
  }

  it('while something else keeps looking at the file', async () => {
    const { root, uris, before } = await setUp();
    let moving = true;
    const look = async () => {
      while (moving) await Promise.allSettled([files.stat(uris['an ordinary file'])]);
    };
    const lookers = [look(), look(), look()];
    await Promise.allSettled([moveByEdit(uris['a floating file'], uris['the real file'])]);
    moving = false;
    await Promise.all(lookers);
    assert.deepEqual(readTree(root), before);
  });

  it('not the unsaved edits of the file either', async () => {
    const { root, uris } = await setUp();
    const editor = await vscode.window.showTextDocument(uris['the real file']);
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), 'typed '));
    await moveByEdit(uris['a floating file'], uris['the real file']);
    assert.match(fs.readFileSync(`${root}/a/only.txt`, 'utf8'), /^typed the only copy/);
  });

  it('and the file can be deleted right afterwards', async () => {
    for (const direction of [
      ['a floating file', 'the real file'],
      ['the real file', 'a floating file'],
    ]) {
      const { root, uris } = await setUp();
      await Promise.allSettled([moveByEdit(uris[direction[0]], uris[direction[1]])]);
      await files.delete(uris['a floating file']);
      assert.ok(!fs.existsSync(`${root}/a/only.txt`));
    }
  });
});
