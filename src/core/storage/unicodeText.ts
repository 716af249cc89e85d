import { ResourceError } from './errors';

export type UnicodeEncoding = 'utf8' | 'utf16le' | 'utf16be';

export interface UnicodeForm {
  readonly encoding: UnicodeEncoding;
  readonly bom: boolean;
}

export const plainUtf8: UnicodeForm = { encoding: 'utf8', bom: false };

/** The encoding that a byte order mark announces, and the mark's length. */
export function readBom(bytes: Uint8Array): { encoding: UnicodeEncoding; length: number } | undefined {
  const [a, b, c] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return { encoding: 'utf8', length: 3 };
  if (a === 0xff && b === 0xfe) return { encoding: 'utf16le', length: 2 };
  if (a === 0xfe && b === 0xff) return { encoding: 'utf16be', length: 2 };
  return undefined;
}

/**
 * Decodes a file that starts with an ASCII character, as JSON and XML do, so that UTF-16 shows without a mark too.
 * Bytes that are not valid are refused: no code page is guessed.
 */
export function decodeUnicode(bytes: Uint8Array): { text: string; form: UnicodeForm } {
  const bom = readBom(bytes);
  const encoding = bom?.encoding ?? (bytes[0] === 0 ? 'utf16be' : bytes[1] === 0 ? 'utf16le' : 'utf8');
  const label = encoding.replace('utf', 'utf-');
  const utf32 =
    (encoding !== 'utf8' && bytes[2] === 0 && (bytes[3] === 0 || bytes[1] === 0)) || (bytes[0] === 0 && bytes[1] === 0);
  if (utf32) throw new ResourceError('Unavailable', 'The file is UTF-32 or not text. Save it as UTF-8.');
  try {
    return { text: new TextDecoder(label, { fatal: true }).decode(bytes), form: { encoding, bom: bom !== undefined } };
  } catch {
    const lossy = new TextDecoder(label).decode(bytes);
    const line = lossy.slice(0, lossy.indexOf('\ufffd')).split(/\r\n?|\n/).length;
    throw new ResourceError('Unavailable', `Line ${line} is not valid ${label.toUpperCase()}. Save the file as UTF-8.`);
  }
}

export function encodeUnicode(text: string, { encoding, bom }: UnicodeForm): Uint8Array {
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, encoding === 'utf8' ? 'utf8' : 'utf16le');
  return encoding === 'utf16be' ? bytes.swap16() : bytes;
}
