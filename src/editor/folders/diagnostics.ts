import { findNodeAtLocation } from 'jsonc-parser';
import * as vscode from 'vscode';
import type { FileProblem } from '../../core/folders/definition/checkFoldersFile';
import { parseJsonTree } from '../../core/folders/definition/parseFoldersFile';
import { targetProblemOf } from '../../core/folders/tree/shownFolder';
import { Coalescer } from '../../core/util/async';
import type { Project } from './project';
import type { Workspace } from './workspace';

/** More would only slow the Problems view down. */
const mostPerFile = 200;

/** Shows what is wrong with each folders file, and with each entry's target, at its place in the file. */
export function registerDiagnostics(workspace: Workspace): vscode.Disposable[] {
  const collection = vscode.languages.createDiagnosticCollection('refold');
  const update = new Coalescer(() => {
    collection.clear();
    for (const project of workspace.projects) collection.set(project.store.uri, diagnosticsOf(project));
  });
  return [
    collection,
    update,
    workspace.onDidChangeState(() => update.request()),
    workspace.onDidChange(
      ({ parts }) =>
        parts.some(({ deltas }) => deltas.some(({ member }) => member.kind === 'entry')) && update.request(),
    ),
  ];
}

function diagnosticsOf(project: Project): vscode.Diagnostic[] {
  const { text, problems, usable } = project.reading;
  return [...problems, ...(usable ? entryProblems(project) : [])]
    .slice(0, mostPerFile)
    .map(({ severity, message, offset, length }) => {
      const range = new vscode.Range(positionIn(text, offset), positionIn(text, offset + length));
      const diagnostic = new vscode.Diagnostic(
        range,
        message,
        vscode.DiagnosticSeverity[severity === 'error' ? 'Error' : 'Warning'],
      );
      diagnostic.source = 'Refold';
      return diagnostic;
    });
}

function entryProblems({ tree, reading }: Project): FileProblem[] {
  const root = parseJsonTree(reading.text);
  return tree.entries.flatMap((entry): FileProblem[] => {
    const idleFlatten = entry.settings.target === undefined && entry.settings.flatten;
    const message = idleFlatten
      ? 'A virtual folder cannot be flattened. Flatten the links in it.'
      : targetProblemOf(entry);
    const node = message && root && findNodeAtLocation(root, [...entry.jsonPath, idleFlatten ? 'flatten' : 'target']);
    return node ? [{ severity: 'warning', message, offset: node.offset, length: node.length }] : [];
  });
}

function positionIn(text: string, offset: number): vscode.Position {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return new vscode.Position(lines.length - 1, lines.at(-1)?.length ?? 0);
}
