import * as vscode from 'vscode';
import type { Replacement } from '../../core/edits/replacements';

export function lineEndOf({ eol }: vscode.TextDocument): string {
  return eol === vscode.EndOfLine.CRLF ? '\r\n' : '\n';
}

export function editsOf(document: vscode.TextDocument, replacements: readonly Replacement[]): vscode.TextEdit[] {
  return replacements.map(({ start, end, text }) =>
    vscode.TextEdit.replace(new vscode.Range(document.positionAt(start), document.positionAt(end)), text),
  );
}
