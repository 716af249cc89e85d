import { isDeepStrictEqual } from 'node:util';
import { overlap } from '../edits/replacements';
import { firstIndex, present } from '../util/collections';
import { Places, type MoveTable } from './places';
import type { Reference, Span, Spelling, Spellings, Standing } from './types';

/** What a finder gives: spans that name a file. */
export interface Site {
  readonly spans: readonly Span[];
  /**
   * A string is the text of the only span, and undefined leaves all as it is. It must depend on nothing that changes
   * but what it asks of `places`. A site without it only keeps its spans from being taken for a mention.
   */
  readonly spell?: (places: Places) => Spelling | string | undefined;
  readonly standing?: Standing;
  readonly reason?: string;
}

/** A reference seldom depends on more than three moves. */
const mostSpellings = 1024;

/** The sites that some moves would change. Where two overlap, the earlier in the list counts. */
export function referencesOf(sites: readonly Site[], text: string, table: MoveTable): Reference[] {
  const taken: { start: number; end: number }[] = [];
  const references: Reference[] = [];
  const indexFor = (start: number): number => firstIndex(taken, (each) => each.start >= start);
  const isTaken = ([start, end]: Span): boolean => {
    const index = indexFor(start);
    return taken.slice(Math.max(index - 1, 0), index + 2).some((each) => overlap(each, { start, end }));
  };
  for (const { spans, spell, standing = 'sure', reason } of sites) {
    if (spans.some(isTaken)) continue;
    for (const [start, end] of spans) if (end > start) taken.splice(indexFor(start), 0, { start, end });
    const old = spans.map((span) => text.slice(...span));
    const spellings = spell && spellingsOf(table, (places) => normalised(spell(places), old));
    if (spellings && Object.keys(spellings).length > 0) references.push({ spans, spellings, standing, reason });
  }
  return references.sort(inTextOrder);
}

export function inTextOrder(a: Reference, b: Reference): number {
  return present(a.spans[0])[0] - present(b.spans[0])[0];
}

function normalised(spelt: Spelling | string | undefined, old: readonly string[]): Spelling {
  const { texts, remark }: Spelling = typeof spelt === 'string' ? { texts: [spelt] } : (spelt ?? {});
  return { ...(texts && !isDeepStrictEqual(texts, old) && { texts }), ...(remark !== undefined && { remark }) };
}

/** Spells with all moves done, and again without each move that this asked about, and so on. */
function spellingsOf(table: MoveTable, spell: (places: Places) => Spelling): Spellings {
  let left = mostSpellings;
  const explore = (fixed: ReadonlyMap<number, boolean>): Spellings => {
    if (left-- <= 0) return { remark: 'A reference here depends on too many moves to follow these ticks. Check it.' };
    const asked = new Set<number>();
    let spellings: Spellings = spell(new Places(table, (move) => fixed.get(move) ?? Boolean(asked.add(move))));
    // Where no move bears on it, a reference stays, however oddly it is spelt.
    if (asked.size === 0 && ![...fixed.values()].includes(true)) return {};
    for (const [index, move] of [...asked].map((each, at) => [at, each] as const).reverse()) {
      const earlier = [...asked].slice(0, index).map((each) => [each, true] as const);
      const undone = explore(new Map([...fixed, ...earlier, [move, false]]));
      if (!isDeepStrictEqual(spellings, undone)) spellings = { move, done: spellings, undone };
    }
    return spellings;
  };
  return explore(new Map());
}

export function spellingWith(spellings: Spellings, isDone: (move: number) => boolean): Spelling {
  while ('move' in spellings) spellings = isDone(spellings.move) ? spellings.done : spellings.undone;
  return spellings;
}

/** For a finder that has read only a stretch of the text. */
export function shifted(sites: readonly Site[], by: number): Site[] {
  return sites.map((site) => ({ ...site, spans: site.spans.map(([start, end]) => [start + by, end + by]) }));
}

export function otherDrive(name: string): Spelling {
  return { remark: `'${name}' cannot reach its file on another drive. Change it yourself.` };
}
