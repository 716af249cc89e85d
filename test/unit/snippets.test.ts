import assert from 'node:assert/strict';
import { piecesOf } from '../../src/core/refactorings/snippets';

describe('A snippet', () => {
  const plainTextOf = (snippet) =>
    piecesOf(snippet)
      .map(({ text }) => text)
      .join('');
  it('becomes the text that it shows at first', () =>
    assert.equal(plainTextOf('f(${1:a ${2:b}}, $2, ${3|x,y|}) {$0\\} \\$ $'), 'f(a b, b, x) {} $ $'));
  it('is refused if it needs an editor', () => assert.throws(() => plainTextOf('$CLIPBOARD'), /only an editor/));
});
