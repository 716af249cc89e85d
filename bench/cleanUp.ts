import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import { row, sample, stall } from './measure';
import { untidyCount } from './trees';

/** Organize Imports on the whole workspace, with TypeScript's server cold. VS Code has nothing to compare it with. */
export async function benchCleanUp(api: RefoldApi): Promise<void> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  const previewed = await sample(() =>
    vscode.commands.executeCommand('refold.cleanUp', { folder, action: 'source.organizeImports' }),
  );
  assert.equal(api.changes.pending?.files.length, untidyCount / 2);
  const applied = await sample(async () => assert.deepEqual(await api.changes.pending?.apply(), { ok: true }));
  assert(!vscode.workspace.textDocuments.some(({ isDirty }) => isDirty));
  const seconds = [previewed, applied].map(({ ms }) => `${(ms / 1000).toFixed(1)} s`);
  row(`Clean Up of ${untidyCount.toLocaleString('en')} files: the preview, and Apply`, seconds.join(', '));
  stall('that preview', previewed);
}
