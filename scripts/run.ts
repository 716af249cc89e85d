import { spawnSync, type SpawnSyncOptions, type SpawnSyncReturns } from 'node:child_process';
import which from 'which';

/** Runs a program to its end. Its output is shown only if it fails. */
export function run(command: string, args: string[], options: SpawnSyncOptions = {}): string {
  const result = spawnAnything(command, args, { maxBuffer: 1 << 28, ...options });
  if (result.status !== 0) {
    const output = result.error?.message ?? `${String(result.stdout)}${String(result.stderr)}`;
    throw new Error(`"${command} ${args.join(' ')}" failed:\n${output}`);
  }
  return String(result.stdout);
}

/** On Windows, npm and code are batch files. Only a shell can start those, and they need their own whole path. */
function spawnAnything(command: string, args: string[], options: SpawnSyncOptions): SpawnSyncReturns<string | Buffer> {
  const found = which.sync(command, { nothrow: true });
  if (!found || !/\.(cmd|bat)$/i.test(found)) return spawnSync(command, args, options);
  return spawnSync([found, ...args].map((word) => `"${word}"`).join(' '), { ...options, shell: true });
}
