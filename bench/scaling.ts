import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import type { Change, Preview } from '../src/api/changes';
import { Draft } from '../src/core/changes/draft/draft';
import type { World } from '../src/core/changes/editors';
import { ChangeEngine } from '../src/core/changes/engine';
import { LocalHistory } from '../src/core/changes/journal/history';
import { RecordStore } from '../src/core/changes/journal/recordStore';
import type { Part } from '../src/core/changes/parts';
import { assertOk } from '../src/core/changes/problems';
import { writePatch } from '../src/core/patches/patchWriter';
import { addRestore } from '../src/core/refactorings/restore';
import { NodeDisk } from '../src/core/storage/nodeDisk';
import { present } from '../src/core/util/collections';
import { inTurn, sample, stall, within, type Sample } from './measure';

/** Sets its files up in an empty folder, and times only the work itself. */
type Path = (api: RefoldApi, folder: string, size: number) => Promise<Sample>;

const rounds = 3;
const ticksTimed = 200;

const numbers = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

function write(folder: string, name: string, content: string | Uint8Array): vscode.Uri {
  const file = path.join(folder, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
  return vscode.Uri.file(file);
}

async function untilPreview(api: RefoldApi, folder: string, patch: string): Promise<Sample> {
  const timed = await sample(
    () => vscode.commands.executeCommand('refold.applyPatch', { patch, root: vscode.Uri.file(folder) }),
    1500,
  );
  present(api.changes.pending).discard();
  return timed;
}

const appliedHunks: Path = (api, folder, size) => {
  const entry = (index: number, version: string): string[] => [
    `"node_modules/p${index}": {`,
    '"dev": true,',
    '"license": "MIT",',
    '"optional": true,',
    `"version": "${version}",`,
    '"engines": {',
    '"node": ">=8"',
    '}',
    '},',
  ];
  write(
    folder,
    'lock',
    numbers(size)
      .flatMap((index) => entry(index, `2.${index}`))
      .join('\n'),
  );
  const hunks = numbers(size).map((index) => {
    const [old, fresh] = ['1', '2'].map((major) => entry(index, `${major}.${index}`).slice(1, 8)) as [
      string[],
      string[],
    ];
    const lines = old.flatMap((line, at) => (line === fresh[at] ? ` ${line}` : [`-${line}`, `+${fresh[at]}`]));
    return `@@ -${index * 9 + 2},7 +${index * 9 + 2},7 @@\n${lines.join('\n')}\n`;
  });
  return untilPreview(api, folder, `--- a/lock\n+++ b/lock\n${hunks.join('')}`);
};

const renames: Path = (api, folder, size) => {
  const sections = numbers(size).map((index) => {
    const [from, to] = ['old', 'new'].map((each) => `${each}/${index % 100}/f${index}`) as [string, string];
    write(folder, from, 'text');
    return `diff --git a/${from} b/${to}\nsimilarity index 100%\nrename from ${from}\nrename to ${to}\n`;
  });
  return untilPreview(api, folder, sections.join(''));
};

/** Its command asks which files, so this runs what the command runs, on a store of its own. */
const restore: Path = async (_, folder, size) => {
  const [world, tree] = [worldWithoutEditors(), path.join(folder, 'tree')];
  const store = new RecordStore(path.join(folder, 'store'));
  const engine = new ChangeEngine({ ...world, store, scope: () => ['bench'] });
  for (const index of numbers(size)) write(tree, `${index % 100}/f${index}`, `text ${index}`);
  assertOk(await engine.perform({ name: 'Delete', parts: [{ kind: 'delete', location: tree }] }));
  const history = new LocalHistory(store, world.disk.paths);
  return sample(async () => {
    const states = await history.deletedBelow(tree);
    assert.equal(states.length, size);
    assertOk(await engine.perform((draft) => addRestore(draft, history, states).then(() => ({ name: 'Restore' }))));
  });
};

/** The same goes for this button. */
const copyAsPatch: Path = (_, folder, size) => {
  const parts = numbers(size).flatMap((index): Part[] => [
    { kind: 'move', from: write(folder, `d${index}/f${index}`, 'text').fsPath, to: path.join(folder, `f${index}`) },
    { kind: 'delete', location: path.join(folder, `d${index}`) },
  ]);
  return sample(async () => {
    const draft = await Draft.open(worldWithoutEditors());
    await draft.addAll(parts);
    assert.deepEqual((await draft.plan()).problems, []);
    await writePatch(draft.world.disk.paths, await draft.effects(), folder);
  });
};

const movesWithEdits: Path = (api, folder, size) => {
  const edit = new vscode.WorkspaceEdit();
  const files = numbers(size).map((index) => write(folder, `${index % 100}/f${index}`, 'text'));
  for (const file of files) edit.renameFile(file, file.with({ path: `${file.path}.moved` }));
  for (const file of files) edit.insert(file, new vscode.Position(0, 0), '!');
  return sample(() => api.changes.fromWorkspaceEdit(edit));
};

const textParts: Path = async (api, folder, size) => {
  const uri = write(folder, 'f', 'word and more\n'.repeat(size));
  const children = numbers(size).map((index): Change => ({
    kind: 'text',
    uri,
    edit: { kind: 'replace', offset: index * 15, length: 4, text: 'other' },
  }));
  return sample(async () => assert((await (await api.changes.preview({ kind: 'composite', children })).apply()).ok));
};

const ticks: Path = async (api, folder, size) => {
  const uri = write(folder, 'f', 'word and more\n'.repeat(size));
  const children = numbers(size).map(
    (index) => ({ kind: 'replace', offset: index * 14, length: 4, text: 'other' }) as const,
  );
  const preview: Preview = await api.changes.preview({ kind: 'text', uri, edit: { kind: 'multi', children } });
  // The preview looks at its files once more after it shows.
  await setTimeout(3000);
  const { ms, stallMs } = await sample(async () => {
    for (const index of numbers(ticksTimed)) {
      preview.setEnabled(uri, false, index * 7);
      await setImmediate();
    }
  });
  preview.discard();
  return { ms: ms / ticksTimed, stallMs };
};

const invalidBytes: Path = (api, folder, size) => {
  const line = Buffer.from("un caf\xe9, s'il vous pla\xeet, et puis un autre\n", 'latin1');
  const uri = write(folder, 'f', Buffer.alloc(size * 1024 * 1024, line));
  const edit = { kind: 'insert', offset: line.length * size * 20_000, text: 'new ' } as const;
  return sample(async () => assert((await api.changes.perform({ kind: 'text', uri, edit })).ok));
};

const paths: [work: string, size: number, Path][] = [
  ['A patch of # hunks to a lock file that has it already, up to the preview', 1000, appliedHunks],
  ['A patch of # renames, up to the preview', 1000, renames],
  ['Restoring # deleted files', 1000, restore],
  ['Copy as Patch of a flatten of # folders', 1000, copyAsPatch],
  ['A WorkspaceEdit with # moved and edited files', 500, movesWithEdits],
  ['# text parts on one file, previewed and applied', 1000, textParts],
  ['One tick in a file with # edits', 10_000, ticks],
  ['One edit in a Latin-1 file of # MB that is read as UTF-8', 2, invalidBytes],
];

/** Each path at one size and at ten times that, in turn. */
export async function benchScaling(api: RefoldApi, data: string): Promise<void> {
  for (const [work, size, run] of paths) {
    const at = (own: number) => async (): Promise<Sample> => {
      const folder = fs.mkdtempSync(path.join(data, 'scaling-'));
      return run(api, folder, own).finally(() => fs.promises.rm(folder, { recursive: true }));
    };
    const { small, large } = await inTurn(rounds, { small: at(size), large: at(size * 10) });
    const title = work.replace('#', (size * 10).toLocaleString('en'));
    within(title, large, 'a tenth of that', small, 12);
    stall('the same', small, large);
  }
}

function worldWithoutEditors(): World {
  const never = (): never => assert.fail('No editor is open.');
  const none = (): Promise<undefined> => Promise.resolve(undefined);
  const no = (): Promise<boolean> => Promise.resolve(false);
  return {
    disk: new NodeDisk(),
    editors: {
      ...{ catchUp: none, reload: none, guessEncoding: none, showsAnythingAt: no, trash: no },
      ...{ edit: never, save: never, markSaved: never, move: never },
      aroundMove: (_from, _to, move) => move(),
      documentOf: () => undefined,
      readings: () => ({ allUtf8: true, files: [] }),
      unsaved: () => [],
      isLocked: () => false,
      encodingFor: () => 'utf8',
    },
  };
}
