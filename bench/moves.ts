import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import { present } from '../src/core/util/collections';
import { inTurn, row, sample, stall, within, type Sample } from './measure';
import { writeHeaders } from './trees';

/** Prints how long the project takes to load, once TypeScript itself has. */
const loadProject = `
  const ts = require(process.argv[1]);
  const start = performance.now();
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile('tsconfig.json', {}, ts.sys);
  ts.createProgram(fileNames, options);
  console.log(performance.now() - start);`;

/** In a workspace that holds two copies of Refold's own source. */
export async function benchMoves(api: RefoldApi, typescript: string): Promise<void> {
  const root = present(vscode.workspace.workspaceFolders?.[0]).uri.fsPath;
  const files = fs
    .readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.tsx?$/.test(name))
    .sort();
  const moves = Array.from({ length: 30 }, (_, index) => ({
    from: vscode.Uri.file(path.join(root, present(files[Math.floor((index * files.length) / 30)]))),
    to: vscode.Uri.file(path.join(root, 'moved', `file${index}.ts`)),
  }));
  const move = async (): Promise<Sample> => {
    const result = await sample(() => vscode.commands.executeCommand('refold.moveFiles', { moves }), 1000);
    assert(present(api.changes.pending).files.length > 100);
    api.changes.pending?.discard();
    return result;
  };
  const load = async (): Promise<Sample> => {
    const { stdout } = await promisify(execFile)(process.execPath, ['-e', loadProject, typescript], { cwd: root });
    return { ms: Number(stdout), stallMs: 0 };
  };
  const { first } = await inTurn(1, { first: move });
  const { again, rival } = await inTurn(5, { again: move, rival: load });
  within(
    `30 moves in ${files.length} TypeScript files, up to the preview: the first time`,
    first,
    'TypeScript loads them in',
    rival,
    2,
  );
  within('The same, with the workers running', again, 'TypeScript loads them in', rival, 2);
  stall('finding references', first, again);
}

const flattenedFiles = 10_000;

/** @param root An empty folder. */
export async function benchFlattenOnDisk(api: RefoldApi, root: string): Promise<void> {
  writeHeaders(root, flattenedFiles);
  await vscode.commands.executeCommand('refold.flattenFolder', vscode.Uri.file(root));
  const flat = present((await api.folders.roots())[0]).uri;
  await vscode.workspace.fs.readDirectory(flat);
  const { preview, apply, undo } = await inTurn(1, {
    preview: () => sample(() => vscode.commands.executeCommand('refold.flattenOnDisk', flat), 3000),
    apply: () => sample(async () => assert.deepEqual(await api.changes.pending?.apply(), { ok: true }), 3000),
    undo: () => sample(async () => assert.deepEqual(await api.changes.undo(), { ok: true }), 3000),
  });
  const seconds = [preview, apply, undo].map(({ ms }) => `${(ms / 1000).toFixed(1)} s`).join(', ');
  row(`Flatten on Disk of ${flattenedFiles.toLocaleString('en')} C files: preview, Apply, Undo`, seconds);
  stall('its preview', preview);
  stall('its Apply and Undo', apply, undo);
}
