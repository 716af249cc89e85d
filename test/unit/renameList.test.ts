import assert from 'node:assert/strict';
import { readRenameList } from '../../src/core/refactorings/renameList';
import { Paths } from '../../src/core/storage/paths';

describe('A backslash in a list of files to rename', () => {
  const destination = (platform, base, file, line) =>
    readRenameList(new Paths(platform), base, [file], line).moves.map(({ to }) => to);

  it('is part of the name on Linux', () =>
    assert.deepEqual(destination('linux', '/r', '/r/my\\x2ddisk.mount', 'new/my\\x2ddisk.service'), [
      '/r/new/my\\x2ddisk.service',
    ]));

  it('parts folders on Windows', () =>
    assert.deepEqual(destination('win32', 'C:\\r', 'C:\\r\\a', 'new/deep\\b'), ['C:\\r\\new\\deep\\b']));
});
