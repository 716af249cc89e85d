import type { Draft } from '../changes/draft/draft';
import { refusal } from '../changes/parts';
import { ResourceError } from '../storage/errors';
import { eachOf, paced } from '../util/async';
import type { Misfit } from './fitHunks';
import { readable, signedLinesOf, type Flaw, type Hunk } from './sections';

/** The files are as a section would leave them. */
export class AppliedAlready extends ResourceError {
  constructor(evidence: string) {
    super('NoPermissions', `${evidence}, so this looks applied already. Untick it to apply the rest.`);
  }
}

const causes: Record<Misfit['cause'], string> = {
  applied: 'it looks applied already',
  spaces: 'its lines differ from those in the file in spaces or tabs',
  context: 'only at an end of the file may a hunk have less context on that side. Give it as much on both',
  other: 'its lines are not in the file',
};

/** Shows what of a patch cannot be applied, and keeps count, to tell whether all of it has been applied before. */
export class Findings {
  private readonly counts = { fitting: 0, applied: 0, failed: 0, repeated: 0 };

  constructor(private readonly draft: Draft) {}

  count(kind: keyof Findings['counts'], amount = 1): void {
    this.counts[kind] += amount;
  }

  /** @param holds The files that later sections expect it to have changed. */
  async addFailure(location: string, error: unknown, hunks: readonly Hunk[], holds: readonly string[]): Promise<void> {
    const isApplied = error instanceof AppliedAlready;
    this.count(isApplied ? 'applied' : 'failed');
    const name = isApplied ? 'applied already' : 'cannot be applied';
    const lines: string[] = [];
    for (const hunk of hunks) await paced(eachOf(hunk.lines, ({ sign, text }) => lines.push(sign + readable(text))));
    await this.draft.add({ ...refusal(location, error), name, lines, holds });
  }

  async addFlaw(location: string, name: string, { reason, lines }: Flaw): Promise<void> {
    await this.draft.add({ kind: 'refused', location, name, reason, lines: lines && (await shown(lines)) });
  }

  async addMisfit(location: string, { hunk, cause }: Misfit, hint: string): Promise<void> {
    this.count(cause === 'applied' ? 'applied' : 'failed');
    const reason = `The hunk for line ${hunk.oldLine + 1} does not fit: ${causes[cause]}. Untick it to apply the rest.`;
    const name = cause === 'applied' ? 'hunk applied already' : 'hunk does not fit';
    await this.addFlaw(location, name, {
      reason: reason + (cause === 'other' ? hint : ''),
      lines: signedLinesOf(hunk),
    });
  }

  notes(reverse: boolean): string[] {
    const { fitting, applied, failed, repeated } = this.counts;
    const state = reverse ? 'reversed already, or never applied' : 'applied already';
    const step = reverse ? 'To apply it, turn off Reverse.' : 'To take it back, turn on Reverse.';
    const notes: string[] = [];
    if (fitting === repeated && applied + repeated > 0 && applied + repeated >= failed)
      notes.push(`This patch looks ${state}. ${step}`);
    else if (applied > 0) notes.push(`Part of this patch looks ${state}: ${applied} of its changes.`);
    if (repeated > 0)
      notes.push(`Check the hunks that fit only elsewhere, while their own place has their new lines: ${repeated}.`);
    return notes;
  }
}

async function shown(lines: readonly string[]): Promise<string[]> {
  const texts: string[] = [];
  await paced(eachOf(lines, (line) => texts.push(readable(line))));
  return texts;
}
