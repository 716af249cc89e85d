import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import type { Disk } from '../../core/storage/disk';
import { foreignRootOf } from '../../core/storage/foreignLocation';
import { Queue } from '../../core/util/async';
import { stampOf } from '../../core/util/stamps';

/** Read-only copies, for local programs, of what is on other file systems. They last as long as the window. */
export class LocalCopies {
  private folder: Promise<string> | undefined;
  /** The time and size of each original when it was copied. */
  private readonly copied = new Map<string, string>();
  private readonly queue = new Queue();

  constructor(private readonly disk: Disk) {}

  async pathOf(location: string): Promise<string> {
    if (foreignRootOf(location) === undefined) return this.disk.stat(location).then(() => location);
    const folder = await (this.folder ??= fs.mkdtemp(path.join(os.tmpdir(), 'refold-copies-')));
    const copy = path.join(
      folder,
      stampOf(location).slice(0, 16),
      path.basename(this.disk.paths.name(location)) || 'root',
    );
    await this.queue.run(() => this.update(location, copy));
    return copy;
  }

  dispose(): void {
    void this.folder?.then((folder) => fs.rm(folder, { recursive: true, force: true })).catch(() => undefined);
  }

  private async update(location: string, copy: string): Promise<void> {
    const { type, modified, size } = await this.disk.stat(location);
    const signature = type === 'folder' ? type : `${modified} ${size}`;
    const present = await fs.stat(copy).catch(() => undefined);
    if (!present || this.copied.get(copy) !== signature) {
      await fs.rm(copy, { recursive: true, force: true });
      await fs.mkdir(type === 'folder' ? copy : path.dirname(copy), { recursive: true });
      if (type !== 'folder') await fs.writeFile(copy, await this.disk.readFile(location), { mode: 0o400 });
      this.copied.set(copy, signature);
    }
    if (type !== 'folder') return;
    const names = (await this.disk.readDirectory(location)).map(({ name }) => name);
    for (const name of await fs.readdir(copy))
      if (!names.includes(name)) await fs.rm(path.join(copy, name), { recursive: true });
    for (const name of names) await this.update(this.disk.paths.child(location, name), path.join(copy, name));
  }
}
