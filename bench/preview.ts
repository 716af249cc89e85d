import assert from 'node:assert/strict';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import { askDriver } from './driverProtocol';
import { changeOf, workspaceEditOf } from './edits';
import { faster, inTurn, median, row, sample, stall, type Sample } from './measure';
import { rivalRounds, sourceFiles } from './trees';

const rivalName = "VS Code's Refactor Preview";

/** The browser's side is timed by the driver, which looks at the page itself. */
export async function benchPreview(api: RefoldApi, data: string): Promise<void> {
  const times: Record<'wholeNew' | 'wholeOpen' | 'tick' | 'hunk' | 'rivalTick', number[]> = {
    wholeNew: [],
    wholeOpen: [],
    tick: [],
    hunk: [],
    rivalTick: [],
  };
  const files = sourceFiles(path.join(data, 'sources'), 1000);
  const change = changeOf(files);
  let round = 0;
  const discard = (): Promise<void> => (api.changes.pending?.discard(), setTimeout(1000));
  const firstRows = async (wholeTimes: number[]): Promise<Sample> => {
    const start = performance.now();
    const shown = untilRows();
    await api.changes.preview(change);
    wholeTimes.push(performance.now() - start);
    return shown;
  };

  const { empty, newTab, openTab, rival } = await inTurn(rivalRounds, {
    empty: emptyWebview,
    async newTab() {
      const shown = await firstRows(times.wholeNew);
      times.tick.push(await askDriver('tick'));
      await setTimeout(500);
      times.hunk.push(await askDriver('hunk'));
      await discard();
      return shown;
    },
    async openTab() {
      assert((await (await api.changes.preview(changeOf(files.slice(0, 1)))).apply()).ok);
      assert((await api.changes.undo()).ok);
      await setTimeout(1000);
      return firstRows(times.wholeOpen).finally(discard);
    },
    async rival() {
      const own = sourceFiles(path.join(data, `previewed${round++}`), 1000);
      const edit = workspaceEditOf(own, { needsConfirmation: true, label: 'Benchmark' });
      const shown = untilRows();
      void vscode.workspace.applyEdit(edit);
      await shown;
      times.rivalTick.push(await askDriver('rivalTick'));
      await vscode.commands.executeCommand('refactorPreview.discard');
      await setTimeout(3000);
      return shown;
    },
  });
  const middle = (values: number[]): Sample => ({ ms: median(values), stallMs: 0 });
  const beside = (own: Sample, name: string, other: Sample): string =>
    `${Math.round(own.ms)} ms; ${name} ${Math.round(other.ms)} ms: ${(own.ms / other.ms).toFixed(1)}x the time`;
  row(
    'Preview of that change: first rows, in a new tab',
    beside(newTab, 'the floor, a webview with one static line,', empty),
  );
  row('The same', beside(newTab, rivalName, rival));
  row('The same, until all is checked', `${Math.round(median(times.wholeNew))} ms`);
  faster('First rows in the tab of the last refactoring', openTab, rivalName, rival, 5);
  row('The same, until all is checked', `${Math.round(median(times.wholeOpen))} ms`);
  row('One tick', beside(middle(times.tick), 'the floor, one frame,', { ms: 1000 / 60, stallMs: 0 }));
  row('The same', beside(middle(times.tick), rivalName, middle(times.rivalTick)));
  row('The same, until its hunk is redrawn', `${Math.round(median(times.hunk))} ms`);
  stall('previewing 1,000 files', newTab, openTab);
}

/** From now until the page shows a changed line. */
export async function untilRows(): Promise<Sample> {
  const asked = askDriver('rows');
  const { stallMs } = await sample(() => asked, 1500);
  return { ms: await asked, stallMs };
}

/** The least that any preview in a new tab can take. */
async function emptyWebview(): Promise<Sample> {
  const shown = untilRows();
  const panel = vscode.window.createWebviewPanel('bench', 'Empty', vscode.ViewColumn.Active, { enableScripts: true });
  panel.webview.html = '<p class="line added">changed</p>';
  await shown;
  panel.dispose();
  await setTimeout(1000);
  return shown;
}
