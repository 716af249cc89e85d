import fs from 'node:fs/promises';
import path from 'node:path';
import { limits } from '../limits';
import { refuse, systemCode } from '../storage/errors';
import { hostPaths } from '../storage/paths';
import { patiently } from '../storage/sharing';
import { batchesOf } from '../util/collections';
import type { Decisions } from './decisions';

const version = 1;

/** What a pending preview needs to come back after a reload. */
export interface SavedPreview {
  readonly name: string;
  /** Says who can read its `settings`, and the lines in the file that `change` names. */
  readonly kind: string;
  readonly change: string;
  readonly settings: unknown;
  readonly decisions: Decisions;
}

/** The pending previews of all windows. Each has a folder, which only its owner can read. */
export class PreviewStore {
  constructor(private readonly folder: string) {}

  /** Gives the name for `SavedPreview.change`. It counts only once `save` has named it. */
  async saveChange(id: string, lines: readonly string[]): Promise<string> {
    const name = `${crypto.randomUUID()}.jsonl`;
    await fs.mkdir(this.folderOf(id), { recursive: true, mode: 0o700 });
    const linesAtOnce = 200;
    const chunks = batchesOf(lines, linesAtOnce).map((batch) => batch.map((line) => `${line}\n`).join(''));
    await fs.writeFile(path.join(this.folderOf(id), name), [`${lines.length}\n`, ...chunks], { mode: 0o600 });
    return name;
  }

  /** Replaces the last in one step, and drops the changes that it does not name. */
  async save(id: string, preview: SavedPreview): Promise<void> {
    const folder = this.folderOf(id);
    const [file, next] = [path.join(folder, 'preview.json'), path.join(folder, 'next')];
    await fs.mkdir(folder, { recursive: true, mode: 0o700 });
    await fs.writeFile(next, JSON.stringify({ version, ...preview }), { mode: 0o600 });
    await patiently(hostPaths.platform, file, () => fs.rename(next, file));
    const kept = ['preview.json', preview.change];
    for (const name of await fs.readdir(folder))
      if (!kept.includes(name)) await fs.rm(path.join(folder, name), { force: true });
  }

  /** Undefined if there is none. Throws, with the cause, for one that cannot be read. */
  async load(id: string): Promise<(SavedPreview & { lines: string[] }) | undefined> {
    const read = (name: string): Promise<string> =>
      fs.readFile(path.join(this.folderOf(id), path.basename(name)), 'utf8');
    let saved: SavedPreview & { version: number };
    try {
      saved = JSON.parse(await read('preview.json')) as typeof saved;
      if (saved.version === version) {
        const [count, ...lines] = (await read(saved.change)).split('\n').slice(0, -1);
        if (Number(count) === lines.length) return { ...saved, lines };
      }
    } catch (error) {
      if (systemCode(error) === 'ENOENT') return undefined;
      if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
      return damaged();
    }
    return saved.version > version
      ? refuse('It was saved by a newer Refold. Update Refold, or start the refactoring again.')
      : damaged();
  }

  remove(id: string): Promise<void> {
    return fs.rm(this.folderOf(id), { recursive: true, force: true, maxRetries: 3 });
  }

  /** Drops those whose tab has not been seen for long: one that is closed before it is looked at tells nobody. */
  async prune(now = Date.now()): Promise<void> {
    for (const id of await fs.readdir(this.folder).catch(() => [])) {
      const stat = await fs.stat(this.folderOf(id)).catch(() => undefined);
      if (stat && stat.mtimeMs < now - limits.historyDays * 86_400_000) await this.remove(id);
    }
  }

  private folderOf(id: string): string {
    return path.join(this.folder, id.replace(/[^\w-]/g, '_') || '_');
  }
}

export function damaged(): never {
  return refuse('What was saved of it is damaged or cut short. Start the refactoring again.');
}
