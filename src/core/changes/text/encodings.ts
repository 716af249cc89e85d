import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { applyReplacements, trimmed, type Replacement } from '../../edits/replacements';
import type { Slices } from '../../edits/slices';
import { readBom } from '../../storage/unicodeText';
import { atOnce, type Work } from '../../util/async';
import { firstIndex, firstNumber, present } from '../../util/collections';
import { ProblemError } from '../problems';
import { cutAfter, Utf8Text, type Cut } from './utf8Text';

/** A file's bytes with the text that VS Code would make of them. */
export interface DecodedFile {
  readonly bytes: Uint8Array;
  /** VS Code's name for it, such as `utf8bom` or `windows1252`. */
  readonly encoding: string;
  readonly bomLength: number;
  /** Without the byte order mark. Bytes that are not valid show as U+FFFD. */
  readonly text: string;
  /** The same text. To ask for `text` may decode all of it, which this does not. */
  readonly slices: Slices;
  /** Whether some bytes are not valid. */
  readonly lossy: boolean;
  /** Rising places, from the start to the end, at which both the text and the bytes after the mark can be cut. */
  readonly cuts: readonly Cut[];
}

/** VS Code looks at as many bytes to tell UTF-16 without a mark. */
const wideSniff = 512;
/** Git takes a file with a zero in as many bytes for binary. */
export const binarySniff = 8000;

/** Finding an offset among bytes that are not valid takes a search, so it is kept to stretches of about this length. */
const bytesPerCut = 4096;
const piecesPerStrand = 64;
const decodedAtOnce = 12 * 1024 * 1024;
const worthLaziness = 64 * 1024;

export function isKnownEncoding(encoding: string): boolean {
  return iconv.encodingExists(codecOf(encoding));
}

/** Undefined for a binary file. A byte order mark wins over `configured`. */
export function decodeFile(bytes: Uint8Array, configured: string): DecodedFile | undefined {
  return atOnce(decoding(bytes, configured));
}

/**
 * `decodeFile`, for a file that may be large.
 * @param lazily Set if no more than some slices of the text are likely to be read.
 */
export function* decoding(bytes: Uint8Array, configured: string, lazily = false): Work<DecodedFile | undefined> {
  const bom = readBom(bytes);
  const fallback = configured === 'utf8bom' || !isKnownEncoding(configured) ? 'utf8' : configured;
  const encoding = bom
    ? bom.encoding.replace('utf8', 'utf8bom')
    : fallback.startsWith('utf16')
      ? fallback
      : (wideEncodingOf(bytes) ?? fallback);
  const body = asBuffer(bytes).subarray(bom?.length);
  const wide = encoding.startsWith('utf16');
  const start = body.subarray(0, binarySniff);
  if (wide ? decode(start, encoding).includes('\0') : start.includes(0)) return undefined;

  const isPlain = codecOf(encoding) === 'utf8' && isUtf8(body);
  const common = { bytes, encoding, bomLength: bom?.length ?? 0 };
  if (isPlain && (lazily || body.length <= decodedAtOnce)) {
    const whole = new Utf8Text(body);
    const slices = lazily && body.length > worthLaziness ? whole : whole.toString();
    return {
      ...common,
      get text() {
        return whole.toString();
      },
      slices,
      lossy: false,
      cuts: whole.cuts,
    };
  }
  // A text of many megabytes is left a rope of long strands: making it one string is a stall, which an edit does not need.
  let text = '';
  const pieces: string[] = [];
  const cuts: Cut[] = [{ offset: 0, byte: 0 }];
  let lossy = codecOf(encoding) === 'utf8' && !isPlain;
  for (let [offset, byte] = [0, 0]; byte < body.length;) {
    const slice = body.subarray(byte, wide ? body.length : cutAfter(body, byte + bytesPerCut * (isPlain ? 256 : 1)));
    const piece = decode(slice, encoding);
    lossy ||= !isPlain && piece.includes('\ufffd') && !encode(piece, encoding).equals(slice);
    if (pieces.push(piece) === piecesPerStrand || isPlain) text += pieces.splice(0).join('');
    cuts.push({ offset: (offset += piece.length), byte: (byte += slice.length) });
    yield;
  }
  text += pieces.join('');
  return { ...common, text, slices: text, lossy, cuts };
}

/** The bytes of a whole new file. */
export function encodeFile(text: string, encoding: string, location: string): Uint8Array {
  const known = isKnownEncoding(encoding) ? encoding : 'utf8';
  const marked = known === 'utf8bom' || known.startsWith('utf16');
  return encodeExactly(marked && !text.startsWith('\ufeff') ? `\ufeff${text}` : text, known, location);
}

/** The file with replacements applied to its text, and every other byte as it was. Throws if that cannot be had. */
export function* patching(file: DecodedFile, replacements: readonly Replacement[], location: string): Work<Uint8Array> {
  const { encoding, lossy, cuts } = file;
  const body = asBuffer(file.bytes).subarray(file.bomLength);
  const chunks: Uint8Array[] = [file.bytes.subarray(0, file.bomLength)];
  // One character more on each side, since an edit may let the bytes around it run together.
  const cutBefore = (offset: number): Cut =>
    present(cuts[Math.max(firstIndex(cuts, (cut) => cut.offset >= offset) - 1, 0)]);
  const cutBeyond = (offset: number): Cut =>
    cuts[firstIndex(cuts, (cut) => cut.offset > offset)] ?? present(cuts.at(-1));
  let kept = 0;
  for (let next = 0; next < replacements.length;) {
    const from = cutBefore(present(replacements[next]).start);
    let to = from;
    const own: Replacement[] = [];
    for (
      let each = replacements[next];
      each && (own.length === 0 || each.start <= to.offset);
      each = replacements[++next]
    ) {
      if (own.length === 0 || each.end >= to.offset) to = cutBeyond(each.end);
      own.push({ start: each.start - from.offset, end: each.end - from.offset, text: each.text });
    }
    const bytes = body.subarray(from.byte, to.byte);
    const stretch = { bytes, encoding, lossy, text: cuts.length <= 2 ? file.text : decode(bytes, encoding) };
    const patched =
      codecOf(encoding) === 'utf8' && !lossy
        ? encodeExactly(applyReplacements(stretch.text, own), encoding, location)
        : yield* splicing(stretch, own, location);
    chunks.push(body.subarray(kept, from.byte), patched);
    kept = to.byte;
    yield;
  }
  const pieces = [...chunks, body.subarray(kept)].filter(({ length }) => length > 0);
  return pieces.length === 1 ? present(pieces[0]) : Buffer.concat(pieces);
}

/** Copies the bytes between the replacements, which encoding their text again might not give back. */
function* splicing(
  { bytes, text, encoding, lossy }: Pick<DecodedFile, 'bytes' | 'text' | 'encoding' | 'lossy'>,
  replacements: readonly Replacement[],
  location: string,
): Work<Uint8Array> {
  const body = asBuffer(bytes);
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
    yield;
  }
  const patched = Buffer.concat([...chunks, body.subarray(position)]);
  if (decode(patched, encoding) !== applyReplacements(text, replacements)) throw invalidBytes(location, encoding);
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
function wideEncodingOf(bytes: Uint8Array): string | undefined {
  const start = bytes.subarray(0, wideSniff);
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
