import { isAscii } from 'node:buffer';

/** False only if no text that these bytes can stand for, in an encoding that keeps ASCII, holds a needle. */
export type Sieve = (bytes: Buffer, isUtf8: boolean) => boolean;

/** A sieve looks for no more of a needle, so pieces of a file that overlap by as many bytes can be sifted one by one. */
export const longestNeedle = 32;

/** The long s and the Kelvin sign, which are an s and a k to a pattern that ignores case. */
const oddLetters = { s: Buffer.from('\u017f'), k: Buffer.from('\u212a') };
const lowerCase = Uint8Array.from({ length: 256 }, (_, byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));

/** @param needles In ASCII. Without them, all passes. */
export function sieveFor(needles: readonly string[] | undefined, matchCase: boolean): Sieve {
  if (!needles) return () => true;
  const tests = needles.map((needle) => (matchCase ? exactly : inAnyCase)(Buffer.from(needle.slice(0, longestNeedle))));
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

function inAnyCase(needle: Buffer): (bytes: Buffer) => boolean {
  const probe = probeFor(Buffer.from(needle.toString().toLowerCase()));
  return (bytes) => holds(bytes, probe);
}

/**
 * A needle, made ready to be looked for by samples. A sample is a few bytes in a row, and they are taken so close
 * together that each occurrence holds one whole. Unlike the skips of Boyer and Moore, no sample waits for the one before.
 */
interface Probe {
  /** In lower case. */
  readonly needle: Buffer;
  readonly stride: number;
  /** Keeps the bytes of a sample, less their case, out of four. */
  readonly mask: number;
  /** By the slot of a sample: a bit for each offset in the needle at which it may stand. */
  readonly offsets: Int32Array;
}

const slots = 4096;

/** A multiplicative hash, of 12 bits. */
function slotOf(sample: number): number {
  return Math.imul(sample, 0x1e3779b1) >>> 20;
}

function probeFor(needle: Buffer): Probe {
  const sampleLength = Math.min(Math.ceil((needle.length + 1) / 2), 4);
  const mask = 0xdfdfdfdf & (-1 >>> (32 - 8 * sampleLength));
  const stride = needle.length - sampleLength + 1;
  const padded = Buffer.concat([needle], needle.length + 4);
  const offsets = new Int32Array(slots);
  for (let offset = 0; offset < stride; offset++)
    (offsets[slotOf(padded.readInt32LE(offset) & mask)] as number) |= 1 << offset;
  return { needle, stride, mask, offsets };
}

function holds(bytes: Buffer, probe: Probe): boolean {
  const { needle, stride, mask, offsets } = probe;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const last = bytes.length - 4;
  for (let at = nextLikely(view, 0, last, probe); at <= last; at = nextLikely(view, at + stride, last, probe)) {
    for (let left = offsets[slotOf(view.getInt32(at, true) & mask)] as number; left !== 0; left &= left - 1)
      if (startsAt(bytes, at - 31 + Math.clz32(left & -left), needle)) return true;
  }
  // No sample can be read in the last three bytes.
  for (let at = last - stride; at < bytes.length; at++) if (startsAt(bytes, at, needle)) return true;
  return false;
}

/** Nearly all the time goes here. With no call in the loop, its values stay in registers. */
function nextLikely(view: DataView, from: number, last: number, probe: Probe): number {
  const [stride, mask, { offsets }] = [probe.stride | 0, probe.mask | 0, probe];
  let at = from | 0;
  while (at <= last && offsets[slotOf(view.getInt32(at, true) & mask)] === 0) at = (at + stride) | 0;
  return at;
}

function startsAt(bytes: Buffer, start: number, needle: Buffer): boolean {
  if (start < 0 || start + needle.length > bytes.length) return false;
  let same = 0;
  while (same < needle.length && lowerCase[bytes[start + same] as number] === needle[same]) same++;
  return same === needle.length;
}
