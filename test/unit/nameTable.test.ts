import assert from 'node:assert/strict';
import fc from 'fast-check';
import { hashOf, KeyTable } from '../../src/core/folders/tree/nameTable';

describe('A key table', () => {
  const keys = Array.from({ length: 60 }, (_, index) => `key${index}`);
  const steps = fc.array(fc.tuple(fc.constantFrom(...keys), fc.constantFrom('set', 'set', 'delete')), {
    maxLength: 200,
    size: 'max',
  });
  const hashes = { 'its own hashes': hashOf, 'hashes that collide at its last slots': (key) => -1 - (key.at(-1) % 3) };

  for (const [title, hash] of Object.entries(hashes)) {
    it(`holds what a Map does, with ${title}`, () =>
      fc.assert(
        fc.property(steps, (all) => {
          const [table, map] = [new KeyTable(({ key }) => key), new Map()];
          for (const [step, [key, deed]] of all.entries()) {
            if (deed === 'set') table.set(key, map.set(key, { key, step }).get(key), hash(key));
            else {
              table.delete(key, hash(key));
              map.delete(key);
            }
          }
          for (const key of keys) assert.equal(table.get(key, hash(key)), map.get(key));
          assert.deepEqual(new Set(table.values.filter(Boolean)), new Set(map.values()));
        }),
        { seed: 15 },
      ));
  }
});
