import { setTimeout } from 'node:timers/promises';
import { limits } from '../limits';
import type { Disk } from './disk';
import { ResourceError, systemCode } from './errors';
import type { Platform } from './paths';

/** What Windows answers while a virus scanner, an indexer or a terminal holds a file or something below a folder. */
const heldOnWindows = new Set<string | undefined>(['EBUSY', 'EPERM', 'EACCES']);

/** Tries again for a while if another program holds the file. After that it names the file and the likely cause. */
export async function patiently<T>(platform: Platform, location: string, work: () => Promise<T>): Promise<T> {
  for (let waited = 0, pause = 10; ; waited += pause, pause = Math.min(pause * 2, 200)) {
    try {
      return await work();
    } catch (error) {
      const code = codeOf(error);
      if (platform === 'win32' ? !heldOnWindows.has(code) : code !== 'EBUSY') throw error;
      if (waited < limits.busyFileMs) await setTimeout(pause);
      else throw held(location, code === 'EBUSY');
    }
  }
}

/**
 * Removes a folder whose members have been deleted. On Windows, one that a program holds open keeps its name until that
 * lets go, and so the folder is not empty yet.
 */
export async function removeEmptied(
  disk: Disk,
  folder: string,
  wasDeleted: (member: string) => boolean,
): Promise<void> {
  const tryIt = (): Promise<Error | undefined> =>
    disk.remove(folder, false).then(
      () => undefined,
      (error: Error) => (codeOf(error) === 'ENOTEMPTY' ? error : Promise.reject(error)),
    );
  const notEmpty = await tryIt();
  if (!notEmpty) return;
  const left = (await disk.readDirectory(folder)).map(({ name }) => disk.paths.child(folder, name));
  if (!left.every(wasDeleted)) throw notEmpty;
  await patiently(disk.paths.platform, left[0] ?? folder, async () => {
    if (await tryIt()) throw Object.assign(new Error(), { code: 'EBUSY' });
  });
}

function codeOf(error: unknown): string | undefined {
  return systemCode(error instanceof ResourceError ? error.cause : error);
}

/** @param sure Windows gives the same answer for a lack of permission as for many a file in use. */
function held(location: string, sure: boolean): ResourceError {
  const cause = `'${location}' is in use by another program, such as a virus scanner, a terminal or a running build`;
  return sure
    ? new ResourceError('Unavailable', `${cause}. Close that program and try again.`)
    : new ResourceError(
        'NoPermissions',
        `${cause}, or you lack the permission. Close that program, or check the permissions.`,
      );
}
