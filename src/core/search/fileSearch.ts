import { isAscii } from 'node:buffer';
import { crc32 } from 'node:zlib';
import { binarySniff, decodeFile } from '../changes/text/encodings';
import { decodedLengthOf } from '../changes/text/utf8Text';
import { limits } from '../limits';
import { fs } from '../storage/systemFs';
import { readBom } from '../storage/unicodeText';
import { countOf, type Matcher, type Matches } from './matches';
import type { Find } from './query';
import { bytesPerPiece, longestNeedle, pieceToSift, type Sieve } from './sieve';

// What a worker does with a batch of files. Whatever it cannot judge as the editor would, it leaves to the host.

export interface SearchSetup {
  readonly query: Find;
  readonly separators: string;
  /** Whether every file without a byte order mark is read as UTF-8. */
  readonly allUtf8: boolean;
  /** The inode numbers of the files whose editors have another text or encoding than the disk tells. */
  readonly inEditors: readonly string[];
  /** The number of matches in one file at which to stop. */
  readonly most: number;
  /** The `sumOf` each file whose bytes the host has already. */
  readonly sumsHeld: ReadonlySet<string>;
}

/** With a `text`, the file is not read. Nor is one that was `lacking` the needles, unless it has changed `since`. */
export type SearchInput = readonly (
  | string
  | { readonly location: string; readonly text: string }
  | { readonly lacking: readonly string[]; readonly since: number }
)[];

/** What a worker has found matches in. */
export interface FileRead {
  readonly encoding: string;
  readonly sum: string;
  /** Left out if the host has them. */
  readonly bytes?: Uint8Array<ArrayBuffer>;
}

/** A file that the sieve holds back has none. `read` is set if the worker was given no text. */
export type SearchResult = { readonly location: string } & (
  | { readonly kind: 'found'; readonly matches: Matches; readonly read?: FileRead }
  | { readonly kind: 'refused'; readonly reason: string }
  | { readonly kind: 'binary' | 'forHost' | 'noMatch' | 'tooLong' }
);

const bytesPerBlock = 32 * 1024;

/** One for all jobs of a worker, since fresh memory is slow. The system gives it only the pages that are used. */
let buffer: Buffer | undefined;

/** Tells whether two reads of a file, a moment apart, gave the same bytes. */
export function sumOf(bytes: Uint8Array): string {
  return `${bytes.length} ${crc32(bytes)}`;
}

export function handedOver(results: readonly SearchResult[]): ArrayBuffer[] {
  return results.flatMap((result) => (result.kind === 'found' && result.read?.bytes?.buffer) || []);
}

export class FileSearch {
  /** @param keepsToLines Set if each match lies in one line that passes the sieve. */
  constructor(
    private readonly setup: SearchSetup,
    private readonly sieve: Sieve,
    private readonly matcher: Matcher,
    private readonly keepsToLines = false,
  ) {}

  async search(input: SearchInput): Promise<SearchResult[]> {
    const results: SearchResult[] = [];
    const wanted = input.flatMap((each) =>
      typeof each === 'object' && 'lacking' in each
        ? each.lacking.filter((location) => this.mayHaveChanged(location, each.since))
        : each,
    );
    for (const each of wanted) {
      const result = typeof each === 'string' ? this.inFile(each) : this.inText(each.location, each.text);
      const own = result instanceof Promise ? await result : result;
      if (own) results.push(own);
    }
    return results;
  }

  /** No program can set the time of the last change back, as it can that of the last write. */
  private mayHaveChanged(location: string, since: number): boolean {
    try {
      const { ctimeMs, mtimeMs, ino } = fs.statSync(location);
      return Math.max(ctimeMs, mtimeMs) >= since || this.setup.inEditors.some((each) => Number(each) === ino);
    } catch {
      return true;
    }
  }

  private inFile(location: string): SearchResult | Promise<SearchResult> | undefined {
    const { allUtf8 } = this.setup;
    const bytes = this.read(location);
    if (typeof bytes !== 'object') return bytes && { location, kind: bytes };
    const isWide = mayBeWide(bytes);
    if (!allUtf8 && (isWide || !isAscii(bytes))) return { location, kind: 'forHost' };
    if (this.keepsToLines && !isWide && bytes.length > bytesPerBlock && !readBom(bytes))
      return this.inBlocks(location, bytes);
    const file = decodeFile(bytes, 'utf8');
    return file
      ? this.inText(location, file.text, () => this.asRead(bytes, file.encoding))
      : { location, kind: 'binary' };
  }

  private async inText(location: string, text: string, read?: () => FileRead): Promise<SearchResult> {
    if (this.setup.query.structural && text.length > limits.parsedCharacters) return { location, kind: 'tooLong' };
    const matches = await this.matcher(text, location, this.setup.most);
    if (typeof matches === 'string') return { location, kind: 'refused', reason: matches };
    return countOf(matches) > 0 ? { location, kind: 'found', matches, read: read?.() } : { location, kind: 'noMatch' };
  }

  /** Decodes only those blocks of lines in a large file that pass the sieve. */
  private async inBlocks(location: string, bytes: Buffer): Promise<SearchResult> {
    const spans: number[] = [];
    let [names, offset, counted, count] = [[] as readonly string[], 0, 0, 0];
    for (let start = 0, end: number; start < bytes.length && count < this.setup.most; start = end) {
      end = bytes.indexOf(0x0a, start + bytesPerBlock) + 1 || bytes.length;
      const block = bytes.subarray(start, end);
      const result = this.sieve(block, true) ? await this.inText(location, block.toString()) : undefined;
      if (result?.kind !== 'found') continue;
      offset += decodedLengthOf(bytes.subarray(counted, (counted = start)));
      for (const each of result.matches.spans) spans.push(each < 0 ? each : offset + each);
      ({ names } = result.matches);
      count += countOf(result.matches);
    }
    return count > 0
      ? { location, kind: 'found', matches: { spans: Int32Array.from(spans), names }, read: this.asRead(bytes, 'utf8') }
      : { location, kind: 'noMatch' };
  }

  private asRead(bytes: Buffer, encoding: string): FileRead {
    const sum = sumOf(bytes);
    return { encoding, sum, bytes: this.setup.sumsHeld.has(sum) ? undefined : new Uint8Array(bytes) };
  }

  /** Undefined if the sieve holds it back. The bytes hold until the next call. */
  private read(location: string): Buffer | 'binary' | 'forHost' | undefined {
    const { inEditors, allUtf8 } = this.setup;
    const piece = pieceToSift();
    let file: number | undefined;
    try {
      // A pipe that has taken the file's name must not hold the worker.
      file = fs.openSync(location, fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0));
      if (inEditors.length > 0 && inEditors.includes(String(fs.fstatSync(file, { bigint: true }).ino)))
        return 'forHost';
      let length = fill(file, piece, 0, bytesPerPiece);
      const first = piece.subarray(0, length);
      const isWide = mayBeWide(first);
      if (isWide && allUtf8 && !decodeFile(first.subarray(0, binarySniff), 'utf8')) return 'binary';
      const passes = isWide || this.sieve(first, allUtf8);
      const isWhole = length < bytesPerPiece;
      if (!passes && (isWhole || !this.restPasses(file, piece))) return undefined;
      const own = (buffer ??= Buffer.allocUnsafeSlow(limits.textFileBytes + 1));
      length = isWhole ? first.copy(own) : fill(file, own, 0, own.length);
      return length > limits.textFileBytes ? 'forHost' : own.subarray(0, length);
    } catch {
      // The host has the words for what went wrong.
      return 'forHost';
    } finally {
      if (file !== undefined) fs.closeSync(file);
    }
  }

  /** Sifts what follows the first piece. A file past the limit passes, so that it is named as skipped. */
  private restPasses(file: number, piece: Buffer): boolean {
    const step = bytesPerPiece - longestNeedle;
    for (let position = step; ; position += step) {
      const length = fill(file, piece, position, bytesPerPiece);
      if (position + length > limits.textFileBytes || this.sieve(piece.subarray(0, length), this.setup.allUtf8))
        return true;
      if (length < bytesPerPiece) return false;
    }
  }
}

/** Reads `wanted` bytes, or up to the end: on a network disk, one read may give less of either. */
function fill(file: number, into: Buffer, position: number, wanted: number): number {
  let length = 0;
  for (let read = 1; read > 0 && length < wanted; length += read)
    read = fs.readSync(file, into, length, wanted - length, position + length);
  return length;
}

/** UTF-16 or binary, in which the sieve finds no text. */
function mayBeWide(bytes: Buffer): boolean {
  return (bytes[0] ?? 0) >= 0xfe || bytes.subarray(0, binarySniff).includes(0);
}
