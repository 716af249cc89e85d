import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { decisionsOf, restoreDecisions } from '../../src/core/preview/decisions';
import { PreviewStore } from '../../src/core/preview/previewStore';
import { Proposal } from '../../src/core/preview/proposal';
import { changeOfLines, linesOfChange } from '../../src/core/preview/savedChange';
import { Unticked } from '../../src/core/search/unticked';
import { applyTicked, createEngine, mixedChange, partsIn, propose } from '../support/engine';
import { readTree, tempFolder, writeTree } from '../support/files';
import { mixedTree } from '../support/mixedTree';
import { previewMoves } from '../support/moves';
import { typingIn } from '../support/search';

async function saved(proposal) {
  const folder = tempFolder();
  const store = new PreviewStore(folder);
  const change = await store.saveChange('id', await linesOfChange(proposal.refactoring));
  await store.save('id', { name: 'Test', kind: 'parts', change, decisions: await decisionsOf(proposal) });
  return { folder, store, change: path.join(folder, 'id', change) };
}

async function restored(store) {
  const [world, { lines, decisions }] = [createEngine(), await store.load('id')];
  const proposal = await Proposal.create(await changeOfLines(world, lines));
  const { left } = await restoreDecisions(proposal, decisions, { shorten: String });
  return { proposal, left, apply: () => applyTicked(world, proposal) };
}

describe('A preview that comes back after a reload', () => {
  it('writes what it would have written before, with the same ticks and texts', async () => {
    const results = [];
    for (const reloads of [false, true]) {
      const [root, world] = [tempFolder(mixedTree), createEngine()];
      const proposal = await propose(world, [...mixedChange(root), partsIn(root).create('bytes', Buffer.of(0, 255))]);
      proposal.setTicks(proposal.items.find((item) => item.planned?.part.kind === 'copy').ticks, false);
      proposal.reword(
        proposal.editedFiles.find(({ location }) => location.endsWith('shrinks')),
        0,
        'mine',
      );
      const result = reloads ? (await restored((await saved(proposal)).store)).apply() : applyTicked(world, proposal);
      results.push([await result, readTree(root)]);
    }
    assert.deepEqual(results[1], results[0]);
    assert.deepEqual([results[1][0], results[1][1].shrinks], [{ ok: true }, 'SmineSSSSSSSSS']);
  });

  it('still has references that follow the ticks', async () => {
    const root = tempFolder({ 'a.md': '[b](b.md)', 'b.md': '' });
    const { store } = await saved((await previewMoves(root, { 'a.md': 'x/a.md', 'b.md': 'y/b.md' })).proposal);
    const { proposal, apply } = await restored(store);
    proposal.setTicks(
      proposal.items.find((item) => item.kind === 'part' && item.location.endsWith('a.md')).ticks,
      false,
    );
    assert.deepEqual([await apply(), readTree(root)], [{ ok: true }, { 'a.md': '[b](y/b.md)', 'y/b.md': '' }]);
  });

  it('neither edits nor deletes a file that has changed meanwhile', async () => {
    const root = tempFolder(['edited', 'deleted', 'same']);
    const { text, remove } = partsIn(root);
    const { store } = await saved(
      await propose(createEngine(), [text('edited', 0, 1, '!'), remove('deleted'), text('same', 0, 1, '!')]),
    );
    writeTree(root, { edited: 'EDITED', deleted: 'DELETED' });
    const { proposal, apply } = await restored(store);
    assert.deepEqual(
      [[...proposal.troubled].map(({ problem }) => problem.kind), (await apply()).ok],
      [['stale', 'stale'], false],
    );
    proposal.setTicks(
      [...proposal.troubled].flatMap(({ ticks }) => ticks),
      false,
    );
    assert.deepEqual(
      [await apply(), readTree(root)],
      [{ ok: true }, { edited: 'EDITED', deleted: 'DELETED', same: '!ame' }],
    );
  });

  it('keeps a changed file unticked, and its decisions for when it has its text again', async () => {
    const root = tempFolder(['off', 'mine']);
    const first = await propose(
      createEngine(),
      ['off', 'mine'].map((name) => partsIn(root).text(name, 0, 1, '!')),
    );
    first.setTicks(first.items[0].ticks, false);
    first.reword(first.items[1], 0, '?');
    const { store } = await saved(first);
    writeTree(root, { off: 'changed', mine: 'changed' });
    const { proposal, left } = await restored(store);
    assert.deepEqual(
      proposal.items.map((item) => proposal.activeCount(item)),
      [0, 1],
    );
    writeTree(root, ['off', 'mine']);
    const again = await Proposal.create(await changeOfLines(createEngine(), (await store.load('id')).lines));
    await restoreDecisions(again, await decisionsOf(proposal, left), { shorten: String });
    assert.deepEqual(
      again.items.map(({ textAfter }) => textAfter),
      ['off', '?ine'],
    );
  });

  it('of a search keeps off what was unticked in files that its query left out, changed or not', async () => {
    const root = tempFolder({ same: 'cat cat', changed: 'cat cat', shown: 'cat' });
    const [before, query] = [new Unticked(), { find: 'cat', replace: 'dog' }];
    const type = typingIn(root, createEngine(), { unticked: before });
    const first = await type(query);
    first.setTicks([first.items[0].ticks[0], first.items[1].ticks[0]], false);
    await type(query, { include: 'shown' });
    writeTree(root, { changed: 'a cat cat' });
    const unticked = new Unticked(JSON.parse(JSON.stringify(await before.save())));
    const { items } = await typingIn(root, createEngine(), { unticked })(query);
    assert.deepEqual(
      items.map(({ textAfter }) => textAfter),
      ['a cat cat', 'cat dog', 'dog'],
    );
  });

  it('is refused, with the cause, if it is cut short, damaged or newer; and goes once it is old', async () => {
    const root = tempFolder();
    const { folder, store, change } = await saved(
      await propose(
        createEngine(),
        ['a', 'b'].map((name) => partsIn(root).create(name, '')),
      ),
    );
    fs.writeFileSync(change, fs.readFileSync(change, 'utf8').replace(/.*\n$/, ''));
    await assert.rejects(store.load('id'), /damaged or cut short/);
    for (const [text, cause] of [
      ['{', /damaged/],
      ['null', /damaged/],
      ['{"version":1}', /damaged/],
      ['{"version":2}', /newer Refold/],
    ]) {
      writeTree(folder, { 'id/preview.json': text });
      await assert.rejects(store.load('id'), cause);
    }
    await store.prune();
    assert.deepEqual(fs.readdirSync(folder), ['id']);
    await store.prune(Date.now() + 31 * 86_400_000);
    assert.equal(await store.load('id'), undefined);
  });
});
