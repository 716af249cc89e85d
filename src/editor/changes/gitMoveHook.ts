import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import type { MoveDeleteHook } from '../../api/resources';
import type { Disk } from '../../core/storage/disk';
import { gitProgram } from '../platform/gitApi';

/** With `refold.gitMove` on, moves of tracked files within one repository go through `git mv`. */
export function gitMoveHook(disk: Disk): MoveDeleteHook {
  return {
    name: 'git mv',
    async move(context) {
      const { from, to, signal } = context;
      const enabled = vscode.workspace.isTrusted && vscode.workspace.getConfiguration('refold', from).get('gitMove');
      if (!enabled || from.scheme !== 'file' || to.scheme !== 'file') return 'pass';
      const program = await gitProgram();
      if (program === undefined) return 'pass';
      const git = async (beside: vscode.Uri, ...args: string[]): Promise<string> => {
        const options = { cwd: disk.paths.parent(beside.fsPath), signal, maxBuffer: Infinity };
        return (await promisify(execFile)(program, ['--literal-pathspecs', ...args], options)).stdout;
      };
      const rootOf = (uri: vscode.Uri): Promise<string | undefined> =>
        git(uri, 'rev-parse', '--show-toplevel').catch(() => undefined);
      const root = await rootOf(from);
      if (root === undefined || root !== (await rootOf(to)) || (await git(from, 'ls-files', '--', from.fsPath)) === '')
        return 'pass';
      await git(from, 'mv', '--', from.fsPath, to.fsPath);
      // Editors follow, and imports are updated, only when the move is the standard one. So with the index changed,
      // the file steps back and is moved again.
      await disk.move(to.fsPath, from.fsPath);
      try {
        await context.standard();
      } catch (error) {
        await disk.move(from.fsPath, to.fsPath).then(() => git(to, 'mv', '--', to.fsPath, from.fsPath));
        throw error;
      }
      return 'done';
    },
  };
}
