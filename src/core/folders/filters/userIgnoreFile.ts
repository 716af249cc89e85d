import { execFile } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';

/** Where the user's own git exclude file is, or would be. No repository's configuration is read. */
export async function findUserIgnoreFile(): Promise<string> {
  const home = os.homedir();
  const configured = await promisify(execFile)(
    'git',
    ['config', '--global', '--includes', '--path', 'core.excludesFile'],
    { cwd: home },
  ).then(
    ({ stdout }) => stdout.trim(),
    () => '',
  );
  return path.resolve(home, configured || path.join(process.env.XDG_CONFIG_HOME || '.config', 'git/ignore'));
}
