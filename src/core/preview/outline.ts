import { diffArrays } from 'diff';
import { Lines } from '../edits/lines';
import { applyReplacements } from '../edits/replacements';
import { counted } from '../util/words';
import { blocksOf, type Block } from './blocks';
import type { Row } from './messages';
import type { TextItem } from './textItem';

export const contextLines = 2;

/** A row before its words are compared, which is done only for the rows on screen. */
export interface OutlineRow extends Omit<Row, 'spans' | 'tick'> {
  readonly text: string;
  /** The line that it replaces or is replaced by. */
  readonly other?: string;
  readonly group?: number;
  box?: boolean;
}

function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

/** @param shown The groups whose blocks are wanted; all by default. */
export function outlineOf(item: TextItem, shown?: ReadonlySet<number>): OutlineRow[] {
  const { text } = item.base;
  const lines = new Lines(text);
  const lineCount = lines.startOf(lines.count - 1) === text.length ? lines.count - 1 : lines.count;
  const rows: OutlineRow[] = [];
  /** The first old line that has not been shown, and how far the new line numbers are ahead of the old. */
  let [next, shift] = [0, 0];
  /** Context may not run into a block that is left out: its lines change too. */
  let contextStart = 0;
  let trailingEnd = 0;
  const context = (from: number, to: number): void => {
    for (let line = Math.max(from, next); line < Math.min(to, lineCount); next = ++line) {
      if (line > next && rows.length > 0) rows.push(gap(line - next, next));
      rows.push({
        kind: 'context',
        text: text.slice(lines.startOf(line), lines.startOf(line + 1)),
        oldLine: line + 1,
        newLine: line + 1 + shift,
        line: line + 1,
      });
    }
  };

  for (const block of blocksOf(lines, item.steps.stretches(), item.replacements)) {
    context(next, Math.min(trailingEnd, block.firstLine));
    const before = text.slice(block.start, block.end);
    const after = applyReplacements(text, block.replacements, block.start, block.end);
    if (!shown || [...block.groups].some((group) => shown.has(group))) {
      context(Math.max(block.firstLine - contextLines, contextStart), block.firstLine);
      if (block.firstLine > next && rows.length > 0) rows.push(gap(block.firstLine - next, next));
      const head = block.start > lines.startOf(block.firstLine) ? '…' : '';
      const tail = block.end < lines.startOf(block.lastLine + 1) ? '…' : '';
      addBlock(rows, item, block, compareLines(head + before + tail, head + after + tail, block.firstLine + 1, shift));
      next = block.lastLine + 1;
      trailingEnd = next + contextLines;
    } else {
      trailingEnd = 0;
    }
    contextStart = block.lastLine + 1;
    if (before !== after) shift += lineBreaks(after) - lineBreaks(before);
  }
  context(next, trailingEnd);
  return rows;
}

function lineBreaks(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

function gap(count: number, line: number): OutlineRow {
  return { kind: 'gap', text: counted(count, 'line'), line: line + 1 };
}

/** A lone, nameless edit has its checkbox on its first line. Any other has a row of its own. */
function addBlock(rows: OutlineRow[], item: TextItem, block: Block, lines: readonly OutlineRow[]): void {
  const groups = [...block.groups];
  const [only] = groups;
  const inline =
    only !== undefined &&
    groups.length === 1 &&
    !item.groups[only]?.name &&
    !item.evaluation.blocked.has(only) &&
    lines.length > 0;
  if (!inline)
    for (const group of groups) rows.push({ kind: 'edit', text: '', line: block.firstLine + 1, group, box: true });
  const boxed = Math.max(
    lines.findIndex(({ kind }) => kind !== 'context'),
    0,
  );
  for (const [index, row] of lines.entries())
    rows.push(groups.length === 1 ? { ...row, group: only, box: inline && index === boxed } : row);
}

function compareLines(before: string, after: string, firstLine: number, shift: number): OutlineRow[] {
  const [old, fresh] = [splitLines(before), splitLines(after)];
  const whole = [
    { value: old, removed: true, added: false },
    { value: fresh, removed: false, added: true },
  ];
  const same = [{ value: old, removed: false, added: false }];
  const changes =
    before === after
      ? same
      : old.length + fresh.length <= 2
        ? whole
        : (diffArrays(old, fresh, { timeout: 50 }) ?? whole);
  const rows: OutlineRow[] = [];
  let [oldLine, newLine] = [firstLine, firstLine + shift];
  for (const [index, { value, added, removed }] of changes.entries()) {
    const neighbour = changes[removed ? index + 1 : index - 1];
    const others = (removed && neighbour?.added) || (added && neighbour?.removed) ? neighbour.value : [];
    const leftOut = value.length > 2 * contextLines + 2 ? value.length - 2 * contextLines : 0;
    for (const [position, text] of value.entries()) {
      const other = others[position];
      if (removed) rows.push({ kind: 'removed', text, other, line: oldLine, oldLine });
      else if (added) rows.push({ kind: 'added', text, other, line: Math.max(oldLine - others.length, 1), newLine });
      else if (position < contextLines || position >= contextLines + leftOut)
        rows.push({ kind: 'context', text, line: oldLine, oldLine, newLine });
      else if (position === contextLines) rows.push(gap(leftOut, oldLine - 1));
      if (!added) oldLine++;
      if (!removed) newLine++;
    }
  }
  return rows;
}

/** The rows of a file that is made or deleted whole. */
export function wholeFileOutline(text: string, kind: 'added' | 'removed'): OutlineRow[] {
  return splitLines(text).map((line, index) => ({
    kind,
    text: line,
    line: index + 1,
    [kind === 'added' ? 'newLine' : 'oldLine']: index + 1,
  }));
}
