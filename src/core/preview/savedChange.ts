import { Draft, locationsToRead } from '../changes/draft/draft';
import type { PlannedPart } from '../changes/draft/plannedPart';
import type { World } from '../changes/editors';
import { refusal, type Part, type TextPart } from '../changes/parts';
import { stale } from '../changes/problems';
import { forEachPaced } from '../util/async';
import { present } from '../util/collections';
import { stampOf } from '../util/stamps';
import type { Phrasing } from './followers';
import { asShown, type Refactoring } from './proposal';

// A pending change as lines of JSON: one for the whole, and one for each part. docs/storage.md has the details.

type Heading = Pick<Refactoring, 'name' | 'byPath' | 'headings' | 'skipped' | 'skippedInShort' | 'notes'>;

interface SavedPart {
  /** An edit has the stamp of the text that it was written for, in place of that text. */
  readonly part: Exclude<Part, TextPart> | (Omit<TextPart, 'base'> & { readonly stamp: string });
  readonly needs: readonly number[];
  readonly phrasings?: readonly Phrasing[];
}

export async function linesOfChange(refactoring: Refactoring): Promise<string[]> {
  const { draft, name, byPath, headings, skipped, skippedInShort, notes, phrasings } = refactoring;
  const lines = [JSON.stringify({ name, byPath, headings, skipped, skippedInShort, notes } satisfies Heading)];
  await forEachPaced(
    draft.parts,
    (planned) => {
      const needs = [...planned.needs].map(({ index }) => index);
      lines.push(
        JSON.stringify(
          { part: savedPartOf(planned), needs, phrasings: phrasings?.get(planned) } satisfies SavedPart,
          withBytes,
        ),
      );
    },
    1,
  );
  return lines;
}

/** Checks each part against the files as they are now. One whose file has changed comes back with that problem. */
export async function changeOfLines(
  world: World,
  [first = '', ...rest]: readonly string[],
  signal?: AbortSignal,
): Promise<Refactoring> {
  const saved: SavedPart[] = [];
  await forEachPaced(rest, (line) => saved.push(JSON.parse(line, toBytes) as SavedPart), 1);
  const draft = await Draft.open(world);
  const phrasings = new Map<PlannedPart, readonly Phrasing[]>();
  await draft.prefetch(
    saved.flatMap(({ part }) => locationsToRead(part)),
    signal,
  );
  for (const { part, needs, phrasings: own } of saved) {
    signal?.throwIfAborted();
    const planned = await draft.add(
      await partOf(draft, part),
      needs.map((index) => present(draft.parts[index])),
    );
    if (own) phrasings.set(planned, own);
  }
  return { ...(JSON.parse(first) as Heading), draft, phrasings };
}

function savedPartOf(planned: PlannedPart): SavedPart['part'] {
  const part = planned.part.kind === 'text' && !planned.problem ? planned.part : asShown(planned);
  if (part.kind !== 'text') return part;
  const { base, ...rest } = part;
  return { ...rest, stamp: stampOf(base.text) };
}

async function partOf(draft: Draft, saved: SavedPart['part']): Promise<Part> {
  if (saved.kind !== 'text') return saved;
  const { stamp, ...part } = saved;
  try {
    const { revision: base, location } = await draft.read(part.location);
    if (stampOf(base.text) !== stamp) throw stale(location);
    return { ...part, base };
  } catch (error) {
    // Without `holds`: a move of the file can be done with or without the edits in it.
    return { ...refusal(part.location, error), holds: [] };
  }
}

function withBytes(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const own = this[key];
  return own instanceof Uint8Array ? { $bytes: Buffer.from(own).toString('base64') } : value;
}

function toBytes(_: string, value: unknown): unknown {
  const { $bytes } = (value ?? {}) as { $bytes?: unknown };
  return typeof $bytes === 'string' ? Buffer.from($bytes, 'base64') : value;
}
