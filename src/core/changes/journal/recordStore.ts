import fs from 'node:fs/promises';
import path from 'node:path';
import { limits } from '../../limits';
import { fromSystemError, systemCode } from '../../storage/errors';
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
  /** `partial` while it is written. A number is the stage under way; all earlier ones are done. */
  readonly state: 'partial' | number | 'done';
}

const namePattern = /^(\d+)\.(\w+)\.(change|undo|redo|note)\.(\d+)\.(\d+)\.(partial|done|\d+)$/;

/** The one store behind the journal, undo and local history: a folder of records that only its owner can read. */
export class RecordStore {
  private readonly records: string;

  constructor(readonly folder: string) {
    this.records = path.join(folder, 'records');
  }

  /** Oldest first. */
  async list(): Promise<RecordName[]> {
    const files = await fs
      .readdir(this.records)
      .catch((error: unknown) =>
        systemCode(error) === 'ENOENT' ? [] : Promise.reject(fromSystemError(error, this.records)),
      );
    const names = files.flatMap((file): RecordName[] => {
      const [, id, scope = '', role, reverses, size, state = ''] = namePattern.exec(file) ?? [];
      if (!id) return [];
      const known = state === 'partial' || state === 'done' ? state : Number(state);
      return [
        { id: Number(id), scope, role: role as Role, reverses: Number(reverses), size: Number(size), state: known },
      ];
    });
    return names.sort((a, b) => a.id - b.id);
  }

  fileOf({ id, scope, role, reverses, size, state }: RecordName): string {
    return path.join(this.records, [id, scope, role, reverses, size, state].join('.'));
  }

  open(name: RecordName): Promise<RecordReader> {
    return RecordReader.open(this.fileOf(name));
  }

  /** Writes a record and flushes it. Only then does it get its name, replacing any that has that name. */
  async write(name: Omit<RecordName, 'size'> & { size?: number }, record: ChangeRecord): Promise<RecordName> {
    const chunks = await encodeRecord(record);
    const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    const partial: RecordName = { size: length, ...name, state: 'partial' };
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
      return await this.rename(partial, { state: name.state });
    } catch (error) {
      await fs.rm(file, { force: true }).catch(() => undefined);
      throw fromSystemError(error, this.records);
    }
  }

  async rename(name: RecordName, changes: Partial<RecordName>): Promise<RecordName> {
    const renamed = { ...name, ...changes };
    await fs
      .rename(this.fileOf(name), this.fileOf(renamed))
      .catch((error: unknown) => Promise.reject(fromSystemError(error, this.records)));
    return renamed;
  }

  remove(name: RecordName): Promise<void> {
    return fs.rm(this.fileOf(name), { force: true });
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
}

/**
 * The records that Undo and Redo would take back next. A new change ends what could be redone.
 * @param tokens A record counts if its scope has any of these.
 */
export function nextToReverse(
  names: readonly RecordName[],
  tokens: readonly string[],
): { undo?: RecordName; redo?: RecordName } {
  const own = names.filter(
    ({ scope, state }) => state === 'done' && scope.split('_').some((token) => tokens.includes(token)),
  );
  const reversed = new Set(own.map(({ reverses }) => reverses));
  const lastChange = own.findLast(({ role }) => role === 'change')?.id ?? 0;
  const open = own.filter(({ id }) => !reversed.has(id));
  return {
    undo: open.findLast(({ role }) => role === 'change' || role === 'redo'),
    redo: open.findLast(({ role, id }) => role === 'undo' && id > lastChange),
  };
}
