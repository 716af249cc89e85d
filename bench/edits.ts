import * as vscode from 'vscode';
import type { Change } from '../src/api/changes';
import { editedLines, lineLength } from './trees';

// The same ten edits a file, for Refold and for VS Code.

export function changeOf(files: readonly string[]): Change {
  const children = editedLines.map(
    (line) => ({ kind: 'replace', offset: line * lineLength, length: 4, text: 'changed' }) as const,
  );
  return {
    kind: 'composite',
    name: 'Benchmark',
    children: files.map((file) => ({ kind: 'text', uri: vscode.Uri.file(file), edit: { kind: 'multi', children } })),
  };
}

export function workspaceEditOf(
  files: readonly string[],
  metadata?: vscode.WorkspaceEditEntryMetadata,
): vscode.WorkspaceEdit {
  const edit = new vscode.WorkspaceEdit();
  for (const file of files)
    for (const line of editedLines)
      edit.replace(vscode.Uri.file(file), new vscode.Range(line, 0, line, 4), 'changed', metadata);
  return edit;
}
