import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import { askDriver } from './driverProtocol';
import { inTurn, sample, stall, within, type Sample } from './measure';

/** What the user sees of Flatten Folder, which starts from the Explorer. */
export async function benchView(api: RefoldApi, data: string): Promise<void> {
  const firstRows = (files: number) => async (): Promise<Sample> => {
    await vscode.commands.executeCommand('workbench.view.explorer');
    await setTimeout(500);
    let ms = NaN;
    const { stallMs } = await sample(async () => {
      const drawn = askDriver('files');
      await vscode.commands.executeCommand('refold.flattenFolder', vscode.Uri.file(path.join(data, `flat${files}`)));
      ms = await drawn;
    });
    for (const { uri } of await api.folders.roots()) await api.folders.removeEntry(uri);
    await api.folders.refresh();
    await setTimeout(1000);
    return { ms, stallMs };
  };
  const { many, few } = await inTurn(3, { many: firstRows(12_000), few: firstRows(10) });
  within('Flatten Folder of 12,000 files, to the first rows of the view', many, 'of 10 files', few, 2);
  stall('the first rows of the view', many);
}
