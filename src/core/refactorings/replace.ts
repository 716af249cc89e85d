import type { Draft, DraftText } from '../changes/draft/draft';
import { toProblem } from '../changes/problems';
import { isDirty } from '../changes/text/snapshot';
import { sameLines } from '../edits/lines';
import type { Replacement } from '../edits/replacements';
import { stepOf } from '../edits/steps';
import { drain, mapBounded, pacer } from '../util/async';
import { byCodeUnits, present } from '../util/collections';
import { Matcher } from './matcher';
import type { ReplaceQuery } from './replaceQuery';

export interface ReplaceJob {
  readonly files: readonly string[];
  readonly query: ReplaceQuery;
  /** The category of the new edits. */
  readonly category?: string;
  readonly signal?: AbortSignal;
  readonly progress?: (filesDone: number) => void;
}

const filesPerBatch = 64;

/** Adds one part for each real file with a match, sorted by location. Gives what it passed over, each with the reason. */
export async function addReplace(draft: Draft, job: ReplaceJob): Promise<string[]> {
  const { files, query, category, signal } = job;
  const matcher = new Matcher(query, signal);
  const seen = new Set<object>();
  const found: { text: DraftText; replacements: Replacement[] }[] = [];
  const skipped: string[] = [];
  let done = 0;

  const batches = Array.from({ length: Math.ceil(files.length / filesPerBatch) }, (_, index) =>
    files.slice(index * filesPerBatch, (index + 1) * filesPerBatch),
  );
  await drain(batches.reverse(), 2, async (batch) => {
    signal?.throwIfAborted();
    const read = await mapBounded(batch, (file) =>
      draft
        .read(file)
        .catch((error: unknown) => void skipped.push(toProblem(error, file).message.replace(/ Leave it out\.$/, ''))),
    );
    const texts = read.flatMap((text) => (text && !seen.has(text.identity) && seen.add(text.identity) ? text : []));
    for (const [index, all] of (await matcher.replacementsIn(texts.map(({ revision }) => revision.text))).entries()) {
      const text = present(texts[index]);
      const replacements = all.filter((each) => canBeMade(text, each));
      if (replacements.length < all.length)
        skipped.push(`'${text.location}' has unsaved edits, so its line ends cannot change. Save it first.`);
      if (replacements.length > 0) found.push({ text, replacements });
      else draft.release(text);
    }
    job.progress?.((done += batch.length));
    if (pacer.due) await pacer.rest();
  }).finally(() => matcher.dispose());
  for (const { text, replacements } of found.sort((a, b) => byCodeUnits(a.text.location, b.text.location))) {
    signal?.throwIfAborted();
    await draft.add({
      kind: 'text',
      location: text.location,
      base: text.revision,
      steps: [stepOf(replacements, category)],
    });
  }
  return skipped.sort();
}

/** An editor has one kind of line end, so in unsaved text a change of nothing but line ends would come to nothing. */
function canBeMade({ snapshot, revision }: DraftText, { start, end, text }: Replacement): boolean {
  if (!isDirty(snapshot)) return true;
  const past = end + Number(revision.text[end] === '\n');
  return !sameLines(revision.text.slice(start, past), text + revision.text.slice(end, past));
}
