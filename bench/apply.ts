import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import { changeOf, workspaceEditOf } from './edits';
import { faster, inTurn, sample, stall, within, type Sample } from './measure';
import { rivalRounds, sourceFiles } from './trees';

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
    return result;
  };
  if (large) {
    const { apply: small } = await inTurn(3, contenders(1000));
    const { apply, undo } = await inTurn(3, contenders(10_000));
    within('Apply to 10,000 files', apply, '1,000', small, 12);
    stall('applying to and undoing 10,000 files', apply, undo);
  }
  const { apply, undo, own } = await inTurn(rivalRounds, { ...contenders(1000), own: rival });
  faster('Apply 10 edits in each of 1,000 files', apply, 'applyEdit and save', own, 20);
  faster('Undo that', undo, 'applyEdit and save', own, 20);
  stall('applying to and undoing 1,000 files', apply, undo);
}
