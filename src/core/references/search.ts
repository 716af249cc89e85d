import path from 'node:path';
import type { Draft, DraftText } from '../changes/draft/draft';
import { toProblem } from '../changes/problems';
import { overlap } from '../edits/replacements';
import type { Move } from '../folders/deltas';
import { drain, forEachPaced, mapBounded, pacer } from '../util/async';
import { batchesOf, getOrCreate, present } from '../util/collections';
import { counted } from '../util/words';
import type { JobName, WorkerPool } from '../workers/pool';
import { MoveTable } from './places';
import { inTextOrder, referencesOf, type Site } from './sites';
import type { FileReferences, Reference, ScanInput, ScanSetup } from './types';

/** A finder that runs on the extension host. The spans of its sites are in the text that it gives with them. */
export type HostFinder = (
  draft: Draft,
  moves: readonly Move[],
  signal?: AbortSignal,
) => Promise<{ text: DraftText; sites: Site[] }[]>;

/** Where and how references are looked for. */
export interface ReferenceSearch {
  readonly pool: WorkerPool;
  /** The files that may refer to those that move, and those themselves. */
  scopeOf(
    moves: readonly Move[],
  ): Promise<{ roots: readonly string[]; files: readonly string[]; skipped: readonly string[] }>;
  readonly finders?: readonly HostFinder[];
  readonly signal?: AbortSignal;
  readonly report?: (message: string) => void;
}

export interface Findings {
  readonly files: readonly { readonly text: DraftText; readonly references: readonly Reference[] }[];
  /** The files that the moves take along. */
  readonly moving: readonly string[];
  /** The symbolic links that were met. */
  readonly links: readonly string[];
  readonly skipped: readonly string[];
  /** The files, such as a `tsconfig.json`, that could not tell how references resolve, each with the cause. */
  readonly flaws: ReadonlyMap<string, string>;
}

const job: JobName<ScanSetup, readonly ScanInput[], FileReferences[]> = { module: 'references' };
const filesPerBatch = 50;

/** @param moves Between real locations on the local disk. None is in the draft yet. */
export async function findReferences(draft: Draft, moves: readonly Move[], search: ReferenceSearch): Promise<Findings> {
  const { editors, disk } = draft.world;
  const { signal } = search;
  const table = new MoveTable(moves);
  const scope = await search.scopeOf(moves);
  const skipped = [...scope.skipped];
  const flaws = new Map<string, string>();
  const { files, links } = await withoutLinks(draft, scope.files);
  const found = new Map<object, { text: DraftText; references: Reference[] }>();
  const add = (text: DraftText, references: readonly Reference[]): void => {
    const own = getOrCreate(found, text.identity, () => ({ text, references: [] }));
    const taken = own.references.flatMap(({ spans }) => spans.map(([start, end]) => ({ start, end })));
    const isFree = ({ spans }: Reference): boolean =>
      !spans.some(([start, end]) => taken.some((each) => overlap(each, { start, end })));
    own.references = own.references.concat(references.filter(isFree)).sort(inTextOrder);
  };
  for (const finder of search.finders ?? []) {
    for (const { text, sites } of await finder(draft, moves, signal)) {
      if (pacer.due) await pacer.rest();
      add(text, referencesOf(sites, text.revision.text, table));
    }
  }

  const key = (location: string): string => disk.paths.exact.key(location);
  const unsaved = new Map(
    editors.unsaved().flatMap(({ file, text }) => (text ? [[key(file.location), text()] as const] : [])),
  );
  const roots = await mapBounded(scope.roots, async (root) => key(await draft.resolve(root)));
  const team = search.pool.team(job, { moves, roots, files: files.join('\0'), unsaved }, signal);
  const inputOf = (location: string): ScanInput => ({ location, encoding: editors.encodingFor(location) });
  const take = async (result: FileReferences): Promise<void> => {
    const { location } = result;
    const passOver = (cause: string): void =>
      void skipped.push(`'${location}' was not searched for references. ${cause}`);
    if ('link' in result) return void links.push(location);
    if ('flaw' in result) return void flaws.set(location, result.flaw);
    if ('failure' in result) return passOver(result.failure);
    const text = await draft.read(location).catch((error: unknown) => passOver(toProblem(error, location).message));
    if (!text) return;
    if (text.revision.text === result.text) return add(text, result.references);
    // The editor reads it in another encoding than the worker did, or it has just changed.
    for (const again of await team.run([{ ...inputOf(location), text: text.revision.text }])) await take(again);
  };
  let done = 0;
  await drain(batchesOf(files, filesPerBatch).reverse(), search.pool.width + 1, async (batch) => {
    await mapBounded(await team.run(batch.map(inputOf)), take);
    search.report?.(
      `Finding references: ${(done += batch.length).toLocaleString('en')} of ${counted(files.length, 'file')}`,
    );
  }).finally(() => team.dispose());

  const moving: string[] = [];
  await forEachPaced(files, (file) => table.carries(file) && moving.push(file), 256);
  return {
    files: [...found.values()].filter(({ references }) => references.length > 0),
    moving,
    links,
    skipped: skipped.sort(),
    flaws,
  };
}

/** Each file once, under its real folder; and the links to folders that some were reached through. */
async function withoutLinks(draft: Draft, locations: readonly string[]): Promise<{ files: string[]; links: string[] }> {
  const paths = draft.world.disk.paths.exact;
  const folders = new Map<string, string>();
  await forEachPaced(locations, (location) => folders.set(path.dirname(location), ''), 256);
  await mapBounded([...folders.keys()], async (folder) =>
    folders.set(folder, paths.key(await draft.resolve(folder).catch(() => folder))),
  );
  const detours = new Set(
    [...folders].flatMap(([folder, real]) => (paths.equal(folder, real) ? [] : [folder, ...paths.ancestors(folder)])),
  );
  const entries = await mapBounded([...detours], (folder) => draft.find(folder).catch(() => undefined));
  const files = new Set<string>();
  await forEachPaced(
    locations,
    (location) => files.add(paths.child(present(folders.get(path.dirname(location))), path.basename(location))),
    256,
  );
  return { files: [...files], links: entries.flatMap((entry) => (entry?.type === 'link' ? entry.location : [])) };
}
