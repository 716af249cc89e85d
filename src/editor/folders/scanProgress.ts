import * as vscode from 'vscode';
import type { Scan } from '../../core/folders/tree/services';
import { counted } from '../../core/util/words';

/** The view shows its own busy bar at once; a notification is for a scan long enough to want cancelling. */
const quietMs = 500;

export function showScanProgress(scan: Scan): void {
  const ended = scan.done.catch(() => undefined);
  const timer = setTimeout(() => {
    const options = {
      location: vscode.ProgressLocation.Notification,
      title: `Scanning '${scan.name}'`,
      cancellable: true,
    };
    void vscode.window.withProgress(options, async (progress, token) => {
      token.onCancellationRequested(() => scan.cancel());
      const ticker = setInterval(() => progress.report({ message: counted(scan.filesSoFar(), 'file') }), 200);
      await ended;
      clearInterval(ticker);
    });
  }, quietMs);
  void ended.then(() => clearTimeout(timer));
}
