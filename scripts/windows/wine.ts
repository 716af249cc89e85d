import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type { NodeRuntime } from '../nodeRuntime';
import { scratchFolder } from '../scratch';
import { wineEnvironment } from './installWine';

export interface WineOptions {
  /** The prefix that `installWine` gave. */
  readonly template: string;
  readonly nodeProgram: string;
  /** A folder that is also drive S:. Programs are given it on Z:, and the system calls it by S:, as with `subst`. */
  readonly mapped?: string;
}

/** Lends a Windows Node in a Wine of its own, and ends everything in that Wine afterwards. */
export async function withWine<Result>(
  { template, nodeProgram, mapped }: WineOptions,
  work: (node: NodeRuntime) => Promise<Result>,
): Promise<Result> {
  const env = wineEnvironment(newPrefix(template, mapped));
  const stop = (): void => {
    for (const action of ['--kill', '--wait']) spawnSync('wineserver', [action], { env: { ...process.env, ...env } });
  };
  // Before the scratch folders go, since the server is found through its prefix.
  process.prependOnceListener('exit', stop);
  try {
    return await work({ command: ['wine', nodeProgram], env, spell });
  } finally {
    process.off('exit', stop);
    stop();
  }
}

function spell(location: string): string {
  return `Z:${location.replaceAll('/', '\\')}`;
}

/** A prefix has one server, so runs that shared one would end each other. Only the large drive C: is shared. */
function newPrefix(template: string, mapped: string | undefined): string {
  const prefix = scratchFolder('wine');
  for (const name of ['system.reg', 'user.reg', 'userdef.reg', '.update-timestamp'])
    fs.copyFileSync(path.join(template, name), path.join(prefix, name));
  fs.symlinkSync(path.join(template, 'drive_c'), path.join(prefix, 'drive_c'));
  fs.mkdirSync(path.join(prefix, 'dosdevices'));
  for (const [drive, folder] of Object.entries({ 'c:': '../drive_c', 'z:': '/', 's:': mapped }))
    if (folder !== undefined) fs.symlinkSync(folder, path.join(prefix, 'dosdevices', drive));
  return prefix;
}

/** How long a test waits for something to happen. */
export const patienceUnderWine = process.env.REFOLD_TEST_PATIENCE_MS ?? '60000';
