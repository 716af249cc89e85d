import { subtle } from 'node:crypto';
import { limits } from '../../limits';
import type { Disk } from '../../storage/disk';
import { drain, mapBounded } from '../../util/async';
import { byCodeUnits, getOrCreate } from '../../util/collections';
import type { FloatingFile } from '../tree/floatingFile';
import type { Group } from './groups';

/** Each holds a whole file in memory. */
const readsAtOnce = 4;

/**
 * The sets of files that have the same bytes on disk, largest set first. Only files of one size are read.
 * Those that cannot be read, or are too large, are in no set but `unknown`.
 */
export async function identicalSets(
  disk: Disk,
  files: readonly FloatingFile[],
): Promise<{ sets: Group[]; unknown: FloatingFile[] }> {
  const unknown: FloatingFile[] = [];
  const bySize = new Map<number, FloatingFile[]>();
  await mapBounded(files, async (file) => {
    const stat = await disk.stat(file.location).catch(() => undefined);
    (stat ? getOrCreate(bySize, stat.size, () => []) : unknown).push(file);
  });
  const alike = [...bySize].flatMap(([size, own]) => (own.length > 1 ? own.map((file) => ({ file, size })) : []));
  const byDigest = new Map<string, FloatingFile[]>();
  await drain(alike, readsAtOnce, async ({ file, size }) => {
    const bytes =
      size > limits.comparedBytes ? undefined : await disk.readFile(file.location, size).catch(() => undefined);
    const digest = bytes && Buffer.from(await subtle.digest('SHA-256', bytes)).toString('hex');
    (digest ? getOrCreate(byDigest, digest, () => []) : unknown).push(file);
  });
  const sets = [...byDigest]
    .filter(([, own]) => own.length > 1)
    .map(([key, own]) => ({ key, label: own.length === files.length ? 'All identical' : 'Identical', files: own }))
    .sort((a, b) => b.files.length - a.files.length || byCodeUnits(a.key, b.key));
  return { sets, unknown };
}
