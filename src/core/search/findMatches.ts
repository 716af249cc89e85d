import type { Draft, DraftText } from '../changes/draft/draft';
import { toProblem } from '../changes/problems';
import { isDirty } from '../changes/text/snapshot';
import { limits } from '../limits';
import { refuse } from '../storage/errors';
import { foreignRootOf } from '../storage/foreignLocation';
import { drain, mapBounded } from '../util/async';
import { batchesOf } from '../util/collections';
import { counted } from '../util/words';
import type { JobName, WorkerPool } from '../workers/pool';
import { sumOf, type FileRead, type SearchInput, type SearchResult, type SearchSetup } from './fileSearch';
import { countOf, type Matches } from './matches';
import { patternOf } from './pattern';
import type { Find } from './query';
import type { SiftedFiles } from './sifted';
import { parsable } from './structural/parsable';

export interface Hit {
  readonly file: DraftText;
  readonly matches: Matches;
  /** The `sumOf` its bytes, if the matches were found in those. */
  readonly sum?: string;
}

export interface SearchJob {
  readonly pool: WorkerPool;
  readonly query: Find;
  readonly separators: string;
  /** Read by the workers. Only those with a match come into the draft. */
  readonly files: readonly string[];
  /** Read through the draft: those that it has edited, or holds already. */
  readonly held?: readonly string[];
  /** Of an earlier search. A file that still has the same bytes is not read again. */
  readonly earlier?: readonly Hit[];
  /** What earlier searches of the same files have ruled out. This one adds to it. */
  readonly sifted?: SiftedFiles;
  /** Set if these are only some files of a search that has run, so that the pattern is known to be good for others. */
  readonly again?: boolean;
  /** Ends the search at about this many matches. */
  readonly enough?: number;
  readonly signal?: AbortSignal;
  readonly progress?: (filesDone: number, hits: readonly Hit[]) => void;
}

export interface Found {
  /** One for each real file. */
  readonly hits: readonly Hit[];
  /** Each with the reason. */
  readonly skipped: readonly string[];
  readonly notes: readonly string[];
  /** How many of the skipped files were too long to parse. */
  readonly tooLong: number;
  /** Whether it ended at `enough`. */
  readonly cutShort: boolean;
}

type SearchJobName = JobName<SearchSetup, SearchInput, SearchResult[]>;

/** Small enough for the first matches to come soon, and for a cancelled worker to be free soon. */
const filesPerBatch = { text: 128, structural: 24 };

/** Throws for a query that is no pattern, and past the limits. */
export async function findMatches(draft: Draft, job: SearchJob): Promise<Found> {
  const { pool, query, separators, held = [], enough = Infinity, signal } = job;
  const needles = query.structural ? undefined : patternOf(query).needles;
  const sifted = needles && job.sifted?.begin(needles, query.matchCase === true);
  const { allUtf8, files: inEditors } = draft.world.editors.readings();
  const setup = {
    query,
    separators,
    allUtf8,
    inEditors: inEditors.flatMap(({ stat }) => stat?.identity.split(':')[1] ?? []),
    most: Math.min(enough, limits.replaceMatches + 1),
    sumsHeld: new Set(job.earlier?.flatMap(({ sum }) => sum ?? [])),
  };
  const name: SearchJobName = { module: query.structural ? 'structuralSearch' : 'textSearch' };
  const team = pool.team(name, setup, signal);
  const run = async (input: SearchInput): Promise<SearchResult[]> =>
    input.length === 0
      ? []
      : ((await team.runWithin(limits.replacePatternMs, input)) ??
        refuse(
          `The pattern was stopped after ${limits.replacePatternMs / 1000} s on one batch of files. ${query.structural ? 'Leave out bundles and generated code with Files to exclude.' : 'Simplify it: nested repeats such as (a+)+ are the usual cause.'}`,
        ));

  const inWorkers = async (files: readonly string[]): Promise<SearchResult[]> => {
    const { lacking, since = 0 } = sifted?.earlier ?? {};
    const results = await run(
      lacking && files.length > 0
        ? [...files.filter((file) => !lacking.has(file)), { lacking: files.filter((file) => lacking.has(file)), since }]
        : files,
    );
    const passed = new Set(results.map(({ location }) => location));
    sifted?.own.add(passed.size === 0 ? files : files.filter((file) => !passed.has(file)));
    return results;
  };

  const [hits, skipped, seen] = [[] as Hit[], [] as string[], new Set<object>()];
  const earlier = new Map(job.earlier?.map((hit) => [hit.file.location, hit]));
  const tooLong: string[] = [];
  let count = 0;
  const add = (file: DraftText, matches: Matches, sum?: string): void => {
    if (seen.has(file.identity)) return;
    seen.add(file.identity);
    hits.push({ file, matches, sum });
    if ((count += countOf(matches)) > limits.replaceMatches)
      refuse(
        `There are more matches than the limit of ${limits.replaceMatches.toLocaleString('en')}. Narrow the pattern or the folder.`,
      );
  };
  const take = async (results: readonly SearchResult[]): Promise<void> => {
    const again = new Map<string, DraftText>();
    await mapBounded(results, async (result) => {
      const { location, kind } = result;
      if (kind === 'noMatch') return;
      if (kind === 'tooLong') return tooLong.push(location);
      if (kind === 'binary') return skipped.push(`'${location}' is a binary file, so its text cannot be edited.`);
      const known = earlier.get(location);
      const read = kind === 'found' ? result.read : undefined;
      const bytes = read && read.sum === known?.sum ? known.file.snapshot.file?.bytes : read?.bytes;
      const file = await draft
        .read(location, bytes)
        .catch(
          (error: unknown) => void skipped.push(toProblem(error, location).message.replace(/ Leave it out\.$/, '')),
        );
      signal?.throwIfAborted();
      // An earlier step has edited it, its editor has another text, or it has just changed.
      if (file && !(read && isAsRead(file, read, bytes))) again.set(location, file);
      else if (file && kind === 'found') add(file, result.matches, read?.sum);
    });
    for (const result of await run([...again].map(([location, { revision }]) => ({ location, text: revision.text })))) {
      const file = again.get(result.location);
      if (result.kind === 'tooLong') tooLong.push(result.location);
      if (file && result.kind === 'found' && again.delete(result.location)) add(file, result.matches);
    }
    for (const file of again.values()) if (!seen.has(file.identity)) draft.release(file);
  };

  try {
    const wanted = query.structural
      ? await parsable(query, [...held, ...job.files], run, skipped, job.again)
      : undefined;
    const notes: string[] = [];
    const own = new Set(held);
    // A set hashes even what it is asked for when it is empty.
    const isHeld = (location: string): boolean => own.size > 0 && own.has(location);
    const files = held.concat(job.files.filter((file) => !isHeld(file))).filter((file) => wanted?.(file) !== false);
    const size = filesPerBatch[query.structural ? 'structural' : 'text'];
    const isForHost = (location: string): boolean => isHeld(location) || foreignRootOf(location) !== undefined;
    let done = 0;
    await drain(batchesOf(files, size).reverse(), 4 * pool.width, async (batch) => {
      if (count >= enough) return;
      const forHost = batch.filter(isForHost).map((location) => ({ location, kind: 'forHost' as const }));
      await take([
        ...forHost,
        ...(await inWorkers(forHost.length === 0 ? batch : batch.filter((location) => !isForHost(location)))),
      ]);
      job.progress?.((done += batch.length), hits);
    });
    const nested = hits.reduce((sum, { matches }) => sum + (matches.nested ?? 0), 0);
    if (nested > 0)
      notes.push(
        `${counted(nested, 'more match lies', 'more matches lie')} inside these, and will not be replaced. A further step can reach them.`,
      );
    return {
      hits,
      skipped: skipped.concat(tooLong.map(whyNotParsed)).sort(),
      tooLong: tooLong.length,
      notes,
      cutShort: count >= enough,
    };
  } finally {
    team.dispose();
  }
}

function whyNotParsed(location: string): string {
  return `'${location}' has over ${limits.parsedCharacters.toLocaleString('en')} characters, too many to parse. Search it as text.`;
}

/** @param bytes Are known to have the sum of `read`. */
function isAsRead({ revision, snapshot }: DraftText, read: FileRead, bytes: Uint8Array | undefined): boolean {
  const { file } = snapshot;
  if (!file || !revision.isOriginal || isDirty(snapshot)) return false;
  return file.encoding === read.encoding && (file.bytes === bytes || sumOf(file.bytes) === read.sum);
}
