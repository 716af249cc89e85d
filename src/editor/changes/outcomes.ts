import * as vscode from 'vscode';
import type { Outcome } from '../../api/changes';
import type { Problem, Result } from '../../core/changes/problems';
import type { Disk } from '../../core/storage/disk';
import { counted, listed } from '../../core/util/words';
import { log } from '../platform/log';
import { uriOfLocation } from '../platform/uris';

export function toOutcome(result: Result): Outcome {
  if (result.ok) return { ok: true };
  return {
    ok: false,
    problems: result.problems.map(({ kind, message, location }) => ({
      kind,
      message,
      uri: location === undefined ? undefined : uriOfLocation(location),
    })),
  };
}

/** The files to offer Make Writable for. */
export function readOnlyFiles(problems: readonly Problem[]): string[] {
  return [
    ...new Set(
      problems.flatMap(({ kind, location }) => (kind === 'readOnly' && location !== undefined ? location : [])),
    ),
  ];
}

export async function makeWritable(disk: Disk, locations: readonly string[]): Promise<void> {
  for (const location of locations) await disk.setMode(location, (await disk.stat(location)).mode | 0o200);
}

/** Tells of problems without waiting for the user, and keeps all of them in the log. */
export async function showProblems(
  summary: string,
  problems: readonly Problem[],
  ...actions: string[]
): Promise<string | undefined> {
  const messages = problems.map(({ message }) => message);
  log().warn([summary, ...messages].join('\n'));
  // A button also keeps the message whole and on screen.
  const more = problems.length > 1 ? `Show All ${counted(problems.length, 'Problem')}` : 'Show Details';
  const answer = await vscode.window.showErrorMessage([summary, ...messages.slice(0, 1)].join(' '), ...actions, more);
  if (answer !== more) return answer;
  return vscode.window.showErrorMessage(summary, { modal: true, detail: listed(messages, 20) }, ...actions);
}

/** Shows a notification with a Cancel button once the work has taken long enough to want one. */
export async function withCancel<T>(
  title: string,
  work: (signal: AbortSignal, report: (message: string) => void) => Promise<T>,
): Promise<T> {
  const cancel = new AbortController();
  let progress: vscode.Progress<{ message: string }> | undefined;
  const result = work(cancel.signal, (message) => progress?.report({ message }));
  const timer = setTimeout(() => {
    void vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title, cancellable: true },
      (shown, token) => {
        progress = shown;
        token.onCancellationRequested(() => cancel.abort());
        return result.catch(() => undefined);
      },
    );
  }, 500);
  return result.finally(() => clearTimeout(timer));
}
