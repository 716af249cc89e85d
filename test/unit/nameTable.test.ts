import assert from 'node:assert/strict';
import fc from 'fast-check';
import { NameTable } from '../../src/core/folders/tree/nameTable';
import { foldName } from '../../src/core/storage/paths';

describe('A name table', () => {
  // The last is the Kelvin sign, which folds to ASCII.
  const stems = ['key', 'KEY', 'k[', 'k{', '\u00e9', 'E\u0301', 'e\u0301', '\u212aEY'];
  const names = stems.flatMap((stem) => Array.from({ length: 8 }, (_, index) => stem + index));
  const steps = fc.array(fc.tuple(fc.constantFrom(...names), fc.constantFrom('set', 'set', 'delete')), {
    maxLength: 200,
    size: 'max',
  });
  const hashes = {
    'its own hashes': () => undefined,
    'hashes that collide at its last slots': (name) => 2 ** 30 - 1 - (name.at(-1) % 3),
  };

  for (const [title, hash] of Object.entries(hashes)) {
    it(`holds what a Map of folded names does, with ${title}`, () =>
      fc.assert(
        fc.property(steps, fc.boolean(), (all, ignoreCase) => {
          const [table, map] = [new NameTable(ignoreCase), new Map()];
          const key = (name) => foldName(name, ignoreCase);
          for (const [step, [name, deed]] of all.entries()) {
            if (deed === 'set') table.set(map.set(key(name), { name, step }).get(key(name)), hash(name));
            else {
              table.delete(name, hash(name));
              map.delete(key(name));
            }
          }
          for (const name of names) assert.equal(table.get(name, hash(name)), map.get(key(name)));
          assert.deepEqual(new Set(table.values.filter(Boolean)), new Set(map.values()));
        }),
        { seed: 15 },
      ));
  }
});
