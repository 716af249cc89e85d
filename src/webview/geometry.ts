import type { Section } from '../core/preview/messages';

// Every row has one height, so a place in a list of any length is a matter of arithmetic. list.css and lines.css agree.
export const rowHeight = 20;
export const titleHeight = 30;
const problemHeight = 44;
const gapBelow = 8;

/** A row of a section, or its header for a `row` of -1. */
export interface Place {
  readonly section: number;
  readonly row: number;
}

function headerHeight({ problem, remark, hidden }: Section): number {
  return hidden ? 0 : titleHeight + (problem ? problemHeight : 0) + (remark ? problemHeight : 0);
}

/** Where the sections and their rows are, in pixels from the top of the list. */
export class Geometry {
  private readonly tops = [0];
  /** The number of rows that show in each section. */
  readonly rows: number[];

  constructor(
    private readonly sections: readonly Section[],
    counts: ReadonlyMap<number, number>,
    collapsed: ReadonlySet<number>,
  ) {
    this.rows = sections.map(({ rowCount, hidden }, index) =>
      hidden || collapsed.has(index) ? 0 : (counts.get(index) ?? rowCount),
    );
    for (const [index, section] of sections.entries()) {
      const rows = this.rows[index] ?? 0;
      this.tops.push(this.topOf(index) + headerHeight(section) + rows * rowHeight + (rows > 0 ? gapBelow : 0));
    }
  }

  get height(): number {
    return this.topOf(this.sections.length);
  }

  topOf(section: number): number {
    return this.tops[section] ?? 0;
  }

  headerOf(section: number): number {
    const own = this.sections[section];
    return own ? headerHeight(own) : 0;
  }

  topOfPlace({ section, row }: Place): number {
    return this.topOf(section) + (row < 0 ? 0 : this.headerOf(section) + row * rowHeight);
  }

  placeAt(y: number): Place {
    let [low, high] = [0, this.sections.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.topOf(middle) <= y) low = middle;
      else high = middle - 1;
    }
    while (low > 0 && this.sections[low]?.hidden) low--;
    const row = Math.floor((y - this.topOf(low) - this.headerOf(low)) / rowHeight);
    return { section: low, row: Math.max(Math.min(row, (this.rows[low] ?? 0) - 1), -1) };
  }

  /** The place one up or down; the same at an end. */
  next({ section, row }: Place, step: 1 | -1): Place {
    if (row + step >= -1 && row + step < (this.rows[section] ?? 0)) return { section, row: row + step };
    let other = section + step;
    while (this.sections[other]?.hidden) other += step;
    const rows = this.rows[other];
    return rows === undefined ? { section, row } : { section: other, row: step > 0 ? -1 : rows - 1 };
  }
}
