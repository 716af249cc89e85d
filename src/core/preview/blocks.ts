import type { Knots } from '../edits/knots';
import type { Lines } from '../edits/lines';
import { eachOf, type Work } from '../util/async';

/** Edits that are shown together: whole lines, or a window on one very long line. */
export interface Block {
  start: number;
  end: number;
  readonly firstLine: number;
  lastLine: number;
  readonly groups: Set<number>;
  /** Where its first edit starts and its last one ends. These stretches of two blocks never touch. */
  readonly touchedFrom: number;
  touchedUpTo: number;
}

/** A line longer than this is shown as windows around its edits. */
const longLine = 240;
const windowMargin = 30;
const widestWindow = 160;

/** Blocks are formed from all groups, ticked or not, so that a tick changes no block but its own. */
export function* blocksOf(lines: Lines, knots: Knots): Work<Block[]> {
  const touches: { start: number; end: number; group: number }[] = [];
  yield* eachOf(knots.all, (knot) => {
    for (const group of knot.groups)
      for (const [start, end] of knot.stretchesOf(group)) touches.push({ start, end, group });
  });
  const blocks: Block[] = [];
  let touchedUpTo = 0;
  yield* eachOf(
    touches.sort((a, b) => a.start - b.start),
    ({ start, end, group }) => {
      const firstLine = lines.lineAt(start);
      const lastLine = end <= lines.endOf(firstLine) ? firstLine : lines.lineAt(end);
      const isLong = (line: number): boolean => lines.endOf(line) - lines.startOf(line) > longLine;
      const from = isLong(firstLine)
        ? Math.max(lines.startOf(firstLine), start - windowMargin)
        : lines.startOf(firstLine);
      const reach = end + windowMargin;
      const to = isLong(lastLine) && reach < lines.endOf(lastLine) ? reach : lines.startOf(lastLine + 1);
      let block = blocks.at(-1);
      const crowded =
        block !== undefined && isLong(firstLine) && start > touchedUpTo && start - block.start > widestWindow;
      if (!block || firstLine > block.lastLine || (isLong(firstLine) && from > block.end) || crowded) {
        if (block && block.end > from) block.end = Math.max(from, touchedUpTo);
        block = {
          start: Math.max(from, block?.end ?? 0),
          end: to,
          firstLine,
          lastLine,
          groups: new Set(),
          touchedFrom: start,
          touchedUpTo: end,
        };
        blocks.push(block);
      }
      block.end = Math.max(block.end, to);
      block.lastLine = Math.max(block.lastLine, lastLine);
      block.touchedUpTo = touchedUpTo = Math.max(touchedUpTo, end);
      block.groups.add(group);
    },
  );
  return blocks;
}
