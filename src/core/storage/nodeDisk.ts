import type { BigIntStats } from 'node:fs';
import { promisify } from 'node:util';
import { present } from '../util/collections';
import type { Disposable, Listen } from '../util/events';
import type { Disk, DiskEntry, Stat, WatchListener } from './disk';
import { fromSystemError, ResourceError, systemCode } from './errors';
import { NodeWatcher } from './nodeWatcher';
import { hostPaths } from './paths';
import { fs } from './systemFs';

// These are the callback forms: they cost about half of what `fs.promises` and its file handles do.
const open = promisify(fs.open);
const close = promisify(fs.close);
const fstat = promisify(fs.fstat);
const read = promisify(fs.read);
const fchmod = promisify(fs.fchmod);
const write = promisify(fs.write);
const ftruncate = promisify(fs.ftruncate);
const fsync = promisify(fs.fsync);
const readFile = promisify(fs.readFile);
const lstat = promisify(fs.lstat);
const stat = promisify(fs.stat);

const user = process.getuid?.() ?? 0;

/** The local disk. */
export class NodeDisk implements Disk {
  readonly paths = hostPaths;
  readonly onDidOverflow: Listen<void> = (listener) => this.watcher.onDidOverflow(listener);

  constructor(private readonly watcher = new NodeWatcher(hostPaths.platform !== 'linux')) {}

  readDirectory(location: string): Promise<readonly DiskEntry[]> {
    return new Promise((resolve, reject) => {
      fs.readdir(location, { withFileTypes: true }, (error, entries) => {
        if (error) reject(fromSystemError(error, location));
        else resolve(entries);
      });
    });
  }

  async stat(location: string): Promise<Stat> {
    const own = await this.statLink(location);
    return own.symlink ? toStat(await at(location, stat(location, { bigint: true })), true) : own;
  }

  async statLink(location: string): Promise<Stat> {
    const stats = await at(location, lstat(location, { bigint: true }));
    return toStat(stats, stats.isSymbolicLink());
  }

  readLink(location: string): Promise<string> {
    return at(location, fs.promises.readlink(location));
  }

  async realLocation(location: string): Promise<string> {
    const { paths } = this;
    const real = await at(location, fs.promises.realpath(location));
    const root = present(paths.steps(location)[0]);
    const names = root === '/' ? undefined : paths.below(await this.realRoot(root), real);
    return names ? paths.resolve(root, ...names) : real;
  }

  async realRoot(root: string): Promise<string> {
    return root === '/' ? root : fs.promises.realpath(root).catch(() => root);
  }

  /** Any system may have disks of both kinds, and even folders of both kinds, so a name in the folder is tried. */
  async ignoresCase(folder: string, member = ''): Promise<boolean> {
    const { paths } = this;
    const name = inOtherCase(member) !== member ? member : await nameWithCase(folder).catch(() => undefined);
    if (name === undefined)
      return paths.parent(folder) === folder ? paths.ignoreCase : this.ignoresCase(paths.parent(folder));
    const statOf = (spelling: string): Promise<Stat | undefined> =>
      this.statLink(paths.child(folder, spelling)).catch(() => undefined);
    const other = await statOf(inOtherCase(name));
    return other !== undefined && other.identity === (await statOf(name))?.identity;
  }

  readFile(location: string, likelySize?: number): Promise<Uint8Array> {
    return at(
      location,
      likelySize === undefined ? readFile(location) : withFile(location, 'r', (file) => readAbout(file, likelySize)),
    );
  }

  async createFile(location: string, bytes: Uint8Array, mode?: number): Promise<void> {
    const own = { made: false };
    try {
      await withFile(location, 'wx', async (file) => {
        own.made = true;
        if (mode !== undefined) await fchmod(file, mode);
        await writeAt(file, bytes, 0, bytes.length);
      });
    } catch (error) {
      if (own.made) await fs.promises.unlink(location).catch(() => undefined);
      throw fromSystemError(error, location);
    }
  }

  createLink(location: string, target: string, kind?: 'junction'): Promise<void> {
    return at(location, fs.promises.symlink(target, location, kind));
  }

  setMode(location: string, mode: number): Promise<void> {
    return at(location, fs.promises.chmod(location, mode));
  }

  setModified(location: string, time: number): Promise<void> {
    return at(location, fs.promises.utimes(location, new Date(), new Date(time)));
  }

  overwriteFile(
    location: string,
    bytes: Uint8Array,
    expected?: Uint8Array,
    beforeWriting?: () => void,
  ): Promise<boolean> {
    const overwrite = async (file: number): Promise<boolean> => {
      if (expected && !(await readAbout(file, expected.length)).equals(expected)) return false;
      const oldSize = expected?.length ?? (await fstat(file)).size;
      if (bytes.length > oldSize) beforeWriting?.();
      // The part that needs new space goes first, while failing still costs nothing.
      try {
        await writeAt(file, bytes, oldSize, bytes.length);
      } catch (error) {
        await ftruncate(file, oldSize);
        throw error;
      }
      beforeWriting?.();
      await writeAt(file, bytes, 0, Math.min(oldSize, bytes.length));
      if (bytes.length >= oldSize) return true;
      beforeWriting?.();
      await ftruncate(file, bytes.length);
      return true;
    };
    return at(location, withFile(location, 'r+', overwrite));
  }

  async createDirectory(location: string): Promise<void> {
    await at(location, fs.promises.mkdir(location, { recursive: true }));
  }

  async move(from: string, to: string): Promise<void> {
    try {
      await fs.promises.rename(from, to);
    } catch (error) {
      if (systemCode(error) !== 'EXDEV') throw fromSystemError(error, from);
      await this.copyThenRename(from, to);
      await this.remove(from, true);
    }
  }

  async copy(from: string, to: string): Promise<void> {
    if (await this.statLink(to).catch(() => undefined)) {
      throw new ResourceError('FileExists', `'${to}' already exists. Choose another name.`);
    }
    await this.copyThenRename(from, to);
  }

  hardLink(from: string, to: string): Promise<void> {
    return at(to, fs.promises.link(from, to));
  }

  async remove(location: string, recursive: boolean): Promise<void> {
    const { type } = await this.statLink(location);
    if (type !== 'folder') return at(location, fs.promises.unlink(location));
    return at(location, recursive ? fs.promises.rm(location, { recursive }) : fs.promises.rmdir(location));
  }

  flush(location: string): Promise<void> {
    return at(location, flushPath(location));
  }

  watch(folder: string, listener: WatchListener, tree?: string): Disposable {
    return this.watcher.watch(folder, listener, tree);
  }

  /** A copy gets its name only once it is whole. */
  private async copyThenRename(from: string, to: string): Promise<void> {
    const partial = this.paths.child(this.paths.parent(to), `.refold-${crypto.randomUUID()}`);
    await this.statLink(from);
    try {
      await fs.promises.cp(from, partial, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true });
      await fs.promises.rename(partial, to);
    } catch (error) {
      await fs.promises.rm(partial, { recursive: true, force: true }).catch(() => undefined);
      throw fromSystemError(error, to);
    }
  }
}

/** Why there is nothing to flush, or no way to: it is gone or barred, or this system or disk flushes no such thing. */
const unflushable = new Set<string | undefined>([
  'ENOENT',
  'ENOTDIR',
  'ELOOP',
  'EACCES',
  'EPERM',
  'EBUSY',
  'EISDIR',
  'EINVAL',
  'ENOTSUP',
  'EROFS',
]);

/** See `Disk.flush`. Windows flushes only what is open for writing. */
export async function flushPath(location: string): Promise<void> {
  await withFile(location, hostPaths.platform === 'win32' ? 'r+' : 'r', fsync).catch((error: unknown) => {
    if (!unflushable.has(systemCode(error))) throw error;
  });
}

function at<T>(location: string, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    throw fromSystemError(error, location);
  });
}

function inOtherCase(name: string): string {
  return name.replace(/[a-z]/i, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
}

/** Reads no more of the folder than it takes. */
async function nameWithCase(folder: string): Promise<string | undefined> {
  let tries = 32;
  for await (const { name } of await fs.promises.opendir(folder)) {
    if (inOtherCase(name) !== name) return name;
    if (--tries === 0) break;
  }
  return undefined;
}

async function withFile<T>(location: string, flags: string | number, use: (file: number) => Promise<T>): Promise<T> {
  const file = await open(location, flags);
  try {
    return await use(file);
  } finally {
    await close(file);
  }
}

/** Reads a whole file, in one call if it has the size expected. */
async function readAbout(file: number, size: number): Promise<Buffer> {
  const buffer = Buffer.allocUnsafe(size + 1);
  const { bytesRead } = await read(file, buffer, 0, buffer.length, 0);
  return bytesRead === size ? buffer.subarray(0, size) : readFile(file);
}

async function writeAt(file: number, bytes: Uint8Array, start: number, end: number): Promise<void> {
  while (start < end) start += (await write(file, bytes, start, end - start, start)).bytesWritten;
}

function toStat(stats: BigIntStats, symlink: boolean): Stat {
  const mode = Number(stats.mode) & 0o7777;
  return {
    type: stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'other',
    size: Number(stats.size),
    modified: Number(stats.mtimeMs),
    created: Number(stats.birthtimeMs),
    readOnly: (mode & 0o200) === 0 || (user !== 0 && user !== Number(stats.uid) && (mode & 0o022) === 0),
    symlink,
    mode,
    identity: `${stats.dev}:${stats.ino}`,
    hardLinked: stats.nlink > 1n && stats.ino !== 0n,
    device: String(stats.dev),
  };
}
