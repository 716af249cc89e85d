import { diffArrays } from 'diff';
import { counted } from '../util/words';
import type { Row } from './messages';

export const contextLines = 2;

/** A row before its words are compared, which is done only for the rows on screen. */
export interface OutlineRow extends Omit<Row, 'spans' | 'newSpans' | 'tick'> {
  readonly text: string;
  /** The line that it replaces or is replaced by. */
  readonly other?: string;
  /** For a line that replaces none, a line of the old text, to compare its line end with. */
  readonly neighbour?: string;
  /** Of a gap: the rows that it stands for. */
  readonly hidden?: () => OutlineRow[];
  /** Of a match or an inline edit: what stands before it, itself, and what follows. */
  readonly parts?: readonly [string, string, string];
  readonly group?: number;
  box?: boolean;
}

function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

export function gap(count: number, line: number): OutlineRow {
  return { kind: 'gap', text: counted(count, 'line'), line: line + 1 };
}

function openingGap(lines: readonly string[], oldLine: number, newLine: number): OutlineRow {
  const hidden = (): OutlineRow[] =>
    lines.map((text, index) => ({
      kind: 'context',
      text,
      line: oldLine + index,
      oldLine: oldLine + index,
      newLine: newLine + index,
    }));
  return { ...gap(lines.length, oldLine - 1), opens: true, hidden };
}

/** The rows with the gap at an index opened. */
export function withGapOpen(rows: readonly OutlineRow[], index: number): readonly OutlineRow[] {
  const { hidden, group } = rows[index] ?? {};
  if (!hidden) return rows;
  return rows.slice(0, index).concat(
    hidden().map((row) => ({ ...row, group })),
    rows.slice(index + 1),
  );
}

/** Puts each line and the one that replaces it into one row. */
export function sideBySide(rows: readonly OutlineRow[]): OutlineRow[] {
  const isReplacing = ({ kind, other }: OutlineRow): boolean => kind === 'added' && other !== undefined;
  const replacing = rows.filter(isReplacing);
  let next = 0;
  return rows
    .filter((row) => !isReplacing(row))
    .map((row) =>
      row.kind === 'removed' && row.other !== undefined
        ? { ...row, kind: 'pair', newLine: replacing[next++]?.newLine }
        : row,
    );
}

/** The rows that turn one text into another. Both are numbered from `firstLine`. */
export function compareLines(before: string, after: string, firstLine: number): OutlineRow[] {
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
  let [oldLine, newLine] = [firstLine, firstLine];
  for (const [index, { value, added, removed }] of changes.entries()) {
    const beside = changes[removed ? index + 1 : index - 1];
    const others = (removed && beside?.added) || (added && beside?.removed) ? beside.value : [];
    const leftOut = value.length > 2 * contextLines + 2 ? value.length - 2 * contextLines : 0;
    for (const [position, text] of value.entries()) {
      const other = others[position];
      if (removed) rows.push({ kind: 'removed', text, other, line: oldLine, oldLine });
      else if (added)
        rows.push({
          kind: 'added',
          text,
          other,
          neighbour: old[0],
          line: Math.max(oldLine - others.length, 1),
          newLine,
        });
      else if (position < contextLines || position >= contextLines + leftOut)
        rows.push({ kind: 'context', text, line: oldLine, oldLine, newLine });
      else if (position === contextLines)
        rows.push(openingGap(value.slice(position, position + leftOut), oldLine, newLine));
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
