import { applyReplacements, type Replacement } from '../edits/replacements';
import type { Slices } from '../edits/slices';
import { eachOf, type Work } from '../util/async';
import { byCodeUnits, getOrCreate } from '../util/collections';
import type { TextItem } from './textItem';

/** The edits that turn the same words into the same. */
export interface Kind {
  readonly before: string;
  readonly after: string;
  /** One for each edit. */
  readonly ticks: readonly number[];
}

/** Stands between the places of an edit that has several. */
const between = ' … ';
/** An edit is widened by no more on each side, or one in a long run of digits would hold all of it. */
const longestWord = 200;

/** The most common first. Law: each edit that shows is in exactly one. */
export function* kindsOf(items: readonly TextItem[]): Work<Kind[]> {
  const byBefore = new Map<string, Map<string, number[]>>();
  for (const item of items) {
    yield* eachOf(item.ticks, (tick, group) => {
      if (item.isIdle(group)) return;
      const { before, after } = wordsOf(item, group);
      getOrCreate(
        getOrCreate(byBefore, before, () => new Map<string, number[]>()),
        after,
        () => [],
      ).push(tick);
    });
    yield;
  }
  const kinds = [...byBefore].flatMap(([before, own]) => [...own].map(([after, ticks]) => ({ before, after, ticks })));
  yield;
  return kinds.sort(
    (a, b) => b.ticks.length - a.ticks.length || byCodeUnits(a.before, b.before) || byCodeUnits(a.after, b.after),
  );
}

export function wordsOf(item: TextItem, group: number): Pick<Kind, 'before' | 'after'> {
  const { text, edits } = item.editsOf(group);
  const widened = edits.map((edit) => inWholeWords(text, edit));
  return {
    before: widened.map(({ start, end }) => text.slice(start, end)).join(between),
    after: widened.map((each) => each.text).join(between),
  };
}

/** The same edit, of the whole words that it cuts, lengthens or joins. One that only stands beside it, as `a` in `a.b`, is left. */
export function inWholeWords(text: Slices, edit: Replacement): Replacement {
  // One more on each side, for the other half of a surrogate pair.
  const from = Math.max(edit.start - longestWord - 1, 0);
  const near = text.slice(from, edit.end + longestWord + 1);
  const isWord = (offset: number): boolean => isWordAt(near, offset - from);
  let { start, end } = edit;
  const [before, after] = [isWord(start - 1), isWord(end)];
  const sides = [near.slice(start - from, end - from), edit.text];
  if (before && sides.some((side) => (side === '' ? after : isWordAt(side, 0))))
    while (edit.start - start < longestWord && isWord(start - 1)) start--;
  if (after && sides.some((side) => (side === '' ? before : isWordAt(side, side.length - 1))))
    while (end - edit.end < longestWord && isWord(end)) end++;
  return { start, end, text: applyReplacements(text, [edit], start, end) };
}

const wordCharacter = /[\p{L}\p{M}\p{N}_$]/uy;

/** In Unicode mode, an offset within a surrogate pair stands for the pair. */
function isWordAt(text: string, offset: number): boolean {
  wordCharacter.lastIndex = offset;
  return offset >= 0 && wordCharacter.test(text);
}
