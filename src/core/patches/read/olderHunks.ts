import type { Work } from '../../util/async';
import type { Hunk, PatchLine } from '../sections';
import type { Cursor } from './cursor';
import { brokenHunk, mostTrimmed, startOf, takeLine, type Hunks } from './unifiedHunks';

// The two forms that came before the unified one: that of `diff -c`, and that of `diff` without options.

export const contextStart = /^\*{8,}( |$)/;
export const normalStart = /^(\d{1,15})(?:,(\d{1,15}))?([acd])(\d{1,15})(?:,(\d{1,15}))?$/;

interface MarkedLine {
  readonly mark: string;
  readonly text: string;
}

export function* readOlderHunks(cursor: Cursor, opening: RegExp): Work<Hunks> {
  const read: Hunks = { hunks: [], brokenHunks: [] };
  while (cursor.match(opening)) {
    const start = cursor.index;
    const hunk = yield* opening === contextStart ? readContextHunk(cursor) : readNormalHunk(cursor);
    if (hunk) {
      read.hunks.push(hunk);
    } else {
      cursor.index = start + 1;
      while (cursor.take(/^([ <>!+\\-]([ \t]|$)|---$|$|(\*\*\*|---) [\d,]+( [*-]+)?$)/)) if (cursor.mayPause) yield;
      const cause = 'its lines do not agree with the numbers in its header';
      read.brokenHunks.push(brokenHunk(start, cause, yield* cursor.linesSince(start)));
    }
    yield;
  }
  return read;
}

function* readNormalHunk(cursor: Cursor): Work<Hunk | undefined> {
  const header = cursor.take(normalStart);
  if (!header) return undefined;
  const [, oldFirst, oldLast, command, newFirst, newLast] = header;
  const oldCount = command === 'a' ? 0 : countOf(oldFirst, oldLast);
  const newCount = command === 'd' ? 0 : countOf(newFirst, newLast);
  const removed = yield* readMarked(cursor, /^<([ \t]|$)/, oldCount);
  if (command === 'c' && !cursor.take(/^---$/)) return undefined;
  const added = yield* readMarked(cursor, /^>([ \t]|$)/, newCount);
  if (removed.length !== oldCount || added.length !== newCount || cursor.match(/^[<>] /)) return undefined;
  const lines = removed.concat(added).map(({ mark, text }): PatchLine => ({ sign: mark === '<' ? '-' : '+', text }));
  return { oldLine: startOf(Number(oldFirst), oldCount), newLine: startOf(Number(newFirst), newCount), lines };
}

/** A side without changes is left out, since the other has all its lines. */
function* readContextHunk(cursor: Cursor): Work<Hunk | undefined> {
  cursor.index++;
  const oldRange = cursor.take(/^\*\*\* (\d{1,15})(?:,(\d{1,15}))?( \*+)?$/);
  const old = yield* readMarked(cursor, /^([ !-]([ \t]|$)|$|\t)/, Infinity);
  const newRange = cursor.take(/^--- (\d{1,15})(?:,(\d{1,15}))?( -+)?$/);
  if (!oldRange || !newRange) return undefined;
  const [newStart, newCount] = [cursor.index, countOf(newRange[1], newRange[2])];
  let fresh = yield* readMarked(cursor, /^([ !+]([ \t]|$)|$|\t)/, newCount);
  if (fresh.every(({ mark }) => mark === ' ')) [cursor.index, fresh] = [newStart, []];
  else if (cursor.ended && newCount - fresh.length <= mostTrimmed)
    while (fresh.length < newCount) fresh.push({ mark: ' ', text: '\n' });
  if (cursor.match(/^[!+] /)) return undefined;

  const lines = yield* merged(old, fresh);
  if (!lines) return undefined;
  const [oldLine, newLine] = [oldRange, newRange].map(([, first, last], side) => {
    const count = lines.filter(({ sign }) => sign !== '+-'[side]).length;
    const agrees = count === countOf(first, last) || (count === 0 && (last === undefined || last === '0'));
    return agrees ? startOf(Number(first), count) : undefined;
  });
  return oldLine === undefined || newLine === undefined ? undefined : { oldLine, newLine, lines };
}

/** Undefined if the two sides differ in their context. */
function* merged(old: readonly MarkedLine[], fresh: readonly MarkedLine[]): Work<PatchLine[] | undefined> {
  const lines: PatchLine[] = [];
  const isOneSided = old.length === 0 || fresh.length === 0;
  for (let [oldAt, newAt] = [0, 0]; ;) {
    const [before, after] = [old[oldAt], fresh[newAt]];
    const either = before ?? after;
    if (!either) return lines;
    if (isOneSided && either.mark === '!') return undefined;
    if (before && before.mark !== ' ') {
      lines.push({ sign: '-', text: before.text });
      oldAt++;
    } else if (after && after.mark !== ' ') {
      lines.push({ sign: '+', text: after.text });
      newAt++;
    } else {
      if (!isOneSided && before?.text !== after?.text) return undefined;
      lines.push({ sign: ' ', text: either.text });
      oldAt++;
      newAt++;
    }
    if (lines.length % 512 === 0) yield;
  }
}

function* readMarked(cursor: Cursor, pattern: RegExp, most: number): Work<MarkedLine[]> {
  const lines: MarkedLine[] = [];
  for (let match = cursor.match(pattern); match && lines.length < most; match = cursor.match(pattern)) {
    const line = match.input;
    const isBare = line === '' || line.startsWith('\t');
    lines.push({ mark: isBare ? ' ' : line.charAt(0), text: takeLine(cursor, isBare ? line : line.slice(2)) });
    if (lines.length % 512 === 0) yield;
  }
  return lines;
}

function countOf(first: string | undefined, last: string | undefined): number {
  return last === undefined ? 1 : Number(last) - Number(first) + 1;
}
