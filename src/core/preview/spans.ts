import { diffArrays } from 'diff';
import { present } from '../util/collections';
import type { Span } from './messages';

/** Past this, a line is cut; the diff editor shows the rest. */
const longestShown = 400;
const marks: Record<string, string> = { '\r\n': ' (CRLF)', '\n': ' (LF)', '\r': ' (CR)', '': ' (no line end)' };

/**
 * A line for display, with the words marked that differ from `other`. Its line end shows if it is not that of `other`,
 * or, for a line that has no other, that of `neighbour`.
 * @param columns About how many characters fit. The start is left out if the first difference would not show.
 */
export function spansOf(
  line: string,
  { other, neighbour }: { other?: string; neighbour?: string },
  side: 'removed' | 'added' | 'context',
  columns: number,
): Span[] {
  const [own, end] = splitEnd(line);
  const [opposite, otherEnd] = other === undefined ? [] : splitEnd(other);
  const spans = opposite === undefined ? [[own] as const] : markWords(own, opposite, side === 'removed');
  const usualEnd = otherEnd ?? ((end && neighbour && splitEnd(neighbour)[1]) || end);

  let same = 0;
  while (opposite !== undefined && same < own.length && own[same] === opposite[same]) same++;
  const skipped = same > columns - 20 ? Math.max(same - Math.max(Math.floor(columns / 3), 8), 0) : 0;
  const shown = clipped(spans, skipped, skipped + longestShown);
  return end === usualEnd ? shown : [...shown, [present(marks[end]), true]];
}

function splitEnd(line: string): [text: string, end: string] {
  const length = line.endsWith('\r\n') ? 2 : Number(line.endsWith('\n') || line.endsWith('\r'));
  return [line.slice(0, line.length - length), line.slice(line.length - length)];
}

function markWords(own: string, opposite: string, isOld: boolean): Span[] {
  const words = (text: string): string[] => text.slice(0, 20_000).match(/[\p{L}\p{N}_]+|\s+|./gsu) ?? [];
  const changes = isOld
    ? diffArrays(words(own), words(opposite), { maxEditLength: 60 })
    : diffArrays(words(opposite), words(own), { maxEditLength: 60 });
  if (!changes) return [[own]];
  const spans = changes
    .filter(({ added, removed }) => !(isOld ? added : removed))
    .map(({ value, added, removed }): Span => [value.join(''), added || removed]);
  return own.length > 20_000 ? [...spans, [own.slice(20_000)]] : spans;
}

function clipped(spans: readonly Span[], from: number, to: number): Span[] {
  const kept: Span[] = from > 0 ? [['…']] : [];
  let offset = 0;
  for (const [text, changed] of spans) {
    const part = text.slice(Math.max(from - offset, 0), Math.max(to - offset, 0));
    if (part) kept.push(changed ? [visible(part), true] : [visible(part)]);
    offset += text.length;
  }
  return offset > to ? [...kept, [`… (${(offset - to).toLocaleString('en')} more characters)`]] : kept;
}

/** Shows control characters, and those that reorder text, as what they are. Many fonts lack Unicode's pictures of them. */
export function visible(text: string): string {
  return text.replace(/[^\P{Cc}\t]|[\u2028-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return character === '\n' ? '‹LF›' : character === '\r' ? '‹CR›' : `‹U+${code}›`;
  });
}
