import type { Work } from '../../util/async';
import type { Flaw, Hunk, PatchLine } from '../sections';
import type { Cursor } from './cursor';

export interface Hunks {
  readonly hunks: Hunk[];
  readonly brokenHunks: Flaw[];
}

/** As many blank lines as GNU patch takes to have been trimmed from the end of a patch. */
export const mostTrimmed = 3;

export function brokenHunk(start: number, cause: string, lines?: readonly string[]): Flaw {
  const next = 'It may have been edited, cut short or rewrapped: get the patch again, or untick this.';
  return { reason: `The hunk at line ${start + 1} of the patch is broken: ${cause}. ${next}`, lines };
}

/** A range of no lines is numbered by the line before it. */
export function startOf(number: number, count: number): number {
  return count === 0 ? number : Math.max(number - 1, 0);
}

/** Moves past a line of a hunk, and past the remark that it has no line end. */
export function takeLine(cursor: Cursor, text: string): string {
  cursor.index++;
  return cursor.take(/^\\/) ? text : `${text}\n`;
}

/** Reads the `@@` hunks of one file. */
export function* readUnifiedHunks(cursor: Cursor, notes: string[]): Work<Hunks> {
  const read: Hunks = { hunks: [], brokenHunks: [] };
  for (;;) {
    let blanks = 0;
    while (cursor.match(/^\s*$/, blanks)) blanks++;
    if (!cursor.match(/^@@(?!@)/, blanks)) return read;
    const start = (cursor.index += blanks);
    const hunk = yield* readHunk(cursor, notes);
    if (typeof hunk === 'string') {
      for (cursor.index = start + 1; !cursor.ended && !endsHunk(cursor, 0); cursor.index++) if (cursor.mayPause) yield;
      read.brokenHunks.push(brokenHunk(start, hunk, yield* cursor.linesSince(start + 1)));
    } else {
      read.hunks.push(hunk);
    }
    yield;
  }
}

/** Gives the cause if the hunk is broken. */
function* readHunk(cursor: Cursor, notes: string[]): Work<Hunk | string> {
  const header = cursor.take(/^@@ -(\d{1,15})(?:,(\d{1,15}))? ?\+(\d{1,15})(?:,(\d{1,15}))? ?@/);
  if (!header) return 'its header is not of the form "@@ -1,2 +1,2 @@"';
  let [oldLeft, newLeft] = [Number(header[2] ?? 1), Number(header[4] ?? 1)];
  const [oldLine, newLine] = [startOf(Number(header[1]), oldLeft), startOf(Number(header[3]), newLeft)];
  const lines: PatchLine[] = [];
  const [fewer, more] = ['it has fewer lines than its header counts', 'it has more lines than its header counts'];
  while (oldLeft > 0 || newLeft > 0) {
    const wasTrimmed = cursor.ended && oldLeft === newLeft && oldLeft <= mostTrimmed && lines.some(isChange);
    const line = wasTrimmed ? '' : cursor.peek();
    if (line === undefined) return fewer;
    // Editors and mailers eat the space before nothing, and before a tab.
    const isBare = line === '' || line === '\r' || line.startsWith('\t');
    const sign = isBare ? ' ' : line[0];
    if (sign !== ' ' && sign !== '+' && sign !== '-')
      return endsHunk(cursor, 0) ? fewer : `line ${cursor.index + 1} starts with neither a space, "+" nor "-"`;
    if (sign !== '+') oldLeft--;
    if (sign !== '-') newLeft--;
    if (oldLeft < 0 || newLeft < 0) return 'its lines do not agree with the counts in its header';
    lines.push({ sign, text: takeLine(cursor, isBare ? line : line.slice(1)) });
    if (lines.length % 512 === 0) yield;
  }
  return (yield* hasSurplus(cursor, notes)) ? more : { oldLine, newLine, lines };
}

function isChange({ sign }: PatchLine): boolean {
  return sign !== ' ';
}

/**
 * Whether changes follow a hunk that its counts leave out. Dashes after a blank line are as likely to be a list or a
 * name under a letter, so those only get a note.
 */
function* hasSurplus(cursor: Cursor, notes: string[]): Work<boolean> {
  let afterBlank = false;
  let doubtful: number | undefined;
  let ahead = 0;
  for (; cursor.match(/^([ \t+-]|\r?$)/, ahead) && !endsHunk(cursor, ahead); ahead++) {
    if (cursor.match(/^\r?$/, ahead)) afterBlank = true;
    // The header of an indented patch.
    else if (cursor.match(/^\s+(--- |diff )/, ahead)) break;
    else if (cursor.match(afterBlank ? /^\+/ : /^[+-]/, ahead)) return true;
    else if (cursor.match(/^-/, ahead)) doubtful ??= cursor.index + ahead;
    if (ahead % 512 === 511) yield;
  }
  // What looks like a rule or a signature may be a removed line of dashes.
  if (!afterBlank && cursor.match(footer, ahead)) {
    if (cursor.match(/^(\+|@@ )/, ahead + 1) && !cursor.match(/^\+\d/, ahead + 1)) return true;
    if (cursor.match(/^[+-]/, ahead + 1) && !endsHunk(cursor, ahead + 1)) doubtful ??= cursor.index + ahead;
  }
  if (doubtful === undefined) return false;
  if (cursor.match(/^@@ /, ahead)) return true;
  notes.push(`Line ${doubtful + 1} of the patch starts with "-", but lies outside the hunk before it. It is left out.`);
  return false;
}

const nextHeader =
  /^(@@|diff |Index: |Only in |Binary files |From \S+ +\w{3} \w{3} |commit [\da-f]{7}|Property changes)/;
/** A signature, a rule, or the boundary of a mail's part. */
const footer = /^(-- ?\r?$|-{3,}\s*$|-{5}|--[\w=+.'/:-]{16,}\r?$|-{2,} ?[A-Z][\w ]+ ?-{2,}\r?$)/;

function endsHunk(cursor: Cursor, ahead: number): boolean {
  const startsFile = cursor.match(/^--- /, ahead) && cursor.match(/^\+\+\+ /, ahead + 1);
  return Boolean(startsFile ?? cursor.match(nextHeader, ahead) ?? cursor.match(footer, ahead));
}
