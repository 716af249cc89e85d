import * as vscode from 'vscode';
import { messageOf, ResourceError } from '../../core/storage/errors';

let channel: vscode.LogOutputChannel | undefined;

/** The "Refold" output channel, made when it is first needed. */
export function log(): vscode.LogOutputChannel {
  return (channel ??= vscode.window.createOutputChannel('Refold', { log: true }));
}

export function logError(error: unknown): void {
  if (error instanceof ResourceError) log().warn(error.message);
  else log().error(error instanceof Error ? error : String(error));
}

/** For work that the user started and that no caller waits for. */
export function showError(error: unknown): void {
  logError(error);
  void vscode.window.showErrorMessage(messageOf(error));
}
