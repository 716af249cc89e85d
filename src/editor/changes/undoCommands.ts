import * as vscode from 'vscode';
import type { Outcome } from '../../api/changes';
import type { ChangeEngine } from '../../core/changes/engine';
import type { Recovery } from '../../core/changes/journal/transaction';
import type { Disk } from '../../core/storage/disk';
import { counted } from '../../core/util/words';
import { log, showError } from '../platform/log';
import { makeWritable, readOnlyFiles, showProblems, toOutcome, withCancel } from './outcomes';

export function registerUndoCommands(engine: ChangeEngine, disk: Disk): vscode.Disposable[] {
  const reverse = async (direction: 'undo' | 'redo'): Promise<Outcome> => {
    const next = await engine.next(direction);
    const name = `'${next?.name ?? 'the last refactoring'}'`;
    const result = await withCancel(`${direction === 'undo' ? 'Undoing' : 'Redoing'} ${name}`, (signal) =>
      engine.reverse(direction, { signal }),
    );
    if (result.ok) {
      vscode.window.setStatusBarMessage(
        `$(${direction === 'undo' ? 'discard' : 'redo'}) ${direction === 'undo' ? 'Undid' : 'Redid'} ${name}`,
        8000,
      );
    } else if (!next) {
      void vscode.window.showInformationMessage(`There is no refactoring to ${direction}.`);
    } else if (result.problems[0]?.kind !== 'cancelled') {
      const locked = readOnlyFiles(result.problems);
      const [unlock, skip] = [`Make ${counted(locked.length, 'File')} Writable`, 'Skip This Change'];
      showProblems(`Could not ${direction} ${name}.`, result.problems, ...(locked.length > 0 ? [unlock] : []), skip)
        .then(async (answer) => {
          if (answer === unlock) await makeWritable(disk, locked).then(() => reverse(direction));
          if (answer === skip) await engine.forget(next.id);
        })
        .catch(showError);
    }
    return toOutcome(result);
  };
  return [
    vscode.commands.registerCommand('refold.undo', () => reverse('undo')),
    vscode.commands.registerCommand('refold.redo', () => reverse('redo')),
    engine.onDidRecover(reportRecovery),
  ];
}

function reportRecovery({ name, problems, completed, tornCopies = [] }: Recovery): void {
  const torn = tornCopies.length > 0 ? ` What was half written is kept at '${tornCopies.join("', '")}'.` : '';
  const fate = completed ? 'had not wholly reached the disk' : 'was interrupted';
  const summary = `${name === undefined ? 'A change' : `'${name}'`} ${fate}.${torn}`;
  if (problems.length > 0) return void showProblems(summary, problems);
  const outcome = completed ? 'Refold has completed it.' : 'Refold has put every file back as it was before.';
  log().info(`${summary} ${outcome}`);
  // Without a button, the message would be cut to one line and then vanish.
  void vscode.window.showWarningMessage(`${summary} ${outcome}`, 'OK');
}
