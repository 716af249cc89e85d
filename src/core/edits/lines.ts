import { firstIndex } from '../util/collections';
import type { Replacement } from './replacements';
import type { Slices } from './slices';

// CR, LF and CRLF each end a line and belong to it. A text that ends in one has an empty last line.

export type LineEnd = '\n' | '\r\n' | '\r';

const scannedAtOnce = 32 * 1024;

export class Lines {
  private readonly starts = [0];

  constructor(readonly text: Slices) {
    for (let offset = 0; offset < text.length;) {
      let piece = typeof text === 'string' ? text : text.slice(offset, offset + scannedAtOnce);
      // It may be half of a CRLF.
      if (offset + piece.length < text.length && piece.endsWith('\r')) piece = piece.slice(0, -1);
      this.addStartsIn(piece, offset);
      offset += piece.length;
    }
  }

  get count(): number {
    return this.starts.length;
  }

  /** Lines count from 0. */
  lineAt(offset: number): number {
    return firstIndex(this.starts, (start) => start > offset) - 1;
  }

  /** The text's length for a line past the last. */
  startOf(line: number): number {
    return this.starts[line] ?? this.text.length;
  }

  /** Where the line's own text ends, before its line end. */
  endOf(line: number): number {
    const next = this.starts[line + 1];
    if (next === undefined) return this.text.length;
    return next - (next - 2 >= this.startOf(line) && this.text.slice(next - 2, next) === '\r\n' ? 2 : 1);
  }

  /** A column past the end of its line stands for that end, as in VS Code. */
  offsetAt(line: number, column: number): number {
    return Math.min(this.startOf(line) + column, this.endOf(line));
  }

  /** Several times quicker than a regular expression, which a file of many megabytes needs. */
  private addStartsIn(piece: string, offset: number): void {
    let [cr, lf] = [piece.indexOf('\r'), piece.indexOf('\n')];
    while (cr >= 0 || lf >= 0) {
      const start = (cr >= 0 && (lf < 0 || cr < lf - 1) ? cr : lf) + 1;
      this.starts.push(offset + start);
      if (cr >= 0 && cr < start) cr = piece.indexOf('\r', start);
      if (lf >= 0 && lf < start) lf = piece.indexOf('\n', start);
    }
  }
}

/** Each with its line end. To git, a lone CR ends no line. */
export function gitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function withLineEnds(text: string, lineEnd: string): string {
  return text.replace(/\r\n?|\n/g, lineEnd);
}

export function sameLines(a: string, b: string): boolean {
  return a === b || withLineEnds(a, '\n') === withLineEnds(b, '\n');
}

export function lineEndsOf(text: string): LineEnd[] {
  const patterns = { '\n': /(?<!\r)\n/, '\r\n': /\r\n/, '\r': /\r(?!\n)/ };
  return (['\n', '\r\n', '\r'] as const).filter((lineEnd) => patterns[lineEnd].test(text));
}

/** The line end that new text at this offset should have: that of its line, else of the one before. */
export function lineEndNear(lines: Lines, offset: number): string {
  const line = Math.min(lines.lineAt(offset), lines.count - 2);
  return line < 0 ? '\n' : lines.text.slice(lines.endOf(line), lines.startOf(line + 1));
}

/** Carries replacements over to a text with the same lines and other line ends. None may cut a CRLF in two. */
export function acrossLineEnds(replacements: readonly Replacement[], from: string, to: string): readonly Replacement[] {
  if (from === to) return replacements;
  const map = offsetsAcross(from, to);
  return replacements.map(({ start, end, text }) => ({ start: map(start), end: map(end), text }));
}

/** What an editor, which has one kind of line end and cannot cut it, makes of replacements. */
export function forEditor(replacements: readonly Replacement[], text: string, lineEnd: string): Replacement[] {
  const cuts = (offset: number): boolean => text[offset - 1] === '\r' && text[offset] === '\n';
  const whole: Replacement[] = [];
  for (const { start, end, text: inserted } of replacements) {
    const last = whole.at(-1);
    let next: Replacement = { start, end, text: inserted };
    // The one before has already taken in the LF that this one starts at, or ends in a CR that this one completes.
    if (last && start <= last.end) {
      whole.pop();
      next = { start: last.start, end, text: (start < last.end ? last.text.slice(0, -1) : last.text) + inserted };
    } else if (cuts(start)) {
      next = { start: start - 1, end, text: `\r${inserted}` };
    }
    whole.push(cuts(end) ? { ...next, end: end + 1, text: `${next.text}\n` } : next);
  }
  return whole.map((each) => ({ ...each, text: withLineEnds(each.text, lineEnd) }));
}

/** Maps offsets of a text to those of one with the same lines and other line ends. */
export function offsetsAcross(from: string, to: string): (offset: number) => number {
  const [old, target] = [new Lines(from), new Lines(to)];
  return (offset) => {
    const line = old.lineAt(offset);
    return target.offsetAt(line, offset - old.startOf(line));
  };
}

/** How much of a long line counts as standing around an edit, on each side. */
const reach = 200;

/** What stands before a stretch on its first line, and after it on its last. */
export function surroundingsOf(text: Slices, [start, end]: readonly [number, number]): [before: string, after: string] {
  const [before, after] = [text.slice(Math.max(start - reach, 0), start), text.slice(end, end + reach)];
  const lineEnd = after.search(/[\r\n]/);
  return [
    before.slice(Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1),
    lineEnd < 0 ? after : after.slice(0, lineEnd),
  ];
}
