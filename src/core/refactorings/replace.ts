import { toProblem } from '../changes/problems';
import {
  isBehindDisk,
  readCurrentSnapshot,
  snapshotOfBytes,
  type TextSnapshot,
  type World,
} from '../changes/text/snapshot';
import type { TextPart } from '../changes/parts';
import { Steps } from '../edits/steps';
import type { Step } from '../edits/types';
import { limits } from '../limits';
import { canonicalLocation, fileKey } from '../storage/identity';
import { drain, mapBounded, pacer } from '../util/async';
import { byCodeUnits, getOrCreate } from '../util/collections';
import { Matcher } from './matcher';
import type { ReplaceQuery } from './replaceQuery';
import { stepOf } from './sequence';

export interface ReplaceJob {
  readonly files: readonly string[];
  readonly query: ReplaceQuery;
  /** The category of the new edits. */
  readonly category?: string;
  /** What earlier steps do, by real location. The query then runs on their result. */
  readonly earlier?: ReadonlyMap<string, TextPart>;
  readonly signal?: AbortSignal;
  readonly progress?: (filesDone: number) => void;
}

const filesPerBatch = 64;

/** One part for each real file with a match, sorted by location, with one group for each match. */
export async function replaceInFiles(world: World, job: ReplaceJob): Promise<{ parts: TextPart[]; skipped: string[] }> {
  const { files, query, category, earlier = new Map<string, TextPart>(), signal } = job;
  const matcher = new Matcher(query, signal);
  const reader = new FileReader(world);
  const parts = new Map(earlier);
  const skipped: string[] = [];
  let done = 0;
  await world.editors.catchUp();

  const batches = Array.from({ length: Math.ceil(files.length / filesPerBatch) }, (_, index) =>
    files.slice(index * filesPerBatch, (index + 1) * filesPerBatch),
  );
  await drain(batches.reverse(), 2, async (batch) => {
    signal?.throwIfAborted();
    const read = await mapBounded(batch, (file) =>
      reader
        .read(file)
        .catch((error: unknown) => void skipped.push(toProblem(error, file).message.replace(/ Leave it out\.$/, ''))),
    );
    const found = read.flatMap((each) => {
      const before = each && earlier.get(each.location);
      return each
        ? { location: each.location, base: before?.base ?? each.snapshot, steps: before?.steps ?? ([] as Step[]) }
        : [];
    });
    const texts = found.map(({ base, steps }) =>
      steps.length > 0 ? new Steps(base.text, steps).evaluate().text : base.text,
    );
    for (const [index, replacements] of (await matcher.replacementsIn(texts)).entries()) {
      const file = found[index];
      if (file && replacements.length > 0)
        parts.set(file.location, {
          ...file,
          kind: 'text',
          steps: [...file.steps, stepOf(replacements, category)],
        });
    }
    job.progress?.((done += batch.length));
    if (pacer.due) await pacer.rest();
  }).finally(() => matcher.dispose());
  return { parts: [...parts.values()].sort((a, b) => byCodeUnits(a.location, b.location)), skipped: skipped.sort() };
}

/** Reads each real file once, under however many names it comes. */
class FileReader {
  private readonly realFolders = new Map<string, Promise<string>>();
  private readonly seen = new Set<string>();

  constructor(private readonly world: World) {}

  /** Undefined for a file that has been read before. */
  async read(file: string): Promise<{ location: string; snapshot: TextSnapshot } | undefined> {
    const { world } = this;
    const { disk } = world;
    const plain = await disk.readPlainFile(file, limits.textFileBytes);
    const location = plain
      ? disk.paths.child(await this.realFolder(disk.paths.parent(file)), disk.paths.name(file))
      : await canonicalLocation(disk, file);
    const stat = plain?.stat ?? (await disk.stat(location));
    const key = fileKey(location, stat);
    if (this.seen.has(key)) return undefined;
    this.seen.add(key);
    const snapshot = plain && (await snapshotOfBytes(world, location, plain.bytes));
    return {
      location,
      snapshot: snapshot && !isBehindDisk(snapshot) ? snapshot : await readCurrentSnapshot(world, location, stat),
    };
  }

  private realFolder(folder: string): Promise<string> {
    return getOrCreate(this.realFolders, folder, () => canonicalLocation(this.world.disk, folder));
  }
}
