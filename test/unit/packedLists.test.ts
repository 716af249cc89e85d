import assert from 'node:assert/strict';
import fc from 'fast-check';
import { packLists, unpackLists } from '../../src/core/workers/packedLists';

describe('Packed lists', () => {
  it('come back from a message as they were, with empty texts and halves of a surrogate pair', () => {
    const text = fc.string({ unit: fc.constantFrom('a', '/', '\0', 'é', '\ud83d', '\ude00'), maxLength: 20 });
    fc.assert(
      fc.property(fc.array(fc.array(text)), (lists) =>
        assert.deepEqual(unpackLists(structuredClone(packLists(lists))), lists),
      ),
      { seed: 15 },
    );
  });
});
