import type { Lines } from '../edits/lines';
import type { Replacement } from '../edits/replacements';

/** Edits that are shown together: whole lines, or a window on one very long line. */
export interface Block {
  start: number;
  end: number;
  readonly firstLine: number;
  lastLine: number;
  readonly groups: Set<number>;
  readonly replacements: Replacement[];
}

/** A line longer than this is shown as windows around its edits. */
const longLine = 240;
const windowMargin = 30;
const widestWindow = 160;

interface Touch {
  readonly start: number;
  readonly end: number;
  readonly group?: number;
  readonly replacement?: Replacement;
}

/**
 * Blocks are formed from all groups, ticked or not, so that a tick changes no block but its own.
 * @param stretches For each group, the stretches of the text that it touches.
 */
export function blocksOf(
  lines: Lines,
  stretches: readonly (readonly [number, number])[][],
  replacements: readonly Replacement[],
): Block[] {
  const touches: Touch[] = [
    ...stretches.flatMap((own, group) => own.map(([start, end]) => ({ start, end, group }))),
    ...replacements.map((replacement) => ({ start: replacement.start, end: replacement.end, replacement })),
  ];
  const blocks: Block[] = [];
  let touchedUpTo = 0;
  for (const { start, end, group, replacement } of touches.sort((a, b) => a.start - b.start)) {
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
        replacements: [],
      };
      blocks.push(block);
    }
    block.end = Math.max(block.end, to);
    block.lastLine = Math.max(block.lastLine, lastLine);
    touchedUpTo = Math.max(touchedUpTo, end);
    if (group !== undefined) block.groups.add(group);
    if (replacement) block.replacements.push(replacement);
  }
  return blocks;
}
