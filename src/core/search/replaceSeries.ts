import { Draft } from '../changes/draft/draft';
import type { PlannedPart } from '../changes/draft/plannedPart';
import type { World } from '../changes/editors';
import { limits } from '../limits';
import type { Proposal, Refactoring } from '../preview/proposal';
import { addReplace } from '../refactorings/replace';
import { messageOf } from '../storage/errors';
import { forEachPaced, mapBounded } from '../util/async';
import { byCodeUnits, getOrCreate, present } from '../util/collections';
import { counted, quoted } from '../util/words';
import type { WorkerPool } from '../workers/pool';
import { EarlyResults } from './earlyResults';
import { findMatches, type Found, type Hit, type SearchJob } from './findMatches';
import { matcherOf } from './globs';
import type { Listing } from './listing';
import { countOf } from './matches';
import { replaces, type Query, type QueryStep } from './query';
import { SiftedFiles } from './sifted';
import { assertFixFits } from './structural/fix';
import { Unticked } from './unticked';

export interface SeriesHost {
  readonly world: World;
  readonly pool: WorkerPool;
  separators(): string;
  list(query: Query, signal: AbortSignal): Promise<Listing>;
}

/** What is wrong with one step of a query. */
export class StepError extends Error {
  constructor(
    readonly step: number,
    cause: unknown,
  ) {
    super(messageOf(cause), { cause });
  }
}

/** A query that has run to its end. */
interface Run {
  /** Equal for queries that find the same. */
  readonly key: string;
  readonly refactoring: Refactoring;
  readonly found: readonly Found[];
  readonly scope: Scope;
  readonly stepOf: ReadonlyMap<PlannedPart, number>;
}

interface Scope {
  readonly files: readonly string[];
  readonly skipped: readonly string[];
  readonly skippedInShort?: string;
  readonly sifted?: SiftedFiles;
}

const cutShortNote = `A search stops once it is past ${limits.searchMatches.toLocaleString('en')} matches, so there may be more. A replace takes up to ${limits.replaceMatches.toLocaleString('en')}.`;

/** The queries of one panel, one after the other. Each keeps what it can of the last: its ticks, and the files read. */
export class ReplaceSeries {
  private last: Run | undefined;
  /** Of the last query that had any, so that a slip of the finger does not cost reading them again. */
  private lastHits: readonly Hit[] = [];
  /** It goes with its listing, and so is no older than that. */
  private readonly sifted = new WeakMap<Listing, SiftedFiles>();

  constructor(
    private readonly host: SeriesHost,
    readonly unticked = new Unticked(),
  ) {}

  /** Takes note of the ticks in the last result. If a file has changed under it, the next query reads all anew. */
  async leave(proposal: Proposal): Promise<void> {
    const { last } = this;
    if (last?.refactoring !== proposal.refactoring) return;
    if ([...proposal.troubled].some(({ problem }) => problem?.kind === 'stale' || problem?.kind === 'missing'))
      this.forgetFiles();
    if (!last.refactoring.matchesOnly) await this.unticked.learn(proposal, last.stepOf);
  }

  forgetFiles(): void {
    this.last &&= { ...this.last, key: '' };
  }

  /** @param show Is given the beginning of the result while the rest is searched. */
  async run(
    query: Query,
    signal: AbortSignal,
    report: (message: string) => void,
    show?: (soFar: Refactoring) => void,
  ): Promise<Refactoring> {
    const { host } = this;
    const steps = query.steps.filter(({ find }) => find !== '');
    const key = JSON.stringify([
      { ...query, steps: steps.map((step) => ({ ...step, replace: 0, preserveCase: 0, deletes: 0 })) },
      host.separators(),
    ]);
    const earlier = this.last?.key === key && !this.last.found.some(({ cutShort }) => cutShort) ? this.last : undefined;
    const draft = earlier ? earlier.refactoring.draft.rewound() : await Draft.open(host.world);
    const scope =
      earlier?.scope ?? (steps.length === 0 ? { files: [], skipped: [] } : await this.scopeOf(query, signal));
    const matchesOnly = !steps.some(replaces);
    const common = { name: nameOf(steps), byPath: true, matchesOnly };
    const [found, notes]: [Found[], string[]] = [[], []];
    const [stepOf, skipped] = [new Map<PlannedPart, number>(), new Set(scope.skipped)];

    for (const [index, step] of steps.entries()) {
      // The form numbers the blank steps too.
      const position = query.steps.indexOf(step);
      const isShown = matchesOnly ? step === steps.at(-1) : replaces(step);
      const add = (to: Draft, hits: readonly Hit[]): ReturnType<typeof addReplace> =>
        addReplace(to, {
          hits: isShown ? hits : [],
          query: matchesOnly ? undefined : step,
          category: steps.length > 1 ? `Step ${position + 1}: ${inWords(step)}` : undefined,
          judge: matchesOnly ? undefined : ({ location, revision }) => this.unticked.judge(step.id, location, revision),
          signal,
        });
      const early =
        show && isShown && draft.parts.length === 0
          ? new EarlyResults(draft, add, (soFar) => show({ ...common, draft: soFar }))
          : undefined;
      const job: SearchJob = {
        pool: host.pool,
        query: step,
        separators: host.separators(),
        files: scope.files,
        sifted: scope.sifted,
        held: [...new Set(draft.parts.map(({ location }) => location))],
        earlier: this.lastHits,
        enough: replaces(step) ? undefined : limits.searchMatches,
        signal,
        progress: (done, hits) => (
          report(`${done.toLocaleString('en')} of ${counted(scope.files.length, 'file')}`),
          early?.offer(hits)
        ),
      };
      try {
        if (step.structural && replaces(step)) assertFixFits(step);
        found.push(await (earlier ? foundAgain(draft, job, earlier.found, index) : findMatches(draft, job)));
      } catch (error) {
        early?.stop();
        throw signal.aborted ? error : new StepError(step.id, error);
      }
      const own = present(found[index]);
      early?.finish(own.hits);
      const added = await add(draft, own.hits);
      for (const part of added.parts) stepOf.set(part, step.id);
      for (const reason of [...own.skipped, ...added.skipped]) skipped.add(reason);
      notes.push(...(isShown ? [] : [idleNote(position, own)]), ...(replaces(step) ? own.notes : []), ...added.notes);
      if (own.tooLong > 0) notes.push(tooLongNote(own.tooLong));
      if (own.cutShort) notes.push(cutShortNote);
    }
    signal.throwIfAborted();
    const refactoring = {
      ...common,
      draft,
      skipped: [...skipped],
      skippedInShort: scope.skippedInShort,
      notes,
      cutShort: found.at(-1)?.cutShort,
      readEarlier: earlier !== undefined,
    };
    this.last = { key, refactoring, found, scope, stepOf };
    if (found.some(({ hits }) => hits.length > 0)) this.lastHits = found.flatMap(({ hits }) => hits);
    return refactoring;
  }

  private async scopeOf(query: Query, signal: AbortSignal): Promise<Scope> {
    const listing = await this.host.list(query, signal);
    const { ignoreCase } = this.host.world.disk.paths;
    const [includes, excludes] = [matcherOf(query.include, ignoreCase), matcherOf(query.exclude, ignoreCase)];
    const files: string[] = [];
    await forEachPaced(
      listing.files,
      ({ location, way }) => includes?.(way) !== false && excludes?.(way) !== true && files.push(location),
      256,
    );
    const byReason = new Map<string, string[]>();
    for (const { way, why } of listing.leftOut) getOrCreate(byReason, why, () => []).push(way);
    const said = [...byReason].sort().map(([why, ways]) => {
      const first = ways.sort((a, b) => a.length - b.length || byCodeUnits(a, b)).slice(0, 3);
      return `by ${why}: ${first.join(', ')}${ways.length > first.length ? ` and ${(ways.length - first.length).toLocaleString('en')} more` : ''}`;
    });
    const sifted = this.sifted.get(listing) ?? new SiftedFiles();
    this.sifted.set(listing, sifted);
    return {
      files,
      sifted,
      skipped: [
        ...listing.leftOut.map(({ location, why }) => `'${location}' is left out by ${why}.`).sort(),
        ...listing.skipped,
      ],
      skippedInShort: said.length > 0 ? `Left out ${said.join('; ')}` : undefined,
    };
  }
}

/** The same search as before, on the texts that the draft holds. Only where an earlier step now leaves another is it run. */
async function foundAgain(draft: Draft, job: SearchJob, earlier: readonly Found[], index: number): Promise<Found> {
  const before = present(earlier[index]);
  const known = new Map(before.hits.map((hit) => [hit.file.location, hit]));
  const locations = new Set(earlier.slice(0, index + 1).flatMap(({ hits }) => hits.map(({ file }) => file.location)));
  const [hits, held]: [Hit[], string[]] = [[], []];
  await mapBounded([...locations], async (location) => {
    const [file, hit] = [await draft.read(location), known.get(location)];
    if (hit?.file.revision.hasText(file.revision)) hits.push({ ...hit, file });
    else held.push(location);
  });
  const fresh =
    held.length === 0
      ? []
      : (await findMatches(draft, { ...job, files: [], held, again: true, sifted: undefined, progress: undefined }))
          .hits;
  return { ...before, hits: [...hits, ...fresh] };
}

function idleNote(index: number, { hits }: Found): string {
  const count = hits.reduce((sum, { matches }) => sum + countOf(matches), 0);
  return `Step ${index + 1} has ${counted(count, 'match', 'matches')} and no replacement, so it changes nothing.`;
}

/** Among the skipped files, most of which have no grammar, these would be missed. */
function tooLongNote(count: number): string {
  return `${counted(count, 'file that may match is', 'files that may match are')} too long to parse, and skipped. Search as text there.`;
}

function nameOf(steps: readonly QueryStep[]): string {
  const [first, ...more] = steps.filter(replaces);
  if (first) return `Replace ${inWords(first)}${more.length > 0 ? ` and ${counted(more.length, 'more step')}` : ''}`;
  return steps.length === 0 ? 'Find and Replace' : `Find ${quoted(present(steps.at(-1)).find)}`;
}

function inWords({ find, replace }: QueryStep): string {
  return `${quoted(find)} with ${quoted(replace)}`;
}
