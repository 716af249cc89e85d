import { createHash } from 'node:crypto';
import type { Work } from './async';

/** Equal for equal contents. */
export function stampOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

const bytesPerTurn = 1024 * 1024;

/** `stampOf`, for bytes that may be many. */
export function* stamping(bytes: Uint8Array): Work<string> {
  const hash = createHash('sha256');
  for (let start = 0; start < bytes.length; start += bytesPerTurn) {
    if (start > 0) yield;
    hash.update(bytes.subarray(start, start + bytesPerTurn));
  }
  return hash.digest('hex');
}
