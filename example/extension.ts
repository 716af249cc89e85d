import * as vscode from 'vscode';
// In an extension of your own, copy dist/refold.d.ts from Refold and import the types from there.
import type { RefoldApi } from '../src/api';
import { MemoryFiles } from './memoryFiles';

export function activate({ subscriptions }: vscode.ExtensionContext): { heard: string[] } {
  const refold = vscode.extensions.getExtension<RefoldApi>('refold.refold')?.exports;
  if (!refold) throw new Error('Refold is not installed.');
  const files = new MemoryFiles();
  const heard: string[] = [];

  subscriptions.push(
    // Any file system can be a target: { "target": "memory:/notes", "flatten": true }.
    vscode.workspace.registerFileSystemProvider('memory', files, { isCaseSensitive: true }),

    refold.resources.registerHook({
      name: 'Keep licences',
      delete: ({ uri }) => (uri.path.endsWith('/LICENSE') ? { fail: 'a licence must stay.' } : 'pass'),
    }),

    refold.resources.registerProperty({
      id: 'example.lines',
      label: 'Lines',
      type: 'number',
      cost: 'onDemand',
      get: (location) => refold.buffers.use(location, ({ text }) => text.split('\n').length),
    }),

    refold.folders.onDidChange((batch) => {
      batch.walk((uri, delta) => {
        if (uri.path.endsWith('/node_modules')) return false;
        if (delta?.movedFrom) heard.push(`${delta.movedFrom.path} moved to ${uri.path}`);
      });
    }),
  );
  return { heard };
}
