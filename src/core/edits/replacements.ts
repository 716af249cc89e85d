import { firstIndex, joinInPairs } from '../util/collections';
import type { Slices } from './slices';
import type { Edit } from './types';

/**
 * A stretch of a text and what takes its place. A list of them is sorted and free of overlaps, and all its offsets
 * refer to the old text.
 */
export interface Replacement {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Applies replacements that all lie between `from` and `to`, and gives that part of the text. */
export function applyReplacements(
  text: Slices,
  replacements: readonly Replacement[],
  from = 0,
  to = text.length,
): string {
  let result = '';
  for (const { start, end, text: inserted } of replacements) {
    result += text.slice(from, start) + inserted;
    from = end;
  }
  return result + text.slice(from, to);
}

export function growthOf({ start, end, text }: Replacement): number {
  return text.length - (end - start);
}

/** Law: applying the result to the new text gives `text`. */
export function invert(text: Slices, replacements: readonly Replacement[]): Replacement[] {
  let shift = 0;
  return replacements.map((replacement) => {
    const newStart = replacement.start + shift;
    shift += growthOf(replacement);
    return {
      start: newStart,
      end: newStart + replacement.text.length,
      text: text.slice(replacement.start, replacement.end),
    };
  });
}

export function toEdit(replacements: readonly Replacement[]): Edit {
  return {
    kind: 'multi',
    children: replacements.map(({ start, end, text }) => ({
      kind: 'replace',
      offset: start,
      length: end - start,
      text,
    })),
  };
}

/** Whether two stretches share a character, or one is empty and lies strictly inside the other. */
export function overlap(a: Omit<Replacement, 'text'>, b: Omit<Replacement, 'text'>): boolean {
  return a.start < b.end && b.start < a.end;
}

/** Document order: at one offset, empty stretches come first. Ties keep their order. */
export function inDocumentOrder(a: Omit<Replacement, 'text'>, b: Omit<Replacement, 'text'>): number {
  return a.start - b.start || Number(a.end > a.start) - Number(b.end > b.start);
}

/** Splits stretches in document order into runs that overlap one another. */
export function clusters<T extends Omit<Replacement, 'text'>>(
  sorted: readonly T[],
): { start: number; end: number; items: T[] }[] {
  const found: { start: number; end: number; items: T[] }[] = [];
  for (const item of sorted) {
    const last = found.at(-1);
    if (last && item.start < last.end) {
      last.end = Math.max(last.end, item.end);
      last.items.push(item);
    } else {
      found.push({ start: item.start, end: item.end, items: [item] });
    }
  }
  return found;
}

/**
 * Law: applying the result is applying the lists one after another. Replacements that do not overlap stay apart, so
 * that the text between them is never rewritten.
 */
export function compose(lists: readonly (readonly Replacement[])[]): readonly Replacement[] {
  return joinInPairs(lists, composeTwo) ?? [];
}

function composeTwo(first: readonly Replacement[], second: readonly Replacement[]): readonly Replacement[] {
  if (first.length === 0 || second.length === 0) return first.length === 0 ? second : first;
  let shift = 0;
  const left = first.map((replacement) => {
    const start = replacement.start + shift;
    const growth = growthOf(replacement);
    shift += growth;
    return { start, end: start + replacement.text.length, text: replacement.text, growth, later: false };
  });
  const right = second.map(({ start, end, text }) => ({ start, end, text, growth: 0, later: true }));
  shift = 0;
  return clusters([...left, ...right].sort(inDocumentOrder)).map(({ start, end, items }) => {
    const oldStart = start - shift;
    const overwrites: Replacement[] = [];
    // What the first list did not write here, the second overwrites, so padding stands in for it.
    let middle = '';
    for (const item of items) {
      shift += item.growth;
      if (item.later) overwrites.push({ start: item.start - start, end: item.end - start, text: item.text });
      else middle = middle.padEnd(item.start - start) + item.text;
    }
    return { start: oldStart, end: end - shift, text: applyReplacements(middle, overwrites) };
  });
}

/** Gives a function from a stretch of the old text to the stretch of the new one that holds all that became of it. */
export function stretchMapper(
  replacements: readonly Replacement[],
): (start: number, end: number) => [start: number, end: number] {
  const shifts = [0];
  for (const replacement of replacements) shifts.push((shifts.at(-1) ?? 0) + growthOf(replacement));
  return (start, end) => {
    const first = firstIndex(replacements, (each) => each.end > start || each.start >= start);
    const past = Math.max(
      first,
      firstIndex(replacements, (each) => each.start > end || (each.start === end && each.end > end)),
    );
    const [from, to] = past > first ? [replacements[first]?.start, replacements[past - 1]?.end] : [];
    return [Math.min(start, from ?? start) + (shifts[first] ?? 0), Math.max(end, to ?? end) + (shifts[past] ?? 0)];
  };
}

/** Shrinks a replacement to what it really changes, never cutting a surrogate pair or a CRLF. Undefined if that is nothing. */
export function trimmed(text: string, replacement: Replacement): Replacement | undefined {
  const { start, end, text: inserted } = replacement;
  const most = Math.min(end - start, inserted.length);
  let [head, tail] = [0, 0];
  while (head < most && text[start + head] === inserted[head]) head++;
  if (head === inserted.length && head === end - start) return undefined;
  if (head > 0 && /[\ud800-\udbff\r]/.test(inserted.charAt(head - 1))) head--;
  while (tail < most - head && text[end - 1 - tail] === inserted[inserted.length - 1 - tail]) tail++;
  if (tail > 0 && /[\udc00-\udfff\n]/.test(inserted.charAt(inserted.length - tail))) tail--;
  return { start: start + head, end: end - tail, text: inserted.slice(head, inserted.length - tail) };
}

/** At most one replacement that turns one text into the other. */
export function difference(from: string, to: string): Replacement[] {
  const replacement = trimmed(from, { start: 0, end: from.length, text: to });
  return replacement ? [replacement] : [];
}
