import type { PlannedPart } from '../changes/draft/plannedPart';
import { difference, invert, stretchMapper } from '../edits/replacements';
import type { Revision } from '../edits/revision';
import type { Proposal } from '../preview/proposal';
import { forEachPaced } from '../util/async';
import { firstIndex, getOrCreate, present } from '../util/collections';
import { stampOf } from '../util/stamps';

type Stretch = [start: number, end: number];

interface InFile {
  /** The file's text that the stretches are in. After a reload there is only its stamp. */
  readonly text?: string;
  stamp?: string;
  /** Rising. */
  readonly stretches: readonly Stretch[];
  /** Whether all of the step's edits in it were unticked, and they were several. */
  readonly whole: boolean;
}

/** `Unticked` as plain data. */
export type SavedUnticked = readonly (readonly [step: number, location: string, InFile])[];

/**
 * The places in which the user does not want a step to replace. They are stretches of the files, so they hold whatever
 * the query becomes, and through queries that do not match there.
 */
export class Unticked {
  private readonly bySteps = new Map<number, Map<string, InFile>>();

  constructor(saved: SavedUnticked = []) {
    for (const [step, location, known] of saved) this.filesOf(step).set(location, known);
  }

  async save(): Promise<SavedUnticked> {
    const saved: SavedUnticked[number][] = [];
    for (const [step, files] of this.bySteps) {
      await forEachPaced(
        files,
        ([location, known]) => {
          known.stamp ??= stampOf(present(known.text));
          if (known.stretches.length > 0) saved.push([step, location, { ...known, text: undefined }]);
        },
        1,
      );
    }
    return saved;
  }

  /** @param stepOf The id of the step that each part is from. */
  async learn(proposal: Proposal, stepOf: ReadonlyMap<PlannedPart, number>): Promise<void> {
    await forEachPaced(proposal.items, (item) => {
      if (item.kind !== 'text') return;
      for (const [index, { planned, steps, ticks }] of item.sources.entries()) {
        const files = this.filesOf(present(stepOf.get(planned)));
        if (!files.has(item.location) && ticks.every((tick) => proposal.isOn(tick))) continue;
        const toOriginal = mapperOf(present(item.file.text.revision.steps[index]).before);
        const all = steps.flat().map(({ edits: [edit] }) => toOriginal(present(edit).start, present(edit).end));
        // An edit with a warning is off for a reason that another query may not have.
        const warned = steps.flat().map(({ name, enabled }) => name !== '' && !enabled);
        const off = all.filter((_, group) => !proposal.isOn(present(ticks[group])) && !warned[group]);
        const [known, text] = [files.get(item.location), item.textBefore.toString()];
        const unmet = carried(known, text).filter((stretch) => !touches(all, stretch));
        const stretches = [...off, ...unmet].sort((a, b) => a[0] - b[0]);
        const whole = off.length === all.length && (all.length > 1 || files.get(item.location)?.whole === true);
        files.set(item.location, {
          text,
          stamp: known?.text === text ? known.stamp : undefined,
          stretches,
          whole,
        });
      }
    });
  }

  /** Whether an edit of a step, in the text that the earlier steps leave, is to start ticked. */
  judge(step: number, location: string, revision: Revision): (start: number, end: number) => boolean {
    const known = this.bySteps.get(step)?.get(location);
    if (!known || known.whole) return () => !known;
    const [stretches, toOriginal] = [carried(known, revision.original), mapperOf(revision)];
    return (start, end) => !touches(stretches, toOriginal(start, end));
  }

  private filesOf(step: number): Map<string, InFile> {
    return getOrCreate(this.bySteps, step, () => new Map<string, InFile>());
  }
}

function mapperOf({ original, replacements }: Revision): (start: number, end: number) => Stretch {
  return stretchMapper(invert(original, replacements));
}

/** Where the file has changed, a stretch grows to all that it might be now. */
function carried(known: InFile | undefined, text: string): readonly Stretch[] {
  if (!known || known.text === text) return known?.stretches ?? [];
  if (known.text === undefined) return known.stamp === stampOf(text) ? known.stretches : [[0, text.length + 1]];
  const across = stretchMapper(difference(known.text, text));
  return known.stretches.map((stretch) => across(...stretch));
}

function touches(stretches: readonly Stretch[], [start, end]: Stretch): boolean {
  const next = stretches[firstIndex(stretches, ([from, to]) => to > start || from >= start)];
  return next !== undefined && (next[0] < end || next[0] === start);
}
