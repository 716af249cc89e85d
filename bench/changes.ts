import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import type { Change } from '../src/api/changes';
import { mapBounded } from '../src/core/util/async';
import { askDriver } from './driverProtocol';
import { faster, inTurn, row, sample, stall, within, type Sample } from './measure';
import { editedLines, lineLength, rivalRounds, sourceFiles } from './trees';

function changeOf(files: readonly string[]): Change {
  const children = editedLines.map(
    (line) => ({ kind: 'replace', offset: line * lineLength, length: 4, text: 'changed' }) as const,
  );
  return {
    kind: 'composite',
    name: 'Benchmark',
    children: files.map((file) => ({ kind: 'text', uri: vscode.Uri.file(file), edit: { kind: 'multi', children } })),
  };
}

function workspaceEditOf(files: readonly string[], metadata?: vscode.WorkspaceEditEntryMetadata): vscode.WorkspaceEdit {
  const edit = new vscode.WorkspaceEdit();
  for (const file of files)
    for (const line of editedLines)
      edit.replace(vscode.Uri.file(file), new vscode.Range(line, 0, line, 4), 'changed', metadata);
  return edit;
}

function assertChanged(files: readonly string[], changed: boolean): void {
  for (const file of [files[0], files.at(-1)])
    assert.equal(fs.readFileSync(file ?? '', 'utf8').startsWith('changed'), changed);
}

export async function benchApply(api: RefoldApi, data: string, large: boolean): Promise<void> {
  const contenders = (count: number): Record<'apply' | 'undo', () => Promise<Sample>> => {
    const files = sourceFiles(path.join(data, 'sources'), count);
    const change = changeOf(files);
    return {
      apply: () =>
        sample(async () => assert((await api.changes.perform(change)).ok)).finally(() => assertChanged(files, true)),
      undo: () => sample(async () => assert((await api.changes.undo()).ok)).finally(() => assertChanged(files, false)),
    };
  };
  let round = 0;
  const rival = async (): Promise<Sample> => {
    const files = sourceFiles(path.join(data, `rival${round++}`), 1000);
    const edit = workspaceEditOf(files);
    const result = await sample(async () => {
      await vscode.workspace.applyEdit(edit);
      await Promise.all(
        vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty).map(async (each) => each.save()),
      );
    });
    assertChanged(files, true);
    await vscode.commands.executeCommand('workbench.action.closeAllEditors');
    await setTimeout(3000);
    return result;
  };
  if (large) {
    const { apply: small } = await inTurn(3, contenders(1000));
    const { apply, undo } = await inTurn(3, contenders(10_000));
    within('Apply to 10,000 files', apply, '1,000', small, 12);
    stall('applying to and undoing 10,000 files', apply, undo);
  }
  const { apply, undo, own } = await inTurn(rivalRounds, { ...contenders(1000), own: rival });
  faster('Apply 10 edits in each of 1,000 files', apply, 'applyEdit and save', own, 8);
  faster('Undo that', undo, 'applyEdit and save', own, 8);
  stall('applying to and undoing 1,000 files', apply, undo);
}

/** The browser's side is timed by the driver, which looks at the page itself. */
export async function benchPreview(api: RefoldApi, data: string): Promise<void> {
  const ticks: Record<'refold' | 'vscode', number[]> = { refold: [], vscode: [] };
  const files = sourceFiles(path.join(data, 'sources'), 1000);
  let round = 0;
  const discard = (): Promise<void> => (api.changes.pending?.discard(), setTimeout(1000));
  const firstRows = (change: Change): Promise<Sample> =>
    sample(() => Promise.all([api.changes.preview(change), askDriver('rows', 'refold')]), 1500);
  const { single, refold, own } = await inTurn(rivalRounds, {
    single: () => firstRows(changeOf(files.slice(0, 1))).finally(discard),
    async refold() {
      const shown = await firstRows(changeOf(files));
      ticks.refold.push(await askDriver('tick', 'refold'));
      await discard();
      return shown;
    },
    async own() {
      const edit = workspaceEditOf(sourceFiles(path.join(data, `previewed${round++}`), 1000), {
        needsConfirmation: true,
        label: 'Benchmark',
      });
      const shown = await sample(() => (vscode.workspace.applyEdit(edit), askDriver('rows', 'vscode')), 1500);
      ticks.vscode.push(await askDriver('tick', 'vscode'));
      await vscode.commands.executeCommand('refactorPreview.discard');
      await setTimeout(3000);
      return shown;
    },
  });
  const middle = (values: number[]): Sample => ({
    ms: values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN,
    stallMs: 0,
  });
  faster('Preview of that change: first rows', refold, "VS Code's Refactor Preview", own, 5);
  row('The same for one file', `${Math.round(single.ms)} ms`);
  faster('One tick', middle(ticks.refold), "VS Code's Refactor Preview", middle(ticks.vscode), 5);
  stall('previewing 1,000 files', refold);
}

export async function benchReplace(api: RefoldApi, data: string): Promise<void> {
  const folder = path.join(data, 'sources');
  const files = sourceFiles(folder, 10_000);
  const replace = (find: string, matching: number) => async (): Promise<Sample> => {
    const result = await sample(
      () =>
        vscode.commands.executeCommand('refold.replaceInFolder', {
          folder: vscode.Uri.file(folder),
          find,
          replace: 'changed',
        }),
      3000,
    );
    assert.equal(api.changes.pending?.files.length, matching);
    api.changes.pending.discard();
    return result;
  };
  for (const file of files.filter((_, index) => index % 10 === 0)) fs.appendFileSync(file, 'needle\n');
  const { read, few, all } = await inTurn(5, {
    read: () => sample(() => mapBounded(files, (file) => fs.promises.readFile(file, 'utf8'))),
    few: replace('needle', 1000),
    all: replace('word', 10_000),
  });
  within('Replace over 10,000 files, up to the preview: 1,000 matches', few, 'reading them', read, 2);
  within('The same with 100,000 matches, in every file', all, 'reading them', read, 2);
  stall('replacing in 10,000 files', few, all);
}

export async function benchIdle(report: boolean): Promise<RefoldApi> {
  const watches = (): number =>
    fs.readdirSync('/proc/self/fdinfo').reduce((sum, name) => {
      try {
        return sum + (fs.readFileSync(`/proc/self/fdinfo/${name}`, 'utf8').match(/^inotify /gm)?.length ?? 0);
      } catch {
        // It was the descriptor of the listing itself.
        return sum;
      }
    }, 0);
  const api = await vscode.extensions.getExtension<RefoldApi>('refold.refold')?.activate();
  assert(api);
  await api.folders.roots();
  await setTimeout(5000);
  if (report && process.platform === 'linux')
    row('A workspace without Refold entries', `${watches()} watches in the extension host`, 'none', watches() === 0);
  return api;
}
