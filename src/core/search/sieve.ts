import { isAscii } from 'node:buffer';

/** False only if no text that these bytes can stand for, in an encoding that keeps ASCII, holds a needle. */
export type Sieve = (bytes: Buffer, isUtf8: boolean) => boolean;

/** The long s and the Kelvin sign, which are an s and a k to a pattern that ignores case. */
const oddLetters = { s: Buffer.from('\u017f'), k: Buffer.from('\u212a') };
const lowerCase = Uint8Array.from({ length: 256 }, (_, byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));

/** @param needles In ASCII. Without them, all passes. */
export function sieveFor(needles: readonly string[] | undefined, matchCase: boolean): Sieve {
  if (!needles) return () => true;
  const tests = needles.map((needle) =>
    matchCase ? exactly(Buffer.from(needle)) : inAnyCase(Buffer.from(needle.toLowerCase())),
  );
  const odd = Object.entries(oddLetters).flatMap(([letter, own]) =>
    !matchCase && needles.some((each) => each.toLowerCase().includes(letter)) ? [own] : [],
  );
  return (bytes, isUtf8) =>
    tests.some((test) => test(bytes)) ||
    (odd.length > 0 && (isUtf8 ? odd.some((letter) => bytes.includes(letter)) : !isAscii(bytes)));
}

function exactly(needle: Buffer): (bytes: Buffer) => boolean {
  return (bytes) => bytes.includes(needle);
}

/** Horspool's search, on pairs of bytes: in source code most single letters are too common to skip far. */
function inAnyCase(needle: Buffer): (bytes: Buffer) => boolean {
  const own = needle.subarray(0, 200);
  const last = own.length - 1;
  if (last === 0) return (bytes) => bytes.includes(own) || bytes.includes(own.toString().toUpperCase());
  const pairAt = (bytes: Uint8Array, end: number): number =>
    (((bytes[end - 1] as number) & 0x1f) << 5) | ((bytes[end] as number) & 0x1f);
  const shifts = new Uint8Array(1024).fill(last);
  for (let end = 1; end <= last; end++) shifts[pairAt(own, end)] = last - end;
  return (bytes) => {
    for (let end = last, length = bytes.length; end < length;) {
      const shift = shifts[pairAt(bytes, end)] as number;
      if (shift === 0) {
        let back = 0;
        while (back <= last && lowerCase[bytes[end - back] as number] === own[last - back]) back++;
        if (back > last) return true;
      }
      end += shift || 1;
    }
    return false;
  };
}
