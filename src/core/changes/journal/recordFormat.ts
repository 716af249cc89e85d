import fs from 'node:fs/promises';
import { forEachPaced } from '../../util/async';
import type { Operation } from '../operations';
import { stampOf } from '../text/snapshot';

// A record is one file, so that it is flushed once: a first line `refold-record <version> <header length> <header
// hash>`, a JSON header, and the contents that the header points to. docs/storage.md has the details.

const recordVersion = 1;

export interface ChangeRecord {
  readonly name: string;
  readonly operations: readonly Operation[];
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

export async function encodeRecord({ name, operations }: ChangeRecord): Promise<Uint8Array[]> {
  const contents: Uint8Array[] = [];
  const byHash = new Map<string, ContentReference>();
  let end = 0;
  const keep = (bytes: Uint8Array): ContentReference => {
    const hash = stampOf(bytes);
    const known = byHash.get(hash);
    if (known) return known;
    const reference = { $at: end, length: bytes.length, hash };
    byHash.set(hash, reference);
    contents.push(bytes);
    end += bytes.length;
    return reference;
  };
  const store = (value: unknown, key?: string): unknown => {
    if (value instanceof Uint8Array) return keep(value);
    if (key === 'text' && typeof value === 'string') return { ...keep(Buffer.from(value, 'utf16le')), text: true };
    if (key === 'replacements') return undefined;
    if (Array.isArray(value)) return value.map((each) => store(each));
    return typeof value === 'object' && value
      ? Object.fromEntries(Object.entries(value).map(([own, each]) => [own, store(each, own)]))
      : value;
  };
  const stored: unknown[] = [];
  await forEachPaced(operations, (operation) => stored.push(store(operation)));
  const header = Buffer.from(JSON.stringify({ name, operations: stored }));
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
    return this.checked(await readRange(this.file, this.bodyStart + reference.$at, reference.length), reference);
  }

  async whole(): Promise<ChangeRecord> {
    const body = (await fs.readFile(this.file)).subarray(this.bodyStart);
    const load = (value: unknown): unknown => {
      if (Array.isArray(value)) return value.map(load);
      if (typeof value !== 'object' || !value) return value;
      if (!('$at' in value)) return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, load(each)]));
      const reference = value as ContentReference;
      const bytes = this.checked(body.subarray(reference.$at, reference.$at + reference.length), reference);
      return reference.text ? bytes.toString('utf16le') : bytes;
    };
    const operations: Operation[] = [];
    await forEachPaced(this.header.operations, (operation) => operations.push(load(operation) as Operation));
    return { name: this.header.name, operations };
  }

  private checked(bytes: Buffer, { hash }: ContentReference): Buffer {
    if (stampOf(bytes) !== hash) throw new UnreadableRecordError(this.file, false);
    return bytes;
  }
}

/** Fewer bytes if the file ends first. */
async function readRange(file: string, start: number, length: number): Promise<Buffer> {
  const handle = await fs.open(file);
  try {
    const buffer = Buffer.alloc(Math.max(Math.min(length, (await handle.stat()).size - start), 0));
    return buffer.subarray(0, (await handle.read(buffer, 0, buffer.length, start)).bytesRead);
  } finally {
    await handle.close();
  }
}
