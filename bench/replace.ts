import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import { mapBounded } from '../src/core/util/async';
import { inTurn, sample, stall, within, type Sample } from './measure';
import { sourceFiles } from './trees';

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
