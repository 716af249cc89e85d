import { present } from '../util/collections';
import type { OutlineRow } from './lineDiff';
import { linesBefore } from './linesBefore';
import { outlineByGroup, type Outline } from './outline';
import type { TextItem } from './textItem';

/** How much of a long line stands before a match, and in its row. */
const [lead, longest] = [30, 400];

/** The rows of a search: one for each match, with its first line. */
export function matchOutline(item: TextItem, shown?: ReadonlySet<number>): Outline {
  const groups = [...(shown ?? item.groups.keys())];
  const lines = linesBefore(item);
  const rowOf = (group: number): OutlineRow => {
    const { start, end } = present(item.groups[group]?.edits[0]);
    const [line, lastLine] = [lines.lineAt(start), lines.lineAt(end)];
    const from = start - lines.startOf(line) > 2 * lead ? start - lead : lines.startOf(line);
    const to = Math.max(Math.min(lines.endOf(line), from + longest), start);
    const before = lines.text.slice(from, start);
    return {
      kind: 'match',
      text: '',
      parts: [
        from > lines.startOf(line) ? `…${before}` : before.trimStart(),
        lines.text.slice(start, Math.min(end, to)),
        lines.text.slice(end, Math.max(to, end)),
      ],
      line: line + 1,
      newLine: line + 1,
      selection: [start - lines.startOf(line), lastLine - line, end - lines.startOf(lastLine)],
    };
  };
  return outlineByGroup(groups, rowOf);
}
