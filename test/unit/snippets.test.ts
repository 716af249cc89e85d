import assert from 'node:assert/strict';
import { piecesOf } from '../../src/core/refactorings/snippets';

describe('A snippet', () => {
  const plainTextOf = (snippet) =>
    piecesOf(snippet)
      .map(({ text }) => text)
      .join('');
  it('becomes the text that it shows at first', () =>
    assert.equal(plainTextOf('f(${1:a ${2:b}}, $2, ${3|x,y|}) {$0\\} \\$ $'), 'f(a b, b, x) {} $ $'));
  it('has the first text of a placeholder wherever its number stands', () =>
    assert.equal(plainTextOf('$1 = ${1:x} + ${1:y}; ${0:end}$0'), 'x = x + x; end'));
  it('is refused if it needs an editor', () => assert.throws(() => plainTextOf('$CLIPBOARD'), /only an editor/));
});
