import { asWritten } from '../changes/draft/textOperation';
import type { Lines } from '../edits/lines';
import { applyReplacements, type Replacement } from '../edits/replacements';
import { atOnce, eachOf, type Work } from '../util/async';
import { firstIndex, firstNumber, present } from '../util/collections';
import { RunningSums } from '../util/runningSums';
import { blocksOf, type Block } from './blocks';
import { compareLines, contextLines, gap, sideBySide, withGapOpen, type OutlineRow } from './lineDiff';
import { linesBefore } from './linesBefore';
import type { TextItem } from './textItem';

/** The rows of a section. */
export interface Outline {
  readonly count: number;
  slice(from: number, to: number): OutlineRow[];
  /** Call with the groups that may look different now. */
  update(groups: readonly number[]): void;
  /** Shows the lines of the gap in a row, or some of a long one. */
  openGap(row: number): void;
}

export function fixedOutline(rows: readonly OutlineRow[]): Outline {
  return {
    get count() {
      return rows.length;
    },
    slice: (from, to) => rows.slice(from, to),
    update: () => undefined,
    openGap: (row) => (rows = withGapOpen(rows, row)),
  };
}

/** One row for each of some groups, made when it is asked for. */
export function outlineByGroup(groups: readonly number[], rowOf: (group: number) => OutlineRow): Outline {
  return { ...fixedOutline([]), count: groups.length, slice: (from, to) => groups.slice(from, to).map(rowOf) };
}

const linesPerOpening = 200;

/** A block with the unchanged lines that are shown around it. */
interface Hunk {
  readonly block: Block;
  /** Undefined if a filter hides it. The lines from `unchangedFrom` on have no edit that is hidden. */
  readonly context?: { readonly gapFrom: number; readonly unchangedFrom: number; from: number; readonly to: number };
  /** Their new line numbers leave out what earlier hunks add. */
  rows: readonly OutlineRow[];
  count: number;
  addedLines: number;
}

/** The rows of a file's edits. A tick works out its own hunks again, and a page of rows reads only those on it. */
export class TextOutline implements Outline {
  private readonly hunks: Hunk[] = [];
  private readonly hunksOfGroups: number[][] = [];
  private readonly outdated = new Set<number>();
  private readonly rowCounts: RunningSums;
  private readonly addedLines: RunningSums;

  private constructor(
    private readonly item: TextItem,
    private readonly lines: Lines,
    hunkCount: number,
    private readonly shown: ReadonlySet<number> | undefined,
    private readonly isSplit: boolean,
  ) {
    this.rowCounts = new RunningSums(hunkCount);
    this.addedLines = new RunningSums(hunkCount);
  }

  /**
   * It holds for as long as the same groups are idle.
   * @param shown The groups whose hunks are wanted; all by default.
   */
  static *of(item: TextItem, shown?: ReadonlySet<number>, isSplit = false): Work<TextOutline> {
    const lines = linesBefore(item);
    yield;
    const blocks = yield* blocksOf(lines, item.knots);
    const outline = new TextOutline(item, lines, blocks.length, shown, isSplit);
    const lineCount = lines.startOf(lines.count - 1) === lines.text.length ? lines.count - 1 : lines.count;
    /** The first line that has not been shown; undefined before the first row. */
    let next: number | undefined;
    yield* eachOf(blocks, (block, index) => {
      // Context may not run into another block, even one that is left out: its lines change too.
      const afterPrevious = Math.max(index > 0 ? present(blocks[index - 1]).lastLine + 1 : 0, next ?? 0);
      const from = Math.min(Math.max(block.firstLine - contextLines, afterPrevious), block.firstLine);
      const limit = Math.min(blocks[index + 1]?.firstLine ?? lineCount, lineCount);
      const to = Math.max(Math.min(block.lastLine + 1 + contextLines, limit), block.lastLine + 1);
      const wanted = [...block.groups].some((group) => shown?.has(group) !== false && !item.isIdle(group));
      const context = wanted
        ? { gapFrom: Math.min(next ?? from, from), unchangedFrom: afterPrevious, from, to }
        : undefined;
      if (wanted) next = to;
      outline.hunks.push({ block, context, rows: [], count: 0, addedLines: 0 });
      for (const group of block.groups) (outline.hunksOfGroups[group] ??= []).push(index);
      outline.workOut(index);
    });
    return outline;
  }

  get count(): number {
    atOnce(this.catchingUp());
    return this.rowCounts.total;
  }

  slice(from: number, to: number): OutlineRow[] {
    const { hunks, rowCounts } = this;
    const rows: OutlineRow[] = [];
    for (let row = from; row < Math.min(to, this.count); row = from + rows.length) {
      const index = firstNumber(hunks.length, (each) => rowCounts.before(each + 1) > row);
      const start = row - rowCounts.before(index);
      rows.push(...this.rowsOf(index, start, start + to - row));
    }
    return rows;
  }

  update(groups: readonly number[]): void {
    for (const group of groups) for (const index of this.hunksOfGroups[group] ?? []) this.outdated.add(index);
  }

  openGap(row: number): void {
    const { hunks, rowCounts } = this;
    if (row >= this.count) return;
    const index = firstNumber(hunks.length, (each) => rowCounts.before(each + 1) > row);
    const hunk = present(hunks[index]);
    const context = present(hunk.context);
    const [own, above] = [row - rowCounts.before(index), Number(context.gapFrom < context.from)];
    if (own >= above) hunk.rows = withGapOpen(hunk.rows, own - above - (hunk.block.firstLine - context.from));
    else context.from = Math.min(Math.max(context.from - linesPerOpening, context.unchangedFrom), context.from);
    this.recount(index);
  }

  /** Works the outdated hunks out again. Reading does so too, but without a pause. */
  *catchingUp(): Work<void> {
    for (const index of this.outdated) {
      this.outdated.delete(index);
      this.workOut(index);
      yield;
    }
  }

  private workOut(index: number): void {
    const { item, lines } = this;
    const hunk = present(this.hunks[index]);
    const { block, context } = hunk;
    const before = lines.text.slice(block.start, block.end);
    const after = applyReplacements(lines.text, replacementsIn(item, block), block.start, block.end);
    const addedLines = before === after ? 0 : lineBreaks(after) - lineBreaks(before);
    this.addedLines.add(index, addedLines - hunk.addedLines);
    hunk.addedLines = addedLines;
    if (!context) return;

    const head = block.start > lines.startOf(block.firstLine) ? '…' : '';
    const tail = block.end < lines.startOf(block.lastLine + 1) ? '…' : '';
    const rows = compareLines(head + before + tail, head + after + tail, block.firstLine + 1);
    hunk.rows = withBoxes(item, block, this.shown, this.isSplit ? sideBySide(rows) : rows);
    this.recount(index);
  }

  private recount(index: number): void {
    const hunk = present(this.hunks[index]);
    const [{ block }, context] = [hunk, present(hunk.context)];
    const around =
      Number(context.gapFrom < context.from) + (block.firstLine - context.from) + (context.to - block.lastLine - 1);
    this.rowCounts.add(index, around + hunk.rows.length - hunk.count);
    hunk.count = around + hunk.rows.length;
  }

  private rowsOf(index: number, start: number, end: number): OutlineRow[] {
    const { lines } = this;
    const { block, context, rows, addedLines } = present(this.hunks[index]);
    const { gapFrom, unchangedFrom, from, to } = present(context);
    const unchanged = (first: number, past: number, shift: number): OutlineRow[] =>
      Array.from({ length: past - first }, (_, offset) => {
        const line = first + offset + 1;
        const text = lines.text.slice(lines.startOf(line - 1), lines.startOf(line));
        return { kind: 'context', text, line, oldLine: line, newLine: line + shift };
      });
    const shift = this.addedLines.before(index);
    return (gapFrom < from ? [{ ...gap(from - gapFrom, gapFrom), opens: unchangedFrom < from } as OutlineRow] : [])
      .concat(unchanged(from, block.firstLine, 0), rows, unchanged(block.lastLine + 1, to, addedLines))
      .slice(start, end)
      .map((row) => (row.newLine === undefined ? row : { ...row, newLine: row.newLine + shift }));
  }
}

function replacementsIn(item: TextItem, { groups, touchedFrom, touchedUpTo }: Block): readonly Replacement[] {
  const knots = new Set([...groups].map((group) => item.knots.knotOf(group)));
  const inside = [...knots].flatMap((knot) => {
    const { replacements } = item.evaluationOf(knot);
    return replacements.slice(
      firstIndex(replacements, ({ start }) => start >= touchedFrom),
      firstIndex(replacements, ({ start }) => start > touchedUpTo),
    );
  });
  return asWritten(
    item.file.text,
    inside.sort((a, b) => a.start - b.start),
  );
}

function lineBreaks(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

/** A lone, nameless edit has its checkbox on its first line. Any other, and one that is only offered, has a row that says what it does. */
function withBoxes(
  item: TextItem,
  block: Block,
  shown: ReadonlySet<number> | undefined,
  lines: readonly OutlineRow[],
): OutlineRow[] {
  const groups = [...block.groups].filter(
    (group) => !item.isIdle(group) && !(item.follows && shown?.has(group) === false),
  );
  const only = groups.length === 1 ? groups[0] : undefined;
  const inline =
    only !== undefined &&
    !item.groups[only]?.name &&
    !(item.follows && item.groups[only]?.enabled === false) &&
    !item.blockOf(only) &&
    lines.length > 0;
  const boxed = Math.max(
    lines.findIndex(({ kind }) => kind !== 'context'),
    0,
  );
  return (inline ? [] : groups)
    .map((group): OutlineRow => ({ kind: 'edit', text: '', line: block.firstLine + 1, group, box: true }))
    .concat(
      only === undefined ? lines : lines.map((row, index) => ({ ...row, group: only, box: inline && index === boxed })),
    );
}
