import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { RefoldApi } from '../src/api';
import { row } from './measure';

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
