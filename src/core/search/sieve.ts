import { isAscii } from 'node:buffer';
import innerLoop from './sieve.wat';

/** False only if no text that these bytes can stand for, in an encoding that keeps ASCII, holds a needle. */
export type Sieve = (bytes: Buffer, isUtf8: boolean) => boolean;

/** A sieve looks for no more of a needle, so pieces of a file that overlap by as many bytes can be sifted one by one. */
export const longestNeedle = 32;
/** Fits the processor's cache, which a large file that is read whole does not. */
export const bytesPerPiece = 128 * 1024;

/** The long s and the Kelvin sign, which are an s and a k to a pattern that ignores case. */
const oddLetters = { s: Buffer.from('\u017f'), k: Buffer.from('\u212a') };
const asItIs = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const lowerCase = asItIs.map((byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));

interface InnerLoop {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly nextLikely: (at: number, last: number, a: number, b: number, c: number, toB: number, toC: number) => number;
}

let loaded: { readonly piece: Buffer; readonly nextLikely: InnerLoop['nextLikely'] } | undefined;

function load(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  const { memory, nextLikely } = new WebAssembly.Instance(new WebAssembly.Module(innerLoop)).exports as InnerLoop;
  return (loaded = { piece: Buffer.from(memory.buffer, 0, bytesPerPiece), nextLikely });
}

/** Bytes that are read into this are sifted where they lie. To sift any others writes over it. */
export function pieceToSift(): Buffer {
  return load().piece;
}

/** @param needles In ASCII. Without them, all passes. */
export function sieveFor(needles: readonly string[] | undefined, matchCase: boolean): Sieve {
  if (!needles) return () => true;
  const piece = pieceToSift();
  const tests = needles.map((needle) => testFor(needle, matchCase ? asItIs : lowerCase));
  const odd = Object.entries(oddLetters).flatMap(([letter, own]) =>
    !matchCase && needles.some((each) => each.toLowerCase().includes(letter)) ? [own] : [],
  );
  const holdsNeedle = (bytes: Buffer): boolean => {
    if (bytes.buffer === piece.buffer && bytes.byteOffset === 0) return tests.some((test) => test(bytes.length));
    for (let start = 0; start < bytes.length; start += bytesPerPiece - longestNeedle) {
      const length = bytes.copy(piece, 0, start);
      if (tests.some((test) => test(length))) return true;
    }
    return false;
  };
  return (bytes, isUtf8) =>
    holdsNeedle(bytes) || (odd.length > 0 && (isUtf8 ? odd.some((letter) => bytes.includes(letter)) : !isAscii(bytes)));
}

/** Whether the needle is in so many bytes at the start of the piece. */
function testFor(text: string, fold: Uint8Array): (length: number) => boolean {
  const { piece, nextLikely } = load();
  const needle = Buffer.from(text)
    .subarray(0, longestNeedle)
    .map((byte) => fold[byte] as number);
  const [toB, toC] = [needle.length >> 1, needle.length - 1];
  const [a = 0, b = 0, c = 0] = [needle[0], needle[toB], needle[toC]];
  return (length) => {
    const last = length - needle.length;
    for (let at = 0; at <= last && (at = nextLikely(at, last, a, b, c, toB, toC)) <= last; at++) {
      let same = 0;
      while (same < needle.length && fold[piece[at + same] as number] === needle[same]) same++;
      if (same === needle.length) return true;
    }
    return false;
  };
}
