import fs from 'node:fs/promises';
import path from 'node:path';
import { limits } from '../../limits';
import { fromSystemError, systemCode } from '../../storage/errors';
import { flushPath } from '../../storage/nodeDisk';
import { hostPaths } from '../../storage/paths';
import { patiently } from '../../storage/sharing';
import { encodeRecord, RecordReader, type ChangeRecord } from './recordFormat';

/** A `change` or a `redo` can be undone, and an `undo` redone. A `note` is kept only for the files' history. */
export type Role = 'change' | 'undo' | 'redo' | 'note';

/** What a record's file name says. Keeping it there makes every change of state one atomic rename. */
export interface RecordName {
  /** When it began, in milliseconds since 1970; unique, and rising. */
  readonly id: number;
  /** The workspaces and folders whose undo it belongs to: their tokens, joined by `_`. */
  readonly scope: string;
  readonly role: Role;
  /** The id of the record that it takes back; 0 for none. */
  readonly reverses: number;
  readonly size: number;
  /** `partial` while it is written. A number is the first stage of the leg under way; all earlier ones are done. */
  readonly state: 'partial' | number | 'done';
}

const namePattern = /^(\d+)\.(\w+)\.(change|undo|redo|note)\.(\d+)\.(\d+)\.(partial|done|\d+)$/;

/** The one store behind the journal, undo and local history: a folder of records that only its owner can read. */
export class RecordStore {
  readonly records: string;

  constructor(readonly folder: string) {
    this.records = path.join(folder, 'records');
  }

  /** Oldest first. */
  async list(): Promise<RecordName[]> {
    const names = (await this.files()).flatMap((file): RecordName[] => {
      const [, id, scope = '', role, reverses, size, state = ''] = namePattern.exec(file) ?? [];
      if (!id) return [];
      const known = state === 'partial' || state === 'done' ? state : Number(state);
      return [
        { id: Number(id), scope, role: role as Role, reverses: Number(reverses), size: Number(size), state: known },
      ];
    });
    return names.sort((a, b) => a.id - b.id);
  }

  /** The ids of the changes whose files may not have reached the disk yet. */
  async unflushed(): Promise<number[]> {
    return (await this.files()).flatMap((file) => (/^\d+\.unflushed$/.test(file) ? parseInt(file) : []));
  }

  markFlushed(id: number): Promise<void> {
    return this.removeFile(this.markOf(id));
  }

  /** When a record last got another name. */
  async renamedAt(name: RecordName): Promise<number> {
    return (await fs.stat(this.fileOf(name))).ctimeMs;
  }

  fileOf({ id, scope, role, reverses, size, state }: RecordName): string {
    return path.join(this.records, [id, scope, role, reverses, size, state].join('.'));
  }

  open(name: RecordName): Promise<RecordReader> {
    return RecordReader.open(this.fileOf(name));
  }

  /** Writes a record and flushes it. Only then does it get its name, replacing any that has that name. A journal is marked as unflushed. */
  async write(name: Omit<RecordName, 'size'> & { size?: number }, record: ChangeRecord): Promise<RecordName> {
    const chunks = await encodeRecord(record);
    const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    const partial: RecordName = { ...name, size: name.size ?? length, state: 'partial' };
    const file = this.fileOf(partial);
    try {
      await fs.mkdir(this.records, { recursive: true, mode: 0o700 });
      const handle = await fs.open(file, 'w', 0o600);
      try {
        const { bytesWritten } = await handle.writev(chunks);
        // A disk that fills up cuts the write short without an error, and gives one only to the next.
        if (bytesWritten < length) await handle.writeFile(Buffer.concat(chunks).subarray(bytesWritten));
        await handle.sync();
      } finally {
        await handle.close();
      }
      if (name.state !== 'done') await fs.writeFile(this.markOf(name.id), '', { mode: 0o600 });
      return await this.advance(partial, name.state);
    } catch (error) {
      await this.removeFile(file).catch(() => undefined);
      throw fromSystemError(error, this.records);
    }
  }

  async rename(name: RecordName, changes: Partial<RecordName>): Promise<RecordName> {
    const renamed = { ...name, ...changes };
    const file = this.fileOf(name);
    await patiently(hostPaths.platform, file, () => fs.rename(file, this.fileOf(renamed))).catch((error: unknown) =>
      Promise.reject(fromSystemError(error, this.records)),
    );
    return renamed;
  }

  /** Gives a record another state, which outlasts a power cut. */
  async advance(name: RecordName, state: RecordName['state']): Promise<RecordName> {
    const renamed = await this.rename(name, { state });
    // It has its new name either way, and whoever goes on must know that.
    await this.flush(renamed).catch(() => undefined);
    return renamed;
  }

  /** Windows flushes no folder, but a file's name along with the file. */
  flush(name: RecordName): Promise<void> {
    return flushPath(hostPaths.platform === 'win32' ? this.fileOf(name) : this.records);
  }

  remove(name: RecordName): Promise<void> {
    return this.removeFile(this.fileOf(name));
  }

  /**
   * Drops the oldest finished records until the rest are within the limits. Plain writes get only the room that
   * refactorings leave, and each scope's last refactoring stays whatever its size, so that Undo is never crowded out.
   */
  async prune(names: readonly RecordName[], now = Date.now()): Promise<void> {
    const done = names.filter(({ state }) => state === 'done').reverse();
    const isNote = ({ role, reverses }: RecordName): boolean => role === 'note' && reverses === 0;
    const [steps, notes] = [done.filter((name) => !isNote(name)), done.filter(isNote)];
    const lastOnes = new Set([done[0], ...new Map(steps.toReversed().map((name) => [name.scope, name])).values()]);
    let kept = 0;
    for (const records of [steps, notes]) {
      let bytes = kept;
      for (const [newer, name] of records.entries()) {
        bytes += name.size;
        const crowded = bytes > limits.historyBytes || newer >= limits.historyRecords;
        if (name.id < now - limits.historyDays * 86_400_000 || (crowded && !lastOnes.has(name)))
          await this.remove(name);
        else kept += name.size;
      }
    }
  }

  /** A folder, never pruned, for what a person must look at. */
  async keepsakeFolder(id: number): Promise<string> {
    const folder = path.join(this.folder, 'recovered', new Date(id).toISOString().replaceAll(':', '-'));
    await fs.mkdir(folder, { recursive: true, mode: 0o700 });
    return folder;
  }

  private files(): Promise<string[]> {
    return fs
      .readdir(this.records)
      .catch((error: unknown) =>
        systemCode(error) === 'ENOENT' ? [] : Promise.reject(fromSystemError(error, this.records)),
      );
  }

  private markOf(id: number): string {
    return path.join(this.records, `${id}.unflushed`);
  }

  private removeFile(file: string): Promise<void> {
    return patiently(hostPaths.platform, file, () => fs.rm(file, { force: true }));
  }
}

/** The finished records whose scope has any of these tokens. */
export function recordsOfScope(names: readonly RecordName[], tokens: readonly string[]): RecordName[] {
  return names.filter(
    ({ scope, state }) => state === 'done' && scope.split('_').some((token) => tokens.includes(token)),
  );
}

/** The records that Undo and Redo would take back next. A new change ends what could be redone. */
export function nextToReverse(
  names: readonly RecordName[],
  tokens: readonly string[],
): { undo?: RecordName; redo?: RecordName } {
  const own = recordsOfScope(names, tokens);
  const reversed = new Set(own.map(({ reverses }) => reverses));
  const lastChange = own.findLast(({ role }) => role === 'change')?.id ?? 0;
  const open = own.filter(({ id }) => !reversed.has(id));
  return {
    undo: open.findLast(({ role }) => role === 'change' || role === 'redo'),
    redo: open.findLast(({ role, id }) => role === 'undo' && id > lastChange),
  };
}
