import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { inflate } from 'node:zlib';
import { limits, megabytes } from '../limits';
import { refuse } from '../storage/errors';
import { eachOf, paced, type Work } from '../util/async';
import { base85 } from './gitFormat';
import type { BinaryHunk } from './sections';

/** Whether git gives these bytes that hash, in a repository of either kind. */
export function* hasHash(bytes: Uint8Array, hash: string): Work<boolean> {
  const piece = 1024 * 1024;
  for (const algorithm of hash.length > 40 ? ['sha256'] : ['sha1', 'sha256']) {
    const hasher = createHash(algorithm).update(`blob ${bytes.length}\0`);
    for (let start = 0; start < bytes.length; start += piece)
      yield void hasher.update(bytes.subarray(start, start + piece));
    if (hasher.digest('hex').startsWith(hash)) return true;
  }
  return false;
}

/** Of an empty file, or of none. */
export function isHashOfNothing(hash: string | undefined): boolean {
  return hash !== undefined && (/^0+$/.test(hash) || hasHash(new Uint8Array(), hash).next().value === true);
}

export function damaged(): never {
  refuse('The binary data in the patch is damaged. Get the patch again, or untick this.');
}

export async function applyBinaryHunk({ kind, size, lines }: BinaryHunk, old: Uint8Array): Promise<Uint8Array> {
  assertFits(size);
  const packed = await paced(fromBase85(lines));
  const data = await promisify(inflate)(packed, { maxOutputLength: size + 1, chunkSize: 256 * 1024 }).catch(damaged);
  if (data.length !== size) damaged();
  return kind === 'literal' ? data : paced(applyDelta(data, old));
}

function assertFits(size: number): void {
  if (size > limits.changeBytes)
    refuse(
      `This file would be larger than the limit of ${megabytes(limits.changeBytes)}. Untick it, and use git apply.`,
    );
}

const digits = new Map([...base85].map((digit, value) => [digit, value]));

/** A line starts with a letter for its number of bytes, from 1 to 52. Five digits give four bytes. */
function* fromBase85(lines: readonly string[]): Work<Buffer> {
  const valueOf = (line: string, at: number): number => digits.get(line.charAt(at)) ?? damaged();
  const bytes = Buffer.alloc(lines.length * 52);
  let length = 0;
  yield* eachOf(lines, (line) => {
    const count = valueOf(line, 0) - 9;
    if (line.length !== 1 + Math.ceil(count / 4) * 5) damaged();
    for (let group = 0; group * 4 < count; group++) {
      let word = 0;
      for (let digit = 1; digit <= 5; digit++) word = word * 85 + valueOf(line, group * 5 + digit);
      if (word > 0xffffffff) damaged();
      bytes.writeUInt32BE(word, length + group * 4);
    }
    length += count;
  });
  return bytes.subarray(0, length);
}

/** A delta is the two sizes, and then orders to copy from the old file or to insert what follows. */
function* applyDelta(delta: Uint8Array, old: Uint8Array): Work<Uint8Array> {
  let at = 0;
  const next = (): number => delta[at++] ?? damaged();
  const readSize = (): number => {
    for (let [size, scale] = [0, 1]; ; scale *= 128) {
      const byte = next();
      size += (byte & 127) * scale;
      if (byte < 128) return size;
    }
  };
  /** Each bit that is set says that one byte of the number is there. */
  const readSparse = (bits: number): number => {
    let number = 0;
    for (let scale = 1; bits > 0; bits >>= 1, scale *= 256) if (bits & 1) number += next() * scale;
    return number;
  };
  const [oldSize, newSize] = [readSize(), readSize()];
  if (oldSize !== old.length || !Number.isInteger(newSize)) damaged();
  assertFits(newSize);
  const result = new Uint8Array(newSize);
  let filled = 0;
  while (at < delta.length) {
    const order = next();
    const copies = order >= 128;
    const start = copies ? readSparse(order & 15) : at;
    const length = copies ? readSparse((order >> 4) & 7) || 0x10000 : order;
    const piece = (copies ? old : delta).subarray(start, start + length);
    if (length === 0 || piece.length < length || filled + length > newSize) damaged();
    result.set(piece, filled);
    filled += length;
    if (!copies) at += length;
    yield;
  }
  return filled === newSize ? result : damaged();
}
