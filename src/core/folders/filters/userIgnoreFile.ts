import { execFile } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';

/**
 * Where the user's own git exclude file is, or would be. No repository's configuration is read.
 * @param git The program to ask. Without one, it is where git has it by default.
 */
export async function findUserIgnoreFile(git: string | undefined): Promise<string> {
  const home = os.homedir();
  const args = ['config', '--global', '--includes', '--path', 'core.excludesFile'];
  const answer =
    git === undefined ? undefined : await promisify(execFile)(git, args, { cwd: home }).catch(() => undefined);
  return path.resolve(home, answer?.stdout.trim() || path.join(process.env.XDG_CONFIG_HOME || '.config', 'git/ignore'));
}
