import { eachOf, type Work } from '../util/async';
import { firstNumber, present } from '../util/collections';

/** A text cut into lines as git cuts it: after each LF. */
export class GitLines {
  private constructor(
    readonly text: string,
    /** Where each line starts, and where the last ends. */
    private readonly bounds: readonly number[],
  ) {}

  static *of(text: string): Work<GitLines> {
    const bounds = [0];
    for (let at = 0; at < text.length;) {
      bounds.push((at = text.indexOf('\n', at) + 1 || text.length));
      if (bounds.length % 4096 === 0) yield;
    }
    return new GitLines(text, bounds);
  }

  get count(): number {
    return this.bounds.length - 1;
  }

  /** The text's length for a line past the last. */
  startOf(line: number): number {
    return this.bounds[line] ?? this.text.length;
  }

  /** With its line end. */
  at(line: number): string {
    return this.text.slice(this.startOf(line), this.startOf(line + 1));
  }
}

/** The starts of all runs of one length, grouped by their hash and ascending in each group. */
interface Runs {
  readonly groupStarts: Int32Array;
  readonly starts: Int32Array;
}

/** Longer runs are looked up by a part whose length is a power of two, which keeps the number of tables small. */
const longestWholeRun = 16;
const multiplier = 0x9e3779b1 | 0;
const pause = 4096;

/**
 * Finds runs of lines in a text. It hashes whole runs and not single lines, so that it takes no longer in a file whose
 * lines are all alike. Tables are built when first needed: a hunk that is where it says needs none.
 */
export class LineIndex {
  private sums: Int32Array | undefined;
  private readonly tables = new Map<number, Runs>();

  /** @param simplify Gives what counts of a line. */
  constructor(
    private readonly lines: GitLines,
    private readonly simplify: (line: string) => string,
  ) {}

  *hasAt(wanted: readonly string[], start: number): Work<boolean> {
    if (start < 0 || start + wanted.length > this.lines.count) return false;
    for (const [offset, line] of wanted.entries()) {
      if (this.simplify(line) !== this.simplify(this.lines.at(start + offset))) return false;
      if (offset % pause === pause - 1) yield;
    }
    return true;
  }

  /** The start nearest to `near`, the later of two, that is not before `earliest` and is accepted. */
  *nearest(
    wanted: readonly string[],
    near: number,
    earliest: number,
    accepts: (start: number) => boolean,
  ): Work<number | undefined> {
    if (wanted.length > this.lines.count) return undefined;
    const length = wanted.length <= longestWholeRun ? wanted.length : 2 ** Math.floor(Math.log2(wanted.length));
    const { groupStarts, starts } = yield* this.runsOf(length);
    const own = yield* this.sumsOf(wanted.length, (index) => present(wanted[index]));
    const hashOf = hasherOf(own, length);
    let [rarest, shift] = [starts, 0];
    yield* eachOf(wanted.slice(length - 1), (_, offset) => {
      const group = groupOf(hashOf(offset), groupStarts);
      const found = starts.subarray(groupStarts[group], groupStarts[group + 1]);
      if (found.length < rarest.length) [rarest, shift] = [found, offset];
    });

    const [whole, hashAt] = [hasherOf(own, wanted.length)(0), hasherOf(present(this.sums), wanted.length)];
    const startAt = (index: number): number => present(rarest[index]) - shift;
    const first = firstNumber(rarest.length, (index) => startAt(index) >= earliest);
    const firstLater = firstNumber(rarest.length, (index) => startAt(index) >= near);
    for (let [up, down] = [Math.max(firstLater, first), firstLater - 1]; up < rarest.length || down >= first;) {
      const goesUp = down < first || (up < rarest.length && startAt(up) - near <= near - startAt(down));
      const start = startAt(goesUp ? up++ : down--);
      const isLikely = start + wanted.length <= this.lines.count && hashAt(start) === whole && accepts(start);
      if (isLikely && (yield* this.hasAt(wanted, start))) return start;
      if ((up - down) % pause === 0) yield;
    }
    return undefined;
  }

  /** The hash of each beginning of the lines, from which that of any run follows. */
  private *sumsOf(count: number, lineAt: (index: number) => string): Work<Int32Array> {
    const sums = new Int32Array(count + 1);
    for (let [index, sum] = [0, 0]; index < count; index++) {
      const line = this.simplify(lineAt(index));
      let hash = line.length;
      for (let at = 0; at < line.length; at++) hash = Math.imul(hash ^ line.charCodeAt(at), 0x01000193);
      sums[index + 1] = sum = (Math.imul(sum, multiplier) + (hash ^ (hash >>> 15))) | 0;
      if (index % 256 === 255) yield;
    }
    return sums;
  }

  /** A counting sort, as a map of millions of entries would stall the thread each time that it grew. */
  private *runsOf(length: number): Work<Runs> {
    const known = this.tables.get(length);
    if (known) return known;
    this.sums ??= yield* this.sumsOf(this.lines.count, (index) => this.lines.at(index));
    const hashAt = hasherOf(this.sums, length);
    const starts = new Int32Array(this.lines.count - length + 1);
    const groupStarts = new Int32Array(starts.length + 1);
    const add = (group: number, amount: number): number => (groupStarts[group] = present(groupStarts[group]) + amount);
    yield* times(starts.length, (start) => add(groupOf(hashAt(start), groupStarts), 1));
    yield* times(starts.length, (group) => add(group + 1, present(groupStarts[group])));
    yield* times(starts.length, (index) => {
      const start = starts.length - 1 - index;
      starts[add(groupOf(hashAt(start), groupStarts), -1)] = start;
    });
    this.tables.set(length, { groupStarts, starts });
    return { groupStarts, starts };
  }
}

function hasherOf(sums: Int32Array, length: number): (start: number) => number {
  let power = 1;
  for (let count = 0; count < length; count++) power = Math.imul(power, multiplier);
  return (start) => (present(sums[start + length]) - Math.imul(present(sums[start]), power)) | 0;
}

function groupOf(hash: number, groupStarts: Int32Array): number {
  return (hash >>> 1) % (groupStarts.length - 1);
}

function* times(count: number, visit: (index: number) => void): Work<void> {
  for (let from = 0; from < count; from += pause) {
    for (let index = from; index < Math.min(from + pause, count); index++) visit(index);
    yield;
  }
}
