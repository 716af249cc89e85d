import iconv from 'iconv-lite';
import { refuse } from '../../storage/errors';
import { readBom } from '../../storage/unicodeText';
import type { Work } from '../../util/async';
import { byteStringOf } from '../sections';

/** What was done to a section on its way, and is undone for each of its lines. */
export interface Wrapping {
  /** In columns. */
  readonly indent: number;
  readonly crlf: boolean;
  /** Signing or forwarding a mail puts `- ` before each line that starts with a dash. */
  readonly dashed: boolean;
}

/** Stands for a line with less indent than its section. It is no byte, so no pattern of a patch matches it. */
const outside = '\u0100';
const chunkLength = 256 * 1024;

/** A position in the lines of a patch. */
export class Cursor {
  index = 0;
  wrapping: Wrapping = { indent: 0, crlf: false, dashed: false };

  private constructor(
    private readonly lines: readonly string[],
    readonly isText: boolean,
  ) {}

  static *over(source: string | Uint8Array): Work<Cursor> {
    const content = typeof source === 'string' ? source : (wideText(source) ?? source);
    const lines: string[] = [];
    for (let start = 0; start < content.length;) {
      const from = start + chunkLength;
      const end = (typeof content === 'string' ? content.indexOf('\n', from) : content.indexOf(10, from)) + 1;
      const stop = end || content.length;
      const bytes =
        typeof content === 'string' ? Buffer.from(content.slice(start, stop)) : content.subarray(start, stop);
      const own = byteStringOf(bytes).split('\n');
      if (own.at(-1) === '') own.pop();
      // Patch files that were joined keep a mark each. No line of a hunk starts with one.
      for (const line of own) lines.push(line.startsWith('\xef\xbb\xbf') ? line.slice(3) : line);
      start = stop;
      yield;
    }
    if (lines.length <= 2 && lines.some((line) => /\r(\+\+\+ |--- |diff --git )/.test(line)))
      refuse('The lines of this patch end in a lone CR. Save it with LF or CRLF line ends.');
    return new Cursor(lines, typeof content === 'string');
  }

  get ended(): boolean {
    return this.index >= this.lines.length;
  }

  /** True now and then while a loop walks the lines. */
  get mayPause(): boolean {
    return this.index % 512 === 0;
  }

  /** Without its wrapping and its LF. Undefined past the end. */
  peek(ahead = 0): string | undefined {
    let line = this.lines[this.index + ahead];
    if (line === undefined) return undefined;
    const { indent, crlf, dashed } = this.wrapping;
    if (crlf && line.endsWith('\r')) line = line.slice(0, -1);
    if (indent > 0) {
      const { columns, length } = indentOf(line, indent);
      if (columns < indent && length < line.length) return outside;
      line = line.slice(length);
    }
    return dashed && line.startsWith('- -') ? line.slice(2) : line;
  }

  match(pattern: RegExp, ahead = 0): RegExpExecArray | undefined {
    const line = this.peek(ahead);
    return (line === undefined ? undefined : pattern.exec(line)) ?? undefined;
  }

  /** Moves on if the line matches. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    const match = this.match(pattern);
    if (match) this.index++;
    return match;
  }

  /** Takes the line for the start of a section, and gives it without its wrapping. */
  unwrap(): string {
    const line = this.lines[this.index] ?? outside;
    this.wrapping = { indent: indentOf(line).columns, crlf: line.endsWith('\r'), dashed: line.startsWith('- --- ') };
    return this.peek() ?? outside;
  }

  /** The lines from an earlier index up to here. */
  *linesSince(start: number): Work<string[]> {
    const lines: string[] = [];
    for (let index = start; index < this.index; index++) {
      const line = this.peek(index - this.index);
      if (line !== undefined && line !== outside) lines.push(`${/^[ +-]/.test(line) ? '' : ' '}${line}\n`);
      if (index % 512 === 0) yield;
    }
    return lines;
  }
}

/** A shell archive indents with an X. */
function indentOf(line: string, most = Infinity): { columns: number; length: number } {
  let [columns, length] = [0, 0];
  for (; columns < most; length++) {
    const character = line[length];
    if (character === '\t') columns += 8 - (columns % 8);
    else if (character === ' ' || character === 'X') columns++;
    else break;
  }
  return { columns, length };
}

/** Windows PowerShell saves what a command prints as UTF-16. */
function wideText(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  const unmarked = a && !b && c && d === 0 ? 'utf16le' : !a && b && !c && d ? 'utf16be' : undefined;
  const encoding = readBom(bytes)?.encoding ?? unmarked;
  if (encoding === undefined || encoding === 'utf8') return undefined;
  if (c === 0 && (d === 0 || b === 0)) refuse('This patch is UTF-32 or not text. Save it as UTF-8.');
  return iconv.decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength), encoding);
}
