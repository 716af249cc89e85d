import { limits, megabytes } from '../limits';
import { refuse } from '../storage/errors';
import type { Work } from '../util/async';
import { Cursor } from './read/cursor';
import { SectionReader } from './read/sectionReader';
import type { Patch, Section } from './sections';
import { isNewestFirst, type Commit } from './series';

/** A file's bytes, or text such as the clipboard's. */
export type PatchSource = string | Uint8Array;

/** Throws only if nothing in it is a patch. What is broken becomes a flaw of its section. */
export function readPatch(source: PatchSource): Work<Patch> {
  if (source.length > limits.patchBytes)
    refuse(`The patch is larger than the limit of ${megabytes(limits.patchBytes)}. Split it, or use git apply.`);
  return reading(source);
}

const mailStart = /^From \S+ +\w{3} \w{3} /;
const logEntry = /^(commit [\da-f]{7,64}\b|changeset: +\d+:)/;
const onelineEntry = /^[\da-f]{7,64} /;

function* reading(source: PatchSource): Work<Patch> {
  const cursor = yield* Cursor.over(source);
  const notes: string[] = [];
  const reader = new SectionReader(cursor, notes);
  const entryStart = cursor.match(onelineEntry) ? onelineEntry : logEntry;
  let commit: Commit = { sections: [], isLogged: false };
  const commits = [commit];
  const indented = new Map<Section, number>();
  while (!cursor.ended) {
    yield;
    const line = cursor.unwrap();
    const [start, isIndented] = [cursor.index, cursor.wrapping.indent > 0];
    const isLogged = entryStart.test(line);
    if (!isIndented && (isLogged || mailStart.test(line) || line === '# HG changeset patch')) {
      commits.push((commit = { sections: [], isLogged }));
      if (/^From [\da-f]{40}/.test(line)) yield* skipMessage(cursor, notes);
    }
    if (commit.isLogged && !isIndented) commit.time ??= timeIn(line);
    if (/^Content-Transfer-Encoding: (quoted-printable|base64)/i.test(line))
      notes.push('This mail says that its text is encoded. It is taken as it stands; git am would decode it first.');
    if (/^\|[|\\/ ]{0,200} diff --git /.test(line))
      refuse('This log has the lines of --graph beside its diffs. Make it again without --graph.');
    if (/^>[> ]{0,20}diff --git /.test(line)) notes.push(quotedNote(start));
    const section = cursor.index === start ? yield* reader.next(line) : undefined;
    if (section) commit.sections.push(section);
    if (section && isIndented) indented.set(section, start);
  }

  // Beside a patch that is not indented, one that is belongs to a message.
  if (commits.some(({ sections }) => sections.some((section) => !indented.has(section) && !section.flaw))) {
    for (const each of commits) each.sections = each.sections.filter((section) => !indented.has(section));
    for (const start of indented.values()) notes.push(quotedNote(start));
  }
  const filled = commits.filter(({ sections }) => sections.length > 0);
  if (filled.length === 0)
    refuse('This is not a patch: it has no "diff --git" or "---" and "+++" lines. Make one with git diff or diff -u.');
  if (yield* isNewestFirst(filled)) {
    filled.reverse();
    notes.push(`This is a log of ${filled.length} commits, newest first. They are taken in the order they were made.`);
  }
  return { commits: filled.map(({ sections }) => sections), isText: cursor.isText, notes };
}

/** Git ends the message of a mail with `---` and a list of the files. Without those, there is no telling where it ends. */
function* skipMessage(cursor: Cursor, notes: string[]): Work<void> {
  let quoted: number | undefined;
  for (let ahead = 1; cursor.peek(ahead) !== undefined; ahead++) {
    if (cursor.match(mailStart, ahead)) return;
    if (cursor.match(/^---$/, ahead) && cursor.match(/^ \S.* \| +(\d|Bin)/, ahead + 1)) {
      if (quoted !== undefined) notes.push(quotedNote(quoted));
      cursor.index += ahead;
      return;
    }
    if (quoted !== undefined && cursor.match(/^-- $/, ahead)) return;
    if (cursor.match(/^Content-Transfer-Encoding: (quoted-printable|base64)/i, ahead)) return;
    if (cursor.match(/^\s*(@@ -\d|diff --git |\*{15})/, ahead)) quoted ??= cursor.index + ahead;
    if (ahead % 512 === 0) yield;
  }
}

function quotedNote(index: number): string {
  return `The diff at line ${index + 1} of the patch is quoted in a message, so it is left out. To apply it, select it alone, without any quote marks.`;
}

/** Mercurial's numbers order its commits better than its dates. */
function timeIn(line: string): number | undefined {
  const [, number, date] = /^(?:changeset: +(\d+):|(?:Author)?Date: +(.{1,60})$)/.exec(line) ?? [];
  const time = date === undefined ? Number(number) : Date.parse(date);
  return Number.isNaN(time) ? undefined : time;
}
