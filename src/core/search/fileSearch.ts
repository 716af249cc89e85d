import { isAscii } from 'node:buffer';
import { decodeFile } from '../changes/text/encodings';
import { limits } from '../limits';
import { fs } from '../storage/systemFs';
import { countOf, type Matcher, type Matches } from './matches';
import type { Find } from './query';
import type { Sieve } from './sieve';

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
}

/** With a `text`, the file is not read. */
export type SearchInput = readonly (string | { readonly location: string; readonly text: string })[];

/** A file without a match has none. */
export type SearchResult = { readonly location: string } & (
  | { readonly kind: 'found'; readonly text: string; readonly matches: Matches }
  | { readonly kind: 'refused'; readonly reason: string }
  | { readonly kind: 'binary' | 'forHost' }
);

/** Git takes a file with a zero in as many bytes for binary. */
const sniffedBytes = 8000;
const firstRead = 256 * 1024;

export class FileSearch {
  private buffer = Buffer.allocUnsafeSlow(4 * firstRead);

  constructor(
    private readonly setup: SearchSetup,
    private readonly sieve: Sieve,
    private readonly matcher: Matcher,
  ) {}

  async search(input: SearchInput): Promise<SearchResult[]> {
    const results: SearchResult[] = [];
    for (const each of input) {
      const read = typeof each === 'string' ? this.sift(each) : each;
      if (!read) continue;
      if ('kind' in read) {
        results.push(read);
        continue;
      }
      const { location, text } = read;
      const matches = await this.matcher(text, location, this.setup.most);
      if (typeof matches === 'string') results.push({ location, kind: 'refused', reason: matches });
      else if (countOf(matches) > 0) results.push({ location, kind: 'found', text, matches });
    }
    return results;
  }

  /** Undefined if the file cannot have a match. */
  private sift(location: string): SearchResult | { location: string; text: string } | undefined {
    const { allUtf8 } = this.setup;
    const bytes = this.read(location);
    if (typeof bytes === 'string') return { location, kind: bytes };
    const isWide = (bytes[0] ?? 0) >= 0xfe || bytes.subarray(0, sniffedBytes).includes(0);
    if (!isWide && !this.sieve(bytes, allUtf8)) return undefined;
    if (!isWide && isAscii(bytes)) return { location, text: bytes.toString('latin1') };
    if (!allUtf8) return { location, kind: 'forHost' };
    const text = decodeFile(bytes, 'utf8')?.text;
    return text === undefined ? { location, kind: 'binary' } : { location, text };
  }

  /** The bytes hold until the next call. */
  private read(location: string): Buffer | 'binary' | 'forHost' {
    const { inEditors, allUtf8 } = this.setup;
    let file: number | undefined;
    try {
      // A pipe that has taken the file's name must not hold the worker.
      file = fs.openSync(location, fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0));
      if (inEditors.length > 0 && inEditors.includes(String(fs.fstatSync(file, { bigint: true }).ino)))
        return 'forHost';
      let length = fs.readSync(file, this.buffer, 0, firstRead, null);
      const start = this.buffer.subarray(0, Math.min(length, sniffedBytes));
      if (allUtf8 && start.includes(0) && !decodeFile(start, 'utf8')) return 'binary';
      for (let read = length; read > 0; length += read) {
        if (length > limits.textFileBytes) return 'forHost';
        if (length === this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * length);
        read = fs.readSync(file, this.buffer, length, this.buffer.length - length, null);
      }
      return this.buffer.subarray(0, length);
    } catch {
      // The host has the words for what went wrong.
      return 'forHost';
    } finally {
      if (file !== undefined) fs.closeSync(file);
    }
  }
}
