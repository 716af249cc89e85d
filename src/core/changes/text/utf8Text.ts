import { isAscii } from 'node:buffer';
import type { Slices } from '../../edits/slices';
import { firstIndex, present } from '../../util/collections';

/** A place at which both a text and its bytes can be cut. */
export interface Cut {
  readonly offset: number;
  readonly byte: number;
}

/** A slice costs the decoding of so much, where that is not ASCII. */
const bytesPerPiece = 32 * 1024;
const decodedToCount = 4096;

/** The text of valid UTF-8, which is decoded only where it is read. Law: it gives what the whole string would. */
export class Utf8Text implements Slices {
  readonly length: number;
  /** Rising, from the start to the end. */
  readonly cuts: Cut[] = [{ offset: 0, byte: 0 }];
  private whole: string | undefined;
  private lastPiece: { readonly from: Cut; readonly text: string } | undefined;

  constructor(private readonly bytes: Buffer) {
    let offset = 0;
    for (let byte = 0; byte < bytes.length;) {
      const piece = bytes.subarray(byte, cutAfter(bytes, byte + bytesPerPiece));
      this.cuts.push({ offset: (offset += decodedLengthOf(piece)), byte: (byte += piece.length) });
    }
    this.length = offset;
  }

  slice(start: number, end: number): string {
    if (this.whole !== undefined) return this.whole.slice(start, end);
    const { cuts, bytes } = this;
    let text = '';
    for (let next = firstIndex(cuts, ({ offset }) => offset > start); start < end && next < cuts.length; next++) {
      const [from, to] = [present(cuts[next - 1]), present(cuts[next])];
      const [first, past] = [start - from.offset, Math.min(end, to.offset) - from.offset];
      text +=
        to.offset - from.offset === to.byte - from.byte
          ? bytes.toString('latin1', from.byte + first, from.byte + past)
          : this.pieceAt(from, to).slice(first, past);
      start = to.offset;
    }
    return text;
  }

  toString(): string {
    return (this.whole ??= this.bytes.toString());
  }

  private pieceAt(from: Cut, to: Cut): string {
    if (this.lastPiece?.from !== from) this.lastPiece = { from, text: this.bytes.toString('utf8', from.byte, to.byte) };
    return this.lastPiece.text;
  }
}

/** The length of the text that these bytes are in UTF-8. It decodes only the stretches that are not ASCII. */
export function decodedLengthOf(bytes: Buffer): number {
  if (isAscii(bytes)) return bytes.length;
  const middle = cutAfter(bytes, bytes.length >> 1);
  if (bytes.length <= decodedToCount || middle >= bytes.length) return bytes.toString().length;
  return decodedLengthOf(bytes.subarray(0, middle)) + decodedLengthOf(bytes.subarray(middle));
}

/** A byte below the digits is a character of its own in every encoding but UTF-16. */
export function cutAfter(body: Buffer, from: number): number {
  while (from < body.length && (body[from - 1] as number) >= 0x30) from++;
  return from;
}
