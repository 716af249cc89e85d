import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import { faster, inTurn, memoryUsed, row, sample, stall, within, type Sample } from './measure';
import { ignoreRules } from './trees';

async function bareWalk(folder: string, found: string[] = []): Promise<string[]> {
  const entries = await fs.promises.readdir(folder, { withFileTypes: true });
  await Promise.all(
    entries.map(async (entry) =>
      entry.isDirectory() ? bareWalk(`${folder}/${entry.name}`, found) : found.push(`${folder}/${entry.name}`),
    ),
  );
  return found;
}

/** Counts calls to Node's `readdir`, which Refold shares this process with. */
async function countingReads(work: () => Promise<unknown>): Promise<number> {
  const { readdir } = fs;
  let reads = 0;
  Object.assign(fs, { readdir: (...args: Parameters<typeof readdir>) => (reads++, readdir(...args)) });
  await work().finally(() => Object.assign(fs, { readdir }));
  return reads;
}

export async function benchListing(api: RefoldApi, data: string, large: boolean): Promise<void> {
  const [home] = vscode.workspace.workspaceFolders ?? [];
  assert(home);
  const withEntry = async <T>(files: number, work: (uri: vscode.Uri) => Promise<T>): Promise<T> => {
    const uri = await api.folders.addEntry(home.uri, 'flat', {
      target: path.join(data, `flat${files}`),
      flatten: true,
    });
    // The editor reacts to the new folders file, on the same cores. Nothing is scanned before it is asked for.
    assert.equal(await countingReads(() => setTimeout(700)), 0);
    // Refresh drops the names that the entry had, so that the next listing is a first one again.
    return work(uri).finally(() =>
      api.folders
        .removeEntry(uri)
        .then(() => api.folders.refresh())
        .then(() => setTimeout(500)),
    );
  };
  const list = async (uri: vscode.Uri, files: number): Promise<void> =>
    assert.equal((await vscode.workspace.fs.readDirectory(uri)).length, files);
  const firstListing = (files: number) => (): Promise<Sample> =>
    withEntry(files, (uri) => sample(() => list(uri, files), files / 80));

  const tree = path.join(data, 'flat100000');
  // The first rounds after a start are those that users get.
  const { own, walk, search } = await inTurn(3, {
    walk: () => sample(() => bareWalk(tree)),
    own: firstListing(100_000),
    search: () =>
      sample(
        async () =>
          assert.equal(
            (await vscode.workspace.findFiles(new vscode.RelativePattern(tree, '**'), null)).length,
            100_000,
          ),
        1000,
      ),
  });
  within('First listing of 100,000 files', own, 'a bare walk', walk, 1.5);
  faster('The same', own, 'findFiles', search, 8);

  const ignoreFile = path.join(tree, '.gitignore');
  const ruled = await inTurn(3, {
    without: firstListing(100_000),
    withRules: () => {
      fs.writeFileSync(ignoreFile, ignoreRules);
      return firstListing(100_000)().finally(() => fs.rmSync(ignoreFile));
    },
  });
  within('The same, under 50 ignore rules', ruled.withRules, 'none', ruled.without, 1.5);

  let reads = 0;
  const addOne = (files: number) => (): Promise<Sample> =>
    withEntry(files, async (uri) => {
      await list(uri, files);
      await setTimeout(1500);
      const added = Array.from({ length: 20 }, (_, index) =>
        path.join(data, `flat${files}/package0/area${index % 10}/module1/added${index}`),
      );
      const start = performance.eventLoopUtilization();
      const { stallMs } = await sample(async () => {
        const count = await countingReads(async () => {
          for (const file of added) {
            const heard = new Promise<void>((resolve) => void (listener = api.folders.onDidChange(() => resolve())));
            fs.writeFileSync(file, '');
            await heard.finally(() => void listener?.dispose());
          }
        });
        reads = Math.max(reads, count / added.length);
      }, 0);
      const busy = performance.eventLoopUtilization(start).active;
      for (const file of added) fs.rmSync(file);
      return { ms: busy / added.length, stallMs };
    });
  let listener: vscode.Disposable | undefined;
  const added = await inTurn(3, { big: addOne(100_000), small: addOne(1000) });
  within('One file added to 100,000: busy time of the host', added.big, 'added to 1,000', added.small, 2);
  row('The same', `${reads} folder read`, 'no rescan', reads <= 1);
  stall('listing 100,000 files, and adding one', own, added.big);
  if (!large) return;

  const { longWalk, million } = await inTurn(3, {
    longWalk: () => sample(() => bareWalk(path.join(data, 'flat1000000'))),
    million: firstListing(1_000_000),
  });
  within('First listing of 1,000,000 files', million, '100,000', own, 12);
  row('The bare walk at these sizes', `${(longWalk.ms / walk.ms).toFixed(1)}x the time`);
  stall('listing 1,000,000 files', million);
  const before = memoryUsed().heapUsed;
  const bytes = await withEntry(1_000_000, (uri) =>
    list(uri, 1_000_000)
      .then(() => setTimeout(15_000))
      .then(() => (memoryUsed().heapUsed - before) / 1_000_000),
  );
  row('Heap for 1,000,000 files, watches included', `${Math.round(bytes)} bytes a file`, 'under 400', bytes < 400);
}
