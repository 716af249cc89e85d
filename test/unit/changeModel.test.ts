import assert from 'node:assert/strict';
import fc from 'fast-check';
import { NodeDisk } from '../../src/core/storage/nodeDisk';
import { assertLawsHold, scenarios } from '../support/changeModel';
import { createEngine, propose } from '../support/engine';
import { fakeEditors } from '../support/fakeEditors';
import { tempFolder } from '../support/files';
import { runsOf } from '../support/runs';

function driverFor(encoding) {
  const disk = new NodeDisk();
  const editors = fakeEditors(disk, encoding);
  const world = createEngine({ disk, editors });
  return {
    encoding,
    folder: tempFolder,
    open: async (location, typed) => (await editors.open(location, typed)).text,
    unsaved: () => Object.fromEntries(editors.unsaved().map(({ file, text }) => [file.location, text()])),
    undo: () => world.engine.reverse('undo'),
    redo: () => world.engine.reverse('redo'),
    async preview(parts) {
      const proposal = await propose(world, parts);
      const ticks = proposal.items.flatMap((item) => item.ticks);
      const active = (kind) => proposal.items.filter((item) => item.kind === kind && proposal.activeCount(item) > 0);
      let owners, record;
      return {
        tick: (index, on) => ticks.length > 0 && proposal.setTicks([ticks[index % ticks.length]], on),
        untick: ({ part, message }) => proposal.setTicks((owners[part] ?? assert.fail(message)).ticks, false),
        texts: async () => Object.fromEntries(active('text').map((item) => [item.location, item.textAfter])),
        async apply() {
          const ticked = await proposal.ticked();
          ({ owners } = ticked);
          return world.engine.perform({ name: 'Test', parts: ticked.parts }, { committed: (id) => (record = id) });
        },
        hasRecord: () => record !== undefined,
        /** What the ticked deletes show. */
        get doomed() {
          const items = active('part').flatMap(({ planned }) => (planned.part.kind === 'delete' ? planned.items : []));
          const texts = items.flatMap(({ bytes }) =>
            bytes ? Buffer.from(bytes).toString('latin1').replaceAll('\0', '') : [],
          );
          return new Set(texts.map((text) => /\[(\d+)\]/.exec(text)[1]));
        },
      };
    },
  };
}

describe('Any change of a tree with links, encodings and unsaved editors, however it is ticked,', () => {
  it('writes what it shows, loses nothing, and is undone and redone whole', async () => {
    const numRuns = runsOf(200);
    let applied = 0;
    await fc.assert(
      fc.asyncProperty(scenarios, fc.constantFrom('utf8', 'windows1252'), async (scenario, encoding) => {
        if (await assertLawsHold(driverFor(encoding), scenario)) applied++;
      }),
      { seed: 15, numRuns },
    );
    assert.ok(applied > numRuns / 2, `Only ${applied} changes did anything.`);
  });
});
