import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { applyReplacements, trimmed, type Replacement } from '../../edits/replacements';
import { readBom } from '../../storage/unicodeText';
import { firstNumber } from '../../util/collections';
import { ProblemError } from '../parts';

/** A file's bytes with the text that VS Code would make of them. */
export interface DecodedFile {
  readonly bytes: Uint8Array;
  /** VS Code's name for it, such as `utf8bom` or `windows1252`. */
  readonly encoding: string;
  readonly bomLength: number;
  /** Without the byte order mark. Bytes that are not valid show as U+FFFD. */
  readonly text: string;
  /** Whether there are such bytes. */
  readonly lossy: boolean;
}

/** VS Code looks at as many bytes to tell text from binary. */
const sniffedBytes = 512;

export function isKnownEncoding(encoding: string): boolean {
  return iconv.encodingExists(codecOf(encoding));
}

/** Undefined for a binary file. A byte order mark wins over `configured`. */
export function decodeFile(bytes: Uint8Array, configured: string): DecodedFile | undefined {
  const bom = readBom(bytes);
  const fallback = configured === 'utf8bom' || !isKnownEncoding(configured) ? 'utf8' : configured;
  const encoding = bom
    ? bom.encoding.replace('utf8', 'utf8bom')
    : fallback.startsWith('utf16')
      ? fallback
      : sniff(bytes, fallback);
  const body = asBuffer(bytes).subarray(bom?.length);
  if (encoding === undefined || (encoding === 'utf8bom' && body.subarray(0, sniffedBytes).includes(0)))
    return undefined;
  const text = decode(body, encoding);
  const lossy =
    codecOf(encoding) === 'utf8' ? !isUtf8(body) : text.includes('\ufffd') && !encode(text, encoding).equals(body);
  return { bytes, encoding, bomLength: bom?.length ?? 0, text, lossy };
}

/** The bytes of a whole new file. */
export function encodeFile(text: string, encoding: string, location: string): Uint8Array {
  const known = isKnownEncoding(encoding) ? encoding : 'utf8';
  const marked = known === 'utf8bom' || known.startsWith('utf16');
  return encodeExactly(marked && !text.startsWith('\ufeff') ? `\ufeff${text}` : text, known, location);
}

/** The file with replacements applied to its text, and every other byte as it was. Throws if that cannot be had. */
export function patchFile(file: DecodedFile, replacements: readonly Replacement[], location: string): Uint8Array {
  const { encoding, text, lossy } = file;
  const bom = file.bytes.subarray(0, file.bomLength);
  const expected = applyReplacements(text, replacements);
  if (codecOf(encoding) === 'utf8' && !lossy) {
    const body = encodeExactly(expected, encoding, location);
    return bom.length > 0 ? Buffer.concat([bom, body]) : body;
  }

  const body = asBuffer(file.bytes).subarray(file.bomLength);
  const chunks: Uint8Array[] = [];
  let [offset, position] = [0, 0];
  const advanceTo = (next: number): Uint8Array => {
    const from = position;
    position += byteLengthOf(text, offset, next, body.subarray(from), encoding);
    offset = next;
    return body.subarray(from, position);
  };
  for (const replacement of replacements.flatMap((each) => trimmed(text, each) ?? [])) {
    if (lossy && replacement.text.includes('\ufffd')) throw invalidBytes(location, encoding);
    chunks.push(advanceTo(replacement.start), encodeExactly(replacement.text, encoding, location));
    advanceTo(replacement.end);
  }
  const patched = Buffer.concat([bom, ...chunks, body.subarray(position)]);
  if (decode(patched.subarray(bom.length), encoding) !== expected) throw invalidBytes(location, encoding);
  return patched;
}

/** How many of the bytes at the start of `rest` make up the text from `start` to `end`. */
function byteLengthOf(text: string, start: number, end: number, rest: Buffer, encoding: string): number {
  const slice = text.slice(start, end);
  const encoded = encode(slice, encoding);
  if (encoded.equals(rest.subarray(0, encoded.length))) return encoded.length;
  // The stretch holds invalid bytes, or a character that the code page has twice. Find the longest run of bytes that
  // gives no more than it, then step back out of any character that the run ends inside.
  const most = Math.min(rest.length, slice.length * 4);
  const longest =
    firstNumber(most + 1, (length) => decode(rest.subarray(0, length), encoding).length > slice.length) - 1;
  const following = text.slice(end, end + 2);
  for (let length = longest + 3; length >= Math.max(longest - 4, 0); length--) {
    const fits = decode(rest.subarray(0, length), encoding) === slice;
    if (fits && length <= rest.length && decode(rest.subarray(length, length + 16), encoding).startsWith(following))
      return length;
  }
  return longest;
}

function encodeExactly(text: string, encoding: string, location: string): Buffer {
  const bytes = encode(text, encoding);
  const unicode = encoding.startsWith('utf');
  if (unicode ? text.isWellFormed() : decode(bytes, encoding) === text) return bytes;
  if (!text.isWellFormed())
    throw new ProblemError(
      'invalid',
      `An edit would leave half of a surrogate pair in '${location}'. Correct its offsets.`,
      location,
    );
  const character = [...text].find((each) => decode(encode(each, encoding), encoding) !== each);
  throw new ProblemError(
    'invalid',
    `'${location}' is in ${encoding}, which cannot hold '${character}'. Save it in another encoding first.`,
    location,
  );
}

function invalidBytes(location: string, encoding: string): ProblemError {
  return new ProblemError(
    'invalid',
    `'${location}' has bytes that are not valid ${encoding}, and an edit would alter them. Set files.encoding to its real encoding.`,
    location,
  );
}

/** Text has no zero bytes, unless it is UTF-16, whose Latin letters have one each. */
function sniff(bytes: Uint8Array, fallback: string): string | undefined {
  const start = bytes.subarray(0, sniffedBytes);
  if (!start.includes(0)) return fallback;
  const zeroAt = (parity: number): boolean => start.every((byte, index) => (byte === 0) === (index % 2 === parity));
  return start.length < 2 ? undefined : zeroAt(1) ? 'utf16le' : zeroAt(0) ? 'utf16be' : undefined;
}

function codecOf(encoding: string): string {
  return encoding === 'utf8bom' ? 'utf8' : encoding;
}

function decode(bytes: Buffer, encoding: string): string {
  return codecOf(encoding) === 'utf8' ? bytes.toString() : iconv.decode(bytes, encoding, { stripBOM: false });
}

function encode(text: string, encoding: string): Buffer {
  return codecOf(encoding) === 'utf8' ? Buffer.from(text) : iconv.encode(text, encoding, { addBOM: false });
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
