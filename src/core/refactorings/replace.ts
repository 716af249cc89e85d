import type { Draft, DraftText } from '../changes/draft/draft';
import type { PlannedPart } from '../changes/draft/plannedPart';
import { isDirty } from '../changes/text/snapshot';
import { lineEndNear, Lines, sameLines } from '../edits/lines';
import type { Replacement } from '../edits/replacements';
import { stepOf } from '../edits/steps';
import type { Hit } from '../search/findMatches';
import { countOf, spanOf } from '../search/matches';
import { patternOf } from '../search/pattern';
import type { Replace } from '../search/query';
import { fixFor, lossIn } from '../search/structural/fix';
import { templateOf } from '../search/template';
import { paced, type Work } from '../util/async';
import { byCodeUnits, present } from '../util/collections';
import { counted, quoted } from '../util/words';

export interface ReplaceJob {
  /** Found in the texts that the draft has now. */
  readonly hits: readonly Hit[];
  /** Without it, each match is an edit that changes nothing, for a search to show. */
  readonly query: Replace | undefined;
  readonly category?: string;
  /** Says which edits of a file start ticked. */
  readonly judge?: (file: DraftText) => (start: number, end: number) => boolean;
  readonly signal?: AbortSignal;
}

/** One that `loses` code starts unticked. */
type Offer = Replacement & { readonly name?: string; readonly loses?: boolean };

/** Adds one part for each file, sorted by location. `skipped` has what it passed over, each with the reason. */
export async function addReplace(
  draft: Draft,
  job: ReplaceJob,
): Promise<{ parts: PlannedPart[]; skipped: string[]; notes: string[] }> {
  const { hits, query, category, judge, signal } = job;
  const [parts, skipped]: [PlannedPart[], string[]] = [[], []];
  let losing = 0;
  const textFor = query && replacerOf(query);
  for (const hit of hits.toSorted((a, b) => byCodeUnits(a.file.location, b.file.location))) {
    signal?.throwIfAborted();
    const { file } = hit;
    const all = await paced(replacementsIn(hit, textFor?.(hit), query?.structural ? query.find : undefined));
    const possible = query && isDirty(file.snapshot) ? all.filter((each) => canBeMade(file, each)) : all;
    if (possible.length < all.length)
      skipped.push(`'${file.location}' has unsaved edits, so its line ends cannot change. Save it first.`);
    if (possible.length === 0) continue;
    losing += possible.filter(({ loses }) => loses).length;
    const step = stepOf(possible, category);
    const isTicked = judge?.(file);
    for (const [index, { start, end, loses }] of possible.entries())
      if (loses || isTicked?.(start, end) === false) present(step.groups[index]).enabled = false;
    parts.push(await draft.add({ kind: 'text', location: file.location, base: file.revision, steps: [step] }));
  }
  const note = `${counted(losing, 'match holds', 'matches hold')} more code than the pattern, which the replacement would remove. Each starts unticked.`;
  return { parts, skipped, notes: losing > 0 ? [note] : [] };
}

/** Gives, for a file, the new text of each match by its number. */
function replacerOf(query: Replace): (hit: Hit) => (match: number) => string {
  const pattern = query.structural ? undefined : patternOf(query);
  const template = pattern && templateOf(query, pattern.names);
  return ({ file, matches }) => {
    const { revision } = file;
    const lines =
      pattern?.sees !== 'as is' && /[\r\n]|\\n/.test(query.replace) && revision.text.includes('\r')
        ? new Lines(revision.text)
        : undefined;
    return (match) => {
      const lineEnd = lines ? lineEndNear(lines, present(spanOf(matches, match))[0]) : '\n';
      const group = (index: number): string => revision.slices.slice(...(spanOf(matches, match, index) ?? [0, 0]));
      return template
        ? template(group, lineEnd)
        : fixFor(query.replace, { text: revision.text, location: file.location }, matches, match, lineEnd);
    };
  };
}

/** Leaves out a match whose replacement is the same text. */
function* replacementsIn(
  { file, matches }: Hit,
  textFor: ((match: number) => string) | undefined,
  structure: string | undefined,
): Work<Offer[]> {
  const replacements: Offer[] = [];
  for (let match = 0; match < countOf(matches); match++) {
    if (match % 1024 === 1023) yield;
    const [start, end] = present(spanOf(matches, match));
    const old = file.revision.slices.slice(start, end);
    const text = textFor?.(match) ?? old;
    const loss = structure === undefined ? undefined : lossIn(structure, file.revision.text, matches, match);
    const warning = loss && {
      name: `Also removes ${quoted(loss.what)}, which the pattern does not have`,
      loses: loss.isCode,
    };
    if (!textFor || text !== old) replacements.push({ start, end, text, ...warning });
  }
  return replacements;
}

/** An editor has one kind of line end, so in unsaved text a change of nothing but line ends would come to nothing. */
function canBeMade({ revision }: DraftText, { start, end, text }: Replacement): boolean {
  const past = end + Number(revision.text[end] === '\n');
  return !sameLines(revision.text.slice(start, past), text + revision.text.slice(end, past));
}
