import fs from 'node:fs/promises';
import { hostPaths } from '../../storage/paths';
import { patiently } from '../../storage/sharing';
import { paced, type Work } from '../../util/async';
import { getOrCreate } from '../../util/collections';
import { stamping, stampOf } from '../../util/stamps';
import type { CarriedText, Operation } from '../operations';

// A record is one file, so that it is flushed once: a first line `refold-record <version> <header length> <header
// hash>`, a JSON header, and the contents that the header points to. docs/storage.md has the details.

const recordVersion = 2;

export interface ChangeRecord {
  readonly name: string;
  readonly operations: readonly Operation[];
  /** The stages before which all is flushed. Without the list, as in version 1, each stage is taken to be one. */
  readonly barriers?: readonly number[];
  readonly carried?: readonly CarriedText[];
}

/** Where a content is, counted from the end of the header. A text is stored as UTF-16, which can hold any string. */
export interface ContentReference {
  readonly $at: number;
  readonly length: number;
  readonly hash: string;
  readonly text?: true;
}

/** A value as the header has it: each content replaced by its reference. */
export type Stored<T> = T extends Uint8Array
  ? ContentReference
  : T extends object
    ? { [K in keyof T]: K extends 'text' ? ContentReference : Stored<T[K]> }
    : T;

export class UnreadableRecordError extends Error {
  constructor(
    file: string,
    readonly newer: boolean,
  ) {
    super(
      newer
        ? `'${file}' was written by a newer Refold. Update Refold to use it.`
        : `'${file}' is damaged or cut short.`,
    );
  }
}

export async function encodeRecord(record: ChangeRecord): Promise<Uint8Array[]> {
  const contents: Uint8Array[] = [];
  const byHash = new Map<string, ContentReference>();
  let end = 0;
  function* keep(bytes: Uint8Array): Work<ContentReference> {
    const hash = yield* stamping(bytes);
    return getOrCreate(byHash, hash, () => {
      contents.push(bytes);
      return { $at: (end += bytes.length) - bytes.length, length: bytes.length, hash };
    });
  }
  function* store(value: object): Work<unknown> {
    if (value instanceof Uint8Array) return yield* keep(value);
    const stored = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
    for (const [key, each] of Object.entries(value) as [string, unknown][]) {
      if (key === 'text' && typeof each === 'string')
        stored[key] = { ...(yield* keep(Buffer.from(each, 'utf16le'))), text: true };
      else if (key !== 'replacements' && key !== 'formatting')
        stored[key] = typeof each === 'object' && each ? yield* store(each) : each;
    }
    if ('path' in value || 'kind' in value) yield;
    return stored;
  }
  const header = Buffer.from(JSON.stringify(await paced(store(record))));
  return [Buffer.from(`refold-record ${recordVersion} ${header.length} ${stampOf(header)}\n`), header, ...contents];
}

/** An open record. Its header is read at once, and each content when it is asked for. */
export class RecordReader {
  private constructor(
    private readonly file: string,
    readonly header: Stored<ChangeRecord>,
    private readonly bodyStart: number,
  ) {}

  static async open(file: string): Promise<RecordReader> {
    const start = await readRange(file, 0, 128);
    const [line, version, length, hash] =
      /^refold-record (\d+) (?:(\d+) ([\da-f]+)\n)?/.exec(start.toString('latin1')) ?? [];
    if (Number(version) > recordVersion) throw new UnreadableRecordError(file, true);
    const header = line && hash ? await readRange(file, line.length, Number(length)) : undefined;
    if (!line || !header || stampOf(header) !== hash) throw new UnreadableRecordError(file, false);
    return new RecordReader(file, JSON.parse(header.toString()) as Stored<ChangeRecord>, line.length + header.length);
  }

  async content(reference: ContentReference): Promise<Buffer> {
    return paced(
      checked(this.file, await readRange(this.file, this.bodyStart + reference.$at, reference.length), reference),
    );
  }

  async whole(): Promise<ChangeRecord> {
    const body = (await patiently(hostPaths.platform, this.file, () => fs.readFile(this.file))).subarray(
      this.bodyStart,
    );
    const { file } = this;
    function* load(value: object): Work<unknown> {
      if ('$at' in value) {
        const reference = value as ContentReference;
        const bytes = yield* checked(file, body.subarray(reference.$at, reference.$at + reference.length), reference);
        return reference.text ? bytes.toString('utf16le') : bytes;
      }
      const loaded = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
      for (const [key, each] of Object.entries(value) as [string, unknown][])
        loaded[key] = typeof each === 'object' && each ? yield* load(each) : each;
      if ('path' in value || 'kind' in value) yield;
      return loaded;
    }
    return (await paced(load(this.header))) as ChangeRecord;
  }
}

function* checked(file: string, bytes: Buffer, { hash }: ContentReference): Work<Buffer> {
  if ((yield* stamping(bytes)) !== hash) throw new UnreadableRecordError(file, false);
  return bytes;
}

/** Fewer bytes if the file ends first. */
async function readRange(file: string, start: number, length: number): Promise<Buffer> {
  const handle = await patiently(hostPaths.platform, file, () => fs.open(file));
  try {
    const buffer = Buffer.alloc(Math.max(Math.min(length, (await handle.stat()).size - start), 0));
    return buffer.subarray(0, (await handle.read(buffer, 0, buffer.length, start)).bytesRead);
  } finally {
    await handle.close();
  }
}
