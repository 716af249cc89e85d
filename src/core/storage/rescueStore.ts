import type { Disk } from './disk';
import { ifMissing } from './errors';

/** A spare copy of a file or folder that something else may be about to delete. */
export interface Spare {
  /** Puts it back. Fails if its place is taken. */
  restore(): Promise<void>;
  /** The bytes of a spare file. */
  read(): Promise<Uint8Array>;
  /** Never fails. On Windows it stays while a program holds the file that it is of, and is then dropped with the old ones. */
  discard(): Promise<void>;
}

const keptForMs = 7 * 24 * 3600 * 1000;

/** Holds spares, each in a folder of its own beside an `origin.txt`. One that is never discarded lasts a week. */
export class RescueStore {
  constructor(
    private readonly disk: Disk,
    private readonly folder: string,
  ) {}

  async keep(location: string): Promise<Spare> {
    const { disk } = this;
    await this.drop().catch(() => undefined);
    const own = disk.paths.child(this.folder, `${Date.now()}-${crypto.randomUUID()}`);
    const spare = disk.paths.child(own, 'content');
    await disk.createDirectory(own);
    await disk.setMode(this.folder, 0o700);
    await disk.createFile(disk.paths.child(own, 'origin.txt'), Buffer.from(location));
    await disk.copy(location, spare);
    // A hard link brings a file back with its owner and its other names, but shares its fate if it is truncated.
    const twin = disk.paths.child(own, 'link');
    const linked = await disk.hardLink(location, twin).then(
      () => true,
      () => false,
    );
    return {
      restore: () => (linked ? disk.hardLink(twin, location) : disk.copy(spare, location)),
      read: () => disk.readFile(spare),
      discard: () => disk.remove(own, true).catch(() => undefined),
    };
  }

  async drop(olderThan = Date.now() - keptForMs): Promise<void> {
    for (const { name } of (await this.disk.readDirectory(this.folder).catch(ifMissing)) ?? []) {
      if (parseInt(name) < olderThan)
        await this.disk.remove(this.disk.paths.child(this.folder, name), true).catch(ifMissing);
    }
  }
}
