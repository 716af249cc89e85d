import { diffArrays } from 'diff';
import type { Colours } from '../colours/types';
import { firstIndex, present } from '../util/collections';
import type { Span } from './messages';

/** Past this, a line is cut; the diff editor shows the rest. */
const longestShown = 400;
/** What is left of an unchanged stretch that has to give way, on each side of a change. */
const leastKept = 6;
const tabWidth = 4;
const marks: Record<string, string> = { '\r\n': ' (CRLF)', '\n': ' (LF)', '\r': ' (CR)', '': ' (no line end)' };

/**
 * A line for display, with the words marked that differ from `other`. Its line end shows if it is not that of `other`,
 * or, for a line that has no other, that of `neighbour`.
 * @param columns About how many characters fit.
 */
export function spansOf(
  line: string,
  { other, neighbour }: { other?: string; neighbour?: string },
  side: 'removed' | 'added' | 'context',
  columns: number,
  colours?: Colours,
): Span[] {
  const [own, end] = splitEnd(line);
  const [opposite, otherEnd] = other === undefined ? [] : splitEnd(other);
  const usualEnd = otherEnd ?? ((end && neighbour && splitEnd(neighbour)[1]) || end);
  const spans = opposite === undefined ? [[own] as const] : markWords(own, opposite, side === 'removed');
  // Both sides lose the same, so that they stay one above the other.
  const reserved = Math.max((opposite?.length ?? 0) - own.length, 0);
  return fitted(
    piecesOf(end === usualEnd ? spans : [...spans, [present(marks[end]), true]]),
    columns,
    colours,
    reserved,
  );
}

function splitEnd(line: string): [text: string, end: string] {
  const length = line.endsWith('\r\n') ? 2 : Number(line.endsWith('\n') || line.endsWith('\r'));
  return [line.slice(0, line.length - length), line.slice(line.length - length)];
}

/** Where only the other line has words, this one has an empty mark. */
function markWords(own: string, opposite: string, isOld: boolean): Span[] {
  const words = (text: string): string[] => text.slice(0, 20_000).match(/[\p{L}\p{N}_]+|\s+|./gsu) ?? [];
  const changes = isOld
    ? diffArrays(words(own), words(opposite), { maxEditLength: 60 })
    : diffArrays(words(opposite), words(own), { maxEditLength: 60 });
  if (!changes) {
    let same = 0;
    while (same < own.length && own[same] === opposite[same]) same++;
    return [[own.slice(0, same)], ['', true], [own.slice(same)]];
  }
  const spans = changes.map(({ value, added, removed }): Span => [
    (isOld ? added : removed) ? '' : value.join(''),
    added || removed,
  ]);
  return own.length > 20_000 ? [...spans, [own.slice(20_000)]] : spans;
}

/** A stretch of a row, with its offset in the line that has the colours. */
export interface Piece {
  readonly text: string;
  readonly changed?: Span[1];
  readonly at: number;
}

export function piecesOf(spans: readonly Span[]): Piece[] {
  let end = 0;
  return spans.map(([text, changed]) => ({ text, changed, at: (end += text.length) - text.length }));
}

/**
 * Ready to be drawn. If the last change would lie past `columns`, the unchanged stretches before it give way.
 * @param reserved Columns that the changes are taken to need beyond their own.
 */
export function fitted(pieces: readonly Piece[], columns: number, colours: Colours = [], reserved = 0): Span[] {
  const count = pieces.findLastIndex(({ changed }) => changed) + 1;
  const fits = (own: readonly Piece[]): boolean =>
    own.reduce((sum, { text }) => sum + text.length + (tabWidth - 1) * (text.split('\t').length - 1), 2) <=
    columns - reserved;
  const upToLast = pieces.slice(0, count);
  let shown = upToLast;
  for (let kept = columns / 2; !fits(shown); kept *= 0.7) {
    shown = upToLast.flatMap((piece, index) => shortened(piece, index === 0, Math.max(Math.floor(kept), leastKept)));
    if (kept <= leastKept) break;
  }
  return clipped(shown.concat(pieces.slice(count)), colours);
}

function shortened(piece: Piece, isFirst: boolean, kept: number): Piece[] {
  if (piece.changed) return [piece];
  const [text, { at }] = [piece.text.replaceAll('\t', ' '), piece];
  const [head, tail] = [isFirst ? 0 : kept, text.length - kept];
  return tail <= head + 1
    ? [{ text, at }]
    : [
        { text: `${text.slice(0, head)}…`, at },
        { text: text.slice(tail), at: at + tail },
      ];
}

function clipped(pieces: readonly Piece[], colours: Colours): Span[] {
  const spans: Span[] = [];
  let length = 0;
  for (const piece of pieces) {
    const text = piece.text.slice(0, Math.max(longestShown - length, 0));
    length += piece.text.length;
    // Changed words keep the editor's own colour, which is legible on their ground in any theme.
    if (piece.changed && text) spans.push([visible(text), piece.changed]);
    else spans.push(...coloured({ ...piece, text }, colours));
  }
  return length > longestShown
    ? [...spans, [`… (${(length - longestShown).toLocaleString('en')} more characters)`]]
    : spans;
}

function coloured({ text, at }: Piece, colours: Colours): Span[] {
  const spans: Span[] = [];
  for (let [from, next] = [0, firstIndex(colours, ([start]) => start > at)]; from < text.length; next++) {
    const [colour, to] = [colours[next - 1]?.[1], (colours[next]?.[0] ?? Infinity) - at];
    const own = visible(text.slice(from, (from = to)).toWellFormed());
    spans.push(colour ? [own, false, colour] : [own]);
  }
  return spans;
}

/** Shows control characters, and those that reorder text, as what they are. Many fonts lack Unicode's pictures of them. */
export function visible(text: string): string {
  return text.replace(/[^\P{Cc}\t]|[\u2028-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    return character === '\n' ? '‹LF›' : character === '\r' ? '‹CR›' : `‹U+${code}›`;
  });
}
