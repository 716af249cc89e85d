import type { Disk } from './disk';
import { ifMissing } from './errors';
import { exists } from './locations';

/** A spare copy of a file or folder that something else may be about to delete. */
export interface Spare {
  /** Puts back whatever is missing at the original place. Overwrites nothing. */
  restore(): Promise<void>;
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
    await this.dropOld();
    const own = disk.paths.child(this.folder, `${Date.now()}-${crypto.randomUUID()}`);
    const spare = disk.paths.child(own, 'content');
    await disk.createDirectory(own);
    await disk.createFile(disk.paths.child(own, 'origin.txt'), Buffer.from(location));
    await this.duplicate(location, spare);
    return { restore: () => this.fillIn(spare, location), discard: () => disk.remove(own, true).catch(ifMissing) };
  }

  /** A hard link costs nothing, and brings a file back with its owner and its other names. */
  private duplicate(from: string, to: string): Promise<void> {
    return this.disk.hardLink(from, to).catch(() => this.disk.copy(from, to));
  }

  private async fillIn(spare: string, location: string): Promise<void> {
    const { disk } = this;
    if (!(await exists(disk, location))) return this.duplicate(spare, location);
    if ((await disk.statLink(spare)).type !== 'folder') return;
    for (const { name } of await disk.readDirectory(spare)) {
      await this.fillIn(disk.paths.child(spare, name), disk.paths.child(location, name));
    }
  }

  private async dropOld(): Promise<void> {
    for (const { name } of (await this.disk.readDirectory(this.folder).catch(ifMissing)) ?? []) {
      if (parseInt(name) < Date.now() - keptForMs)
        await this.disk.remove(this.disk.paths.child(this.folder, name), true).catch(ifMissing);
    }
  }
}
