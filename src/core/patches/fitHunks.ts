import type { Replacement } from '../edits/replacements';
import { eachOf, type Work } from '../util/async';
import { LineIndex, type GitLines } from './lineIndex';
import type { Hunk } from './sections';

/** Its start and end count lines, not characters. */
export type LineEdit = Replacement;

export interface Misfit {
  readonly hunk: Hunk;
  /**
   * `applied`: its new lines are there. `spaces`: it would fit if spaces and tabs did not count.
   * `context`: its lines are there, but not at the end of the file that its context names.
   */
  readonly cause: 'applied' | 'spaces' | 'context' | 'other';
}

export interface Fit {
  /** Sorted. One for each run of changed lines. */
  readonly edits: readonly LineEdit[];
  readonly misfits: readonly Misfit[];
  /** The hunks that fit elsewhere, while the place that they name already has their new lines. */
  readonly repeats: readonly Hunk[];
}

const asItIs = (line: string): string => line;
const withLf = (line: string): string => (line.endsWith('\r\n') ? `${line.slice(0, -2)}\n` : line);
const withoutSpaces = (line: string): string => line.replace(/[ \t\r]+|\xc2?\xa0/g, '');

/**
 * Finds each hunk's place: where its old lines stand, nearest to where it says. If they stand nowhere, line ends need
 * not agree. No context is dropped to make it fit.
 */
export function* fitHunks(lines: GitLines, hunks: readonly Hunk[]): Work<Fit> {
  const [exact, loose] = [new LineIndex(lines, asItIs), new LineIndex(lines, withLf)];
  const squeezed = new LineIndex(lines, withoutSpaces);
  const hasCrlf = lines.text.includes('\r\n');
  const placer = new Placer(lines);
  const [edits, misfits, repeats]: [LineEdit[], Misfit[], Hunk[]] = [[], [], []];
  for (const hunk of hunks) {
    const pattern = yield* patternOf(hunk);
    const { old, fresh, lineEnds } = pattern;
    // A hunk with two kinds of line end is about them.
    const indexes = lineEnds.size < 2 && (hasCrlf || lineEnds.has('\r\n')) ? [exact, loose] : [exact];
    const place = yield* placer.find(pattern, indexes);
    if (place) {
      const hasMoved = place.start !== hunk.oldLine && old.length > 0 && fresh.length > 0;
      if (hasMoved && (yield* place.index.hasAt(fresh, hunk.newLine))) repeats.push(hunk);
      placer.occupy(pattern, place.start);
      yield* addEdits(edits, hunk, place.start, place.index === exact ? undefined : lines);
    } else {
      const reversed = { ...pattern, line: hunk.newLine, old: fresh, fresh: old };
      const isApplied = yield* new Placer(lines, false).find(reversed, indexes);
      const butForSpaces = !isApplied && (yield* new Placer(lines, false).find(pattern, [squeezed]));
      const hasLeftTrace = fresh.length > 0 || lines.count === 0;
      const isLopsided = pattern.leading !== pattern.trailing;
      const unbound = { ...pattern, leading: 0, trailing: 0 };
      const butForContext = isLopsided && !butForSpaces && (yield* placer.find(unbound, indexes));
      const cause = butForSpaces ? 'spaces' : butForContext ? 'context' : 'other';
      misfits.push({ hunk, cause: isApplied && hasLeftTrace ? 'applied' : cause });
    }
    yield;
  }
  return { edits: edits.sort((a, b) => a.start - b.start || a.end - b.end), misfits, repeats };
}

/** A hunk as one of its sides sees it. */
interface Pattern {
  readonly line: number;
  readonly old: readonly string[];
  readonly fresh: readonly string[];
  /** Lines of context before its first change and after its last. */
  readonly leading: number;
  readonly trailing: number;
  readonly lineEnds: ReadonlySet<string>;
}

function* patternOf({ oldLine, lines }: Hunk): Work<Pattern> {
  const [old, fresh, lineEnds]: [string[], string[], Set<string>] = [[], [], new Set()];
  let [leading, trailing] = [0, 0];
  yield* eachOf(lines, ({ sign, text }, index) => {
    if (sign !== '+') old.push(text);
    if (sign !== '-') fresh.push(text);
    if (sign === ' ' && leading === index) leading++;
    trailing = sign === ' ' ? trailing + 1 : 0;
    if (text.endsWith('\n')) lineEnds.add(text.endsWith('\r\n') ? '\r\n' : '\n');
  });
  return { line: oldLine, old, fresh, leading, trailing, lineEnds };
}

/** Places hunks one after another, so that none changes a line that another has changed. */
class Placer {
  /** For each line, whether an earlier hunk has its changes around it. */
  private readonly taken: Uint8Array;
  /** Where the changes so far end. */
  private free = 0;
  /** How far the last hunk was from where it said. */
  private drift = 0;
  /** Old lines that have no place left, so that many hunks alike do not each try all places. */
  private readonly exhausted = new Set<string>();

  constructor(
    private readonly lines: GitLines,
    occupies = true,
  ) {
    this.taken = new Uint8Array(occupies ? lines.count : 0);
  }

  *find(
    { line, old, fresh, leading, trailing }: Pattern,
    indexes: readonly LineIndex[],
  ): Work<{ start: number; index: LineIndex } | undefined> {
    const lastStart = this.lines.count - old.length;
    const isUnended = fresh.at(-1)?.endsWith('\n') === false;
    // Context is missing on one side only at an end of the file. Where just one of git and patch thinks so, it may move.
    const endsFile = isUnended || (leading > 0 && trailing === 0);
    const startsFile = line === 0 && leading < trailing;
    const expected = endsFile && old.length > 0 ? lastStart : startsFile ? 0 : line + this.drift;
    const isFree = (start: number, from = 0, to = old.length): boolean =>
      !this.taken.subarray(start + from, start + to).includes(1);

    if (old.length === 0) {
      const start = Math.max(Math.min(expected, lastStart), 0);
      const followsLine = start === 0 || this.lines.at(start - 1).endsWith('\n');
      const splitsChange = this.taken[start - 1] === 1 && this.taken[start] === 1 && start !== this.free;
      const [index] = indexes;
      return index && followsLine && !splitsChange && (!endsFile || start === lastStart) ? { start, index } : undefined;
    }
    for (const index of indexes) {
      // In hunks that were edited by hand, the context of one may overlap the changes of another.
      const isOpen = isFree(expected, Math.min(leading, old.length - trailing), old.length - trailing);
      if (isOpen && (!startsFile || expected === 0) && (yield* index.hasAt(old, expected)))
        return { start: expected, index };
      if (startsFile || endsFile) continue;
      // Patch looks only after the hunk before. Git looks before it too, and so takes hunks in any order.
      let start = expected >= this.free ? yield* index.nearest(old, expected, this.free, () => true) : undefined;
      if (start === undefined && (this.free > 0 || expected < 0)) {
        const key = indexes.indexOf(index) + old.join('');
        start = this.exhausted.has(key) ? undefined : yield* index.nearest(old, expected, 0, isFree);
        if (start === undefined) this.exhausted.add(key);
      }
      if (start !== undefined) return { start, index };
    }
    return undefined;
  }

  occupy({ line, old, leading, trailing }: Pattern, start: number): void {
    const end = start + old.length - trailing;
    // An insertion has no lines of its own, so it takes the line before it.
    this.taken.fill(1, end === start + leading && leading > 0 ? end - 1 : start + leading, end);
    this.free = Math.max(this.free, end);
    this.drift = start - line;
  }
}

/** @param endsLike The text whose line ends the new lines get in place of their own. */
function* addEdits(edits: LineEdit[], hunk: Hunk, start: number, endsLike: GitLines | undefined): Work<void> {
  let line = start;
  let run: { start: number; end: number; text: string } | undefined;
  // Joined in portions: a string that was added to a million times takes long to read for the first time.
  const added: string[] = [];
  const flush = (): void => {
    if (run) run.text += added.splice(0).join('');
  };
  yield* eachOf(hunk.lines, ({ sign, text }) => {
    if (sign === ' ' || added.length >= 1024) flush();
    if (sign === ' ') run = undefined;
    else if (!run) edits.push((run = { start: line, end: line, text: '' }));
    if (sign !== '+') line++;
    if (run) run.end = line;
    if (sign === '+') added.push(endsLike ? text.replace(/\r?\n$/, lineEndNear(endsLike, line, start)) : text);
  });
  flush();
}

/** That of the hunk's last old line so far. Only the last line of a file can lack one. */
function lineEndNear(lines: GitLines, next: number, start: number): string {
  const line = Math.max(next - 1, start);
  return lines.at(lines.at(line).endsWith('\n') ? line : Math.max(line - 1, 0)).endsWith('\r\n') ? '\r\n' : '\n';
}
