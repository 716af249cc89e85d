import { overriding } from '../../util/overriding';
import type { World } from '../editors';
import type { StoreLock } from './storeLock';

/** The same world, in which nothing is written once the lock is lost. */
export function fenced({ disk, editors }: World, { assertHeld }: StoreLock): World {
  const checking =
    <A extends unknown[], R>(call: (...args: A) => Promise<R>) =>
    async (...args: A): Promise<R> => (assertHeld(), call(...args));
  return {
    disk: overriding(disk, {
      overwriteFile: checking((location, bytes, expected) => disk.overwriteFile(location, bytes, expected, assertHeld)),
      createFile: checking((...args) => disk.createFile(...args)),
      createLink: checking((...args) => disk.createLink(...args)),
      createDirectory: checking((location) => disk.createDirectory(location)),
      setMode: checking((...args) => disk.setMode(...args)),
      move: checking((...args) => disk.move(...args)),
      remove: checking((...args) => disk.remove(...args)),
    }),
    editors: overriding(editors, {
      edit: checking((...args) => editors.edit(...args)),
      save: checking((...args) => editors.save(...args)),
      move: checking((...args) => editors.move(...args)),
      trash: checking((location) => editors.trash(location)),
    }),
  };
}
