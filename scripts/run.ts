import { spawnSync, type SpawnSyncOptions } from 'node:child_process';

/** Runs a program to its end. Its output is shown only if it fails. */
export function run(command: string, args: string[], options: SpawnSyncOptions = {}): string {
  // On Windows, npm and code are batch files, which only a shell can start.
  const shell = process.platform === 'win32';
  const quote = (word: string): string => (shell && word.includes(' ') ? `"${word}"` : word);
  const result = spawnSync(quote(command), args.map(quote), { maxBuffer: 1 << 28, shell, ...options });
  if (result.status !== 0) {
    const output = result.error?.message ?? `${String(result.stdout)}${String(result.stderr)}`;
    throw new Error(`"${command} ${args.join(' ')}" failed:\n${output}`);
  }
  return String(result.stdout);
}
