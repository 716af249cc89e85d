import type { Work } from '../../util/async';
import type { Hunk, Section } from '../sections';
import type { Cursor } from './cursor';
import { readGitSection } from './gitSection';
import { hintsAbsent, longestHeader, readLabel, saysAbsent, splitNames, unquoted, type Label } from './headerNames';
import { flawed, readNotice } from './notices';
import { contextStart, normalStart, readOlderHunks } from './olderHunks';
import { readUnifiedHunks, type Hunks } from './unifiedHunks';

/** The lines so far that may name the file of the next hunk. */
interface Heading {
  '***'?: Label;
  '---'?: Label;
  '+++'?: Label;
  indexed?: string;
  /** Those in the command that `diff -r` repeats. */
  compared?: readonly string[];
  /** Whether the last label ended in CRLF, which it does only if the whole section has been converted. */
  crlf?: boolean;
}

const lacksHunks =
  'The patch names this file, but holds no hunks for it: it is empty, or the patch was cut short. Untick this, and check the file by hand.';

/** Finds the sections among whatever else a text holds. */
export class SectionReader {
  private heading: Heading = {};

  constructor(
    private readonly cursor: Cursor,
    private readonly notes: string[],
  ) {}

  /** Moves on by a section if one starts at this line, else by the line. */
  *next(line: string): Work<Section | undefined> {
    const { cursor } = this;
    const start = cursor.index;
    const section = yield* this.sectionAt(line.slice(0, longestHeader));
    if (section) this.heading = {};
    if (cursor.index === start) cursor.index++;
    return section;
  }

  private *sectionAt(line: string): Work<Section | undefined> {
    const { cursor, heading } = this;
    if (line.startsWith('diff --git ')) return yield* readGitSection(cursor, line.slice(11), this.notes);
    const [, merged] = /^diff --(?:cc|combined) (.*)/.exec(line) ?? [];
    if (merged !== undefined || line.startsWith('@@@ -')) return yield* this.combined(merged);
    const isLabelled = line.startsWith('@@') && cursor.match(/^\+\+\+ /, -1);
    if (/^@@ -\d/.test(line) || isLabelled)
      return yield* this.plain(heading['---'], heading['+++'], readUnifiedHunks(cursor, this.notes));
    if (contextStart.test(line) && cursor.match(/^\*\*\* \d/, 1))
      return yield* this.plain(heading['***'], heading['---'], readOlderHunks(cursor, contextStart));
    if (normalStart.test(line) && cursor.match(/^[<>]/, 1))
      return yield* this.plain(heading['---'], heading['+++'], readOlderHunks(cursor, normalStart));
    if (/^(\d+(,\d+)?[acd]|[acd]\d+( \d+)?)$/.test(line) && cursor.match(/^(diff |Index: |={10})/, -1)) {
      const reason = 'This is an ed script, which does not say what it replaces. Untick it, or make it with diff -u.';
      const names = heading.compared ?? [heading.indexed];
      for (cursor.index++; !cursor.ended && !cursor.match(/^(diff |Index: |Only in |Binary files )/); cursor.index++)
        if (cursor.mayPause) yield;
      return flawed(reason, names[0], names.at(-1));
    }
    return readNotice(line, heading.indexed) ?? this.noteHeading(line);
  }

  /** Gives a section only for a heading that nothing follows. */
  private noteHeading(line: string): Section | undefined {
    const { cursor, heading } = this;
    const mark = (['***', '---', '+++'] as const).find((each) => line.startsWith(each) && /[ \t]/.test(line.charAt(3)));
    const endsAt = (ahead: number, next: RegExp): boolean =>
      cursor.peek(ahead) === undefined || cursor.match(next, ahead) !== undefined;
    if (mark) {
      const label = (heading[mark] = readLabel(line.slice(4)));
      heading.crlf = cursor.wrapping.crlf;
      const old = mark === '+++' && cursor.match(/^--- /, -1) ? heading['---'] : undefined;
      if (old && endsAt(1, /^[+-](?![+-])/)) return flawed(lacksHunks, old.name, label.name);
    } else if (line.startsWith('Index: ')) {
      this.heading = { indexed: readLabel(line.slice(7)).name };
      if (cursor.match(/^={10}/, 1) && endsAt(2, /^Index: /))
        return { ...flawed(lacksHunks, this.heading.indexed), rooted: true };
    } else if (line.startsWith('diff ')) {
      const [, ofMercurial] = /^diff(?: -r [\da-f]{12,40}){1,2} (.+)/.exec(line) ?? [];
      if (ofMercurial && endsAt(1, /^(diff |# HG |$)/)) return { ...flawed(lacksHunks, ofMercurial), rooted: true };
      this.heading = { indexed: heading.indexed, compared: splitNames(line.replace(/^diff( '?-\S+)* /, ''), ' ') };
    }
    return undefined;
  }

  private *plain(old: Label | undefined, fresh: Label | undefined, reading: Work<Hunks>): Work<Section> {
    const { cursor, heading } = this;
    const { indexed, compared } = heading;
    const dashed = cursor.match(/^- --- /, -2) !== undefined;
    cursor.wrapping = { ...cursor.wrapping, dashed, crlf: heading.crlf ?? cursor.wrapping.crlf };
    const start = cursor.index;
    const { hunks, brokenHunks } = yield* reading;
    const unlabelled = old || fresh ? [] : indexed === undefined ? (compared ?? []) : [indexed, indexed];
    const isAbsent = (label: Label | undefined, sign: '+' | '-'): boolean =>
      label !== undefined && (saysAbsent(label) || (hintsAbsent(label) && isWholeFile(hunks, sign)));
    const before = { name: old?.name ?? unlabelled[0], absent: isAbsent(old, '+') };
    const after = { name: fresh?.name ?? unlabelled[1], absent: isAbsent(fresh, '-') };
    const names = [before.name, after.name].filter((name) => name !== undefined);
    const rooted = /\((revision \d+|nonexistent)\)$/.test(String(old?.remark)) && indexed === after.name;
    // Without a tab after it, a name may end at its first space.
    const unended = [old, fresh].flatMap((label) => (label?.remark === '' ? (label.name ?? []) : []));
    const aliases = unended.flatMap((name) => /^[^ ]+(?= )/.exec(name)?.[0] ?? []).concat(indexed ?? []);
    const section = { before, after, rooted, aliases, hunks, brokenHunks };
    if (names.length > 0 && !(before.absent && after.absent)) return section;
    const reason = `The hunk at line ${start + 1} of the patch has no "---" and "+++" lines that name its file. Add them, or untick this.`;
    return { ...section, flaw: { reason } };
  }

  private *combined(name: string | undefined): Work<Section> {
    const { cursor } = this;
    const start = ++cursor.index;
    while (cursor.take(/^([ +\\-]|@@@|index |mode |(new|deleted) file mode |Binary files differ)/))
      if (cursor.mayPause) yield;
    const reason =
      'This is the combined diff of a merge, which cannot be applied. Untick it, or make the diff against one parent.';
    const section = flawed(reason, name === undefined ? this.heading['+++']?.name : unquoted(name));
    return { ...section, rooted: name !== undefined, flaw: { reason, lines: yield* cursor.linesSince(start) } };
  }
}

/** Whether the hunks add, or remove, all lines of a file. */
function isWholeFile(hunks: readonly Hunk[], sign: '+' | '-'): boolean {
  return hunks.every(
    ({ oldLine, newLine, lines }) =>
      (sign === '+' ? oldLine : newLine) === 0 && lines.every((line) => line.sign === sign),
  );
}
