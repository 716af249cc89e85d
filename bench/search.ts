import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import { present } from '../src/core/util/collections';
import { askDriver } from './driverProtocol';
import { inTurn, median, memoryUsed, row, sample, stall, within, type Sample } from './measure';

const queries = {
  'a literal': { find: 'spawnSync', regex: false },
  'another literal': { find: 'readdirSync', regex: false },
  'a regular expression': { find: '\\w+\\.readdirSync\\(', regex: true },
};

/** Its time, and the files that it names, one a line. */
async function run(program: string, args: readonly string[]): Promise<Sample & { files: number }> {
  const start = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  let files = 0;
  child.stdout.on('data', (chunk: Buffer) => (files += chunk.filter((byte) => byte === 0x0a).length));
  await once(child, 'close');
  return { ms: performance.now() - start, stallMs: 0, files };
}

function ownRipgrep(): string {
  const modules = path.join(vscode.env.appRoot, 'node_modules/@vscode');
  const places = [`ripgrep-universal/bin/${process.platform}-${process.arch}/rg`, 'ripgrep/bin/rg'];
  return present(places.map((place) => path.join(modules, place)).find((file) => fs.existsSync(file)));
}

/** @param packages Installed packages, which are the tree that is searched. */
export async function benchSearch(api: RefoldApi, packages: string, astGrep: string): Promise<void> {
  const sizes = fs
    .readdirSync(packages, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => fs.statSync(path.join(entry.parentPath, entry.name)).size);
  row(
    'The tree that is searched',
    `${sizes.length.toLocaleString('en')} files, ${Math.round(sizes.reduce((a, b) => a + b) / 1e6)} MB`,
  );
  const open = (query: object): Thenable<unknown> =>
    vscode.commands.executeCommand('refold.replaceInFolder', {
      folder: vscode.Uri.file(packages),
      replace: 'changed',
      useExcludeSettings: false,
      ...query,
    });
  const inNewTab = (query: object, counts: number[]) => async (): Promise<Sample> => {
    const result = await sample(() => open(query), 1000);
    counts.push(present(api.changes.pending).files.length);
    api.changes.pending?.discard();
    return result;
  };

  const held = (): number => memoryUsed().heapUsed + memoryUsed().arrayBuffers;
  const before = held();
  await open({ find: 'nowhere at all 0123' });
  row('What the host holds for a search of it without a match', `${Math.round((held() - before) / 1e6)} MB`);
  api.changes.pending?.discard();

  for (const [name, query] of Object.entries(queries)) {
    const [counts, firsts]: [number[], number[]] = [[], []];
    const flags = [
      '--no-config',
      '--no-ignore',
      '--hidden',
      '--follow',
      '--ignore-case',
      '--count-matches',
      ...(query.regex ? [] : ['--fixed-strings']),
    ];
    const onKey = (question: 'key' | 'otherKey') => async (): Promise<Sample> => {
      await open(query);
      const asked = askDriver(question);
      const { stallMs } = await sample(() => asked);
      if (question === 'otherKey') firsts.push(await askDriver('firstMatches'));
      api.changes.pending?.discard();
      return { ms: await asked, stallMs };
    };
    const { rival, newTab, key, otherKey } = await inTurn(7, {
      rival: () =>
        run(ownRipgrep(), [...flags, query.find, packages]).then((result) => (counts.push(result.files), result)),
      newTab: inNewTab(query, counts),
      key: onKey('key'),
      otherKey: onKey('otherKey'),
    });
    // ripgrep counts a file once for each of its names.
    assert(Math.min(...counts) > 0.9 * Math.max(...counts));
    within(
      `Replace ${name} in ${Math.min(...counts)} files, up to the preview in a new tab`,
      newTab,
      'ripgrep',
      rival,
      3,
    );
    within('The same, on a key that adds a letter', key, 'ripgrep', rival, 1.5);
    within('The same, on a key that replaces one', otherKey, 'ripgrep', rival, 1.5);
    within('The same, until the first matches', { ms: median(firsts), stallMs: 0 }, 'ripgrep', rival, 1);
    stall('the same', newTab, key, otherKey);
  }

  const find = 'fs.readdirSync($$$ARGS)';
  const { rival, own } = await inTurn(3, {
    rival: () =>
      run(astGrep, [
        'run',
        '-p',
        find,
        '-l',
        'js',
        '--no-ignore',
        'vcs',
        '--no-ignore',
        'parent',
        '--no-ignore',
        'hidden',
        '--json=stream',
        packages,
      ]),
    own: inNewTab({ find, replace: 'list($$$ARGS)', structural: true, language: 'js' }, []),
  });
  within('A structural replace, up to the preview in a new tab', own, 'ast-grep', rival, 4);
  stall('the same', own);
}
