import { surroundingsOf } from '../edits/lines';
import { counted } from '../util/words';
import { inWholeWords } from './kinds';
import type { OutlineRow } from './lineDiff';
import { linesBefore } from './linesBefore';
import { outlineByGroup, type Outline } from './outline';
import type { TextItem } from './textItem';

/** One row for each edit, with its old and new words in their line. It holds for as long as the same groups are idle. */
export function compactOutline(item: TextItem, shown?: ReadonlySet<number>): Outline {
  const lines = linesBefore(item);
  const groups = [...(shown ?? item.groups.keys())].filter((group) => !item.isIdle(group));
  const starts = new Map(groups.map((group) => [group, item.startOf(group)]));
  const rowOf = (group: number): OutlineRow => {
    const line = lines.lineAt(starts.get(group) ?? 0) + 1;
    const common = { line, oldLine: line, group, box: true };
    const { text, edits } = item.editsOf(group);
    const [first, ...others] = edits;
    if (!first) return { ...common, kind: 'edit', text: '' };
    const { start, end, text: other } = inWholeWords(text, first);
    const [before, after] = surroundingsOf(text, [start, end]);
    const parts = [before.trimStart(), text.slice(start, end), after] as const;
    const note = others.length > 0 ? `and ${counted(others.length, 'more place')}` : undefined;
    return { ...common, kind: 'inline', text: parts.join(''), parts, other, note };
  };
  return outlineByGroup(
    groups.sort((a, b) => (starts.get(a) ?? 0) - (starts.get(b) ?? 0)),
    rowOf,
  );
}
