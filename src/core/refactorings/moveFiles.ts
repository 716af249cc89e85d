import type { Draft } from '../changes/draft/draft';
import type { PlannedPart } from '../changes/draft/plannedPart';
import type { Part } from '../changes/parts';
import type { Edit, EditGroup } from '../edits/types';
import type { Move } from '../folders/deltas';
import type { Phrasing } from '../preview/followers';
import type { Refactoring } from '../preview/proposal';
import { extensionOf, languageOf, uncoveredLanguageOf } from '../references/languages';
import { MoveTable } from '../references/places';
import { findReferences, type Findings, type ReferenceSearch } from '../references/search';
import { spellingWith } from '../references/sites';
import type { Reference, Spellings, Standing } from '../references/types';
import { refuse } from '../storage/errors';
import { foreignRootOf } from '../storage/foreignLocation';
import { forEachPaced, mapBounded } from '../util/async';
import { present } from '../util/collections';
import { abridged } from '../util/words';
import { followLinks, readLinks } from './followLinks';
import { addMoves } from './movePlan';

export interface MoveOptions {
  /** Without it, references are left as they are. */
  readonly search?: ReferenceSearch;
  /** The extensions of the files whose references another extension's finder sees to. */
  readonly covered?: ReadonlySet<string>;
  /** Lets other extensions hear of the moves of files in a language that is not covered. */
  readonly announce?: boolean;
}

/** Moves with their references, short of a name. */
export interface Moved extends Omit<Refactoring, 'name'> {
  readonly notes: readonly string[];
  readonly skipped: readonly string[];
  /** The languages of moved files that have no finder. */
  readonly uncovered: readonly string[];
  /** Whether the moves alone would break something that the user should see first. */
  readonly breaksReferences: boolean;
}

const offers: Record<Standing, { heading: string; enabled: boolean }> = {
  sure: { heading: 'References', enabled: true },
  includeFolder: {
    heading: 'Includes through a folder that moves: untick these if you change the include path',
    enabled: true,
  },
  setting: { heading: 'Settings of Refold entries', enabled: true },
  doubtful: { heading: 'May mean a moved file', enabled: false },
  mention: { heading: 'Other mentions', enabled: false },
};

/**
 * Adds moves that happen at once, and edits of the references to and from what they move, which follow their ticks.
 * @param first Parts that make room for the moves.
 * @param links Symbolic links to keep working, beside those that the search meets.
 */
export async function moveFiles(
  draft: Draft,
  wanted: readonly Move[],
  { search, covered, announce }: MoveOptions,
  { first = [], links = [] }: { first?: readonly Part[]; links?: readonly string[] } = {},
): Promise<Moved> {
  const { paths } = draft.world.disk;
  const moves = wanted.filter(({ from, to }) => from !== to);
  const table = new MoveTable(await realMoves(draft, moves));
  const isLocal = moves.every(({ from, to }) => foreignRootOf(from) === undefined && foreignRootOf(to) === undefined);
  const findings: Findings =
    search && isLocal
      ? await findReferences(draft, table.moves, search)
      : { files: [], moving: [], links: [], skipped: [], flaws: new Map() };
  const oldLinks = await readLinks(draft, [...links, ...findings.links]);

  // The edits come first, or those in a moved file would go off with its move.
  const edits = new Map<PlannedPart, readonly Reference[]>();
  let breaksReferences = false;
  for (const { text, references } of findings.files) {
    const step = stepFor(references, text.revision.text);
    const planned = await draft.add({ kind: 'text', location: text.location, base: text.revision, steps: [step] });
    edits.set(planned, references);
    // A path in prose, or in the moved file's own header, breaks nothing.
    const mayRun =
      languageOf(paths.name(text.location)) !== 'markdown' && !table.carries(paths.exact.key(text.location));
    breaksReferences ||= references.some(
      ({ standing, spellings }) =>
        (standing !== 'mention' || mayRun) &&
        standing !== 'setting' &&
        Object.keys(spellingWith(spellings, () => true)).length > 0,
    );
  }

  const [uncovered, announced] = [new Set<string>(), new Set<number | undefined>()];
  await forEachPaced(findings.moving, (file) => {
    const language = covered?.has(extensionOf(paths.name(file))) ? undefined : uncoveredLanguageOf(paths.name(file));
    if (language === undefined) return;
    uncovered.add(language);
    announced.add(table.carrierOf(file));
  });
  await draft.addAll(first);
  const planned = moves.map((move, index) => ({ ...move, announce: announce && announced.has(index) }));
  const arrived = await addMoves(draft, planned);
  const arrivals = planned.map((move) => present(arrived.get(move)));
  const phrasings = new Map<PlannedPart, Phrasing[]>();
  await forEachPaced(edits, ([edit, references]) =>
    phrasings.set(
      edit,
      references.map(({ spellings }) => phrasingOf(spellings, arrivals)),
    ),
  );
  const partCount = draft.parts.length;
  await followLinks(draft, oldLinks, table, arrivals);

  const notes = [
    ...(search && !isLocal ? ['References are not updated for files that are not on this machine’s own disks.'] : []),
    ...(uncovered.size > 0 ? [uncoveredNote([...uncovered], announce === true)] : []),
    ...abridged([...findings.flaws].sort(), 3, flawNote),
  ];
  return {
    draft,
    byPath: true,
    phrasings,
    headings: phrasings.size > 0 ? Object.values(offers).map(({ heading }) => heading) : undefined,
    notes,
    skipped: findings.skipped,
    uncovered: [...uncovered],
    breaksReferences: breaksReferences || draft.parts.length > partCount,
  };
}

async function realMoves(draft: Draft, moves: readonly Move[]): Promise<Move[]> {
  const paths = draft.world.disk.paths.exact;
  const real = async (location: string, follow: boolean): Promise<string> =>
    paths.key(await draft.resolve(location, follow).catch(() => location));
  // The last name of a destination is taken as given: it may differ from the source's in case alone.
  const found = await mapBounded(moves, async ({ from, to }) => ({
    from: await real(from, false),
    to: paths.child(await real(paths.parent(to), true), paths.name(to)),
  }));
  const sources = new Set<string>();
  await forEachPaced(found, ({ from }) => {
    if (sources.has(from)) refuse(`'${from}' is to move twice. Give it one destination.`);
    sources.add(from);
  });
  await forEachPaced(sources, (source) => {
    const outer = paths.ancestors(source).find((folder) => sources.has(folder));
    if (outer !== undefined) refuse(`'${source}' is in '${outer}', which moves too. Move one of them first.`);
  });
  return found;
}

/** @param arrivals The part that ends each move. */
function phrasingOf(spellings: Spellings, arrivals: readonly PlannedPart[]): Phrasing {
  if (!('move' in spellings)) return spellings;
  const { move, done, undone } = spellings;
  return {
    part: present(arrivals[move]).index,
    done: phrasingOf(done, arrivals),
    undone: phrasingOf(undone, arrivals),
  };
}

/** A group for each reference, spelt for all moves. */
function stepFor(references: readonly Reference[], text: string): { edit: Edit; groups: EditGroup[] } {
  const children: Edit[] = [];
  const groups = references.map(({ spans, spellings, standing, reason = '' }): EditGroup => {
    const { texts } = spellingWith(spellings, () => true);
    const edits = spans.map(([start, end], index) => {
      const id = children.length;
      children.push({
        kind: 'replace',
        id,
        offset: start,
        length: end - start,
        text: texts?.[index] ?? text.slice(start, end),
      });
      return id;
    });
    return { name: reason, edits, category: offers[standing].heading, enabled: offers[standing].enabled };
  });
  return { edit: { kind: 'multi', children }, groups };
}

function flawNote([location, cause]: readonly [string, string]): string {
  return `References that depend on '${location}' may be missed. ${cause.replace(/\.?$/, '.')} Mend it and start the move again, or check them yourself.`;
}

function uncoveredNote(languages: readonly string[], announced: boolean): string {
  const names = new Intl.ListFormat('en').format(languages.toSorted());
  return announced
    ? `References in ${names} are left to other extensions, which hear of those moves when you apply. Their edits do not show here, and are not Refold's to undo.`
    : `References in ${names} are not covered, so they are not in this preview. Tick “Tell other extensions” to let the extension for that language update them when you apply.`;
}
